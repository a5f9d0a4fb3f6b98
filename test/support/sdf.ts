import { expect } from 'vitest';
import { readSdf } from '../../engine/formats/sdf/reader.ts';

const rows = (list) =>
  [...new Set(list.map((row) => JSON.stringify(row, Object.keys(row).sort().concat('cell', 'pin'))))].sort();

/** Two SDF files with the same wires, arcs and checks, in any order. */
export function expectSameDelays(actualBytes, expectedBytes) {
  const [actual, expected] = [actualBytes, expectedBytes].map(readSdf);
  expect(rows(actual.interconnects)).toEqual(rows(expected.interconnects));
  for (const [name, { paths, checks }] of expected.instances) {
    const own = actual.instances.get(name);
    expect([name, rows(own.paths), rows(own.checks)]).toEqual([name, rows(paths), rows(checks)]);
  }
}
