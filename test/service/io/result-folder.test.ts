import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { sha256 } from '../../../service/io/files.ts';
import { writeResults } from '../../../service/io/result-folder.ts';
import { scratchFolder } from '../../support/environment.ts';

function closure(more = {}) {
  const files = { 'closed.json': 'closed', 'certificate/certificate.json': '{}', ...more };
  const outputs = Object.entries(files).map(([name, text]) => ({ name, sha256: sha256(text) }));
  return { ...files, 'report.json': JSON.stringify({ outputs }) };
}

const FROM_VERILOG = closure({
  'placed.json': 'placed',
  'placed.sdf': 'delays',
  'certificate/step-2.cnf': '',
});
const DIFFERENCE = { 'report.json': '{ "verdict": "different" }', 'trace.vcd': 'trace' };

/** The files in `folder` after this run. */
function run(folder, files, inputs = []) {
  writeResults(folder, new Map(Object.entries(files)), inputs);
  return readdirSync(folder, { recursive: true }).filter((name) => name.includes('.'));
}

test.each([
  ['a closure of Verilog', FROM_VERILOG],
  ['a comparison', DIFFERENCE],
])('a closure leaves nothing of %s before it', (_, earlier) => {
  const folder = scratchFolder();
  run(folder, earlier);
  expect(run(folder, closure()).sort()).toEqual(Object.keys(closure()).sort());
});

test("a difference clears the certificate, and leaves a closure's designs", () => {
  const folder = scratchFolder();
  run(folder, FROM_VERILOG);
  expect(run(folder, DIFFERENCE).sort().join(' ')).toBe(
    'closed.json placed.json placed.sdf report.json trace.vcd',
  );
});

test("files with those names stay if they are the user's own, edited, or this run's input", () => {
  const [own, edited, input] = [scratchFolder(), scratchFolder(), scratchFolder()];
  for (const name of ['placed.json', 'trace.vcd']) writeFileSync(join(own, name), 'mine');
  run(own, closure());
  expect(run(own, closure())).toEqual(expect.arrayContaining(['placed.json', 'trace.vcd']));

  run(edited, FROM_VERILOG);
  writeFileSync(join(edited, 'placed.json'), 'edited');
  expect(run(edited, closure())).toContain('placed.json');

  run(input, FROM_VERILOG);
  expect(run(input, closure(), [join(input, 'placed.json')])).toContain('placed.sdf');
});
