import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readRouteProblem } from '../../../engine/buffering/read-problem.ts';
import { InputError } from '../../../engine/support/errors.ts';
import { paperProblem } from './problems.ts';

const GOOD = paperProblem(20, 10, [0, 0], [19, 9], { noBuffer: [[5, -3, 9, 30]] });
const [BUFFER] = GOOD.buffers;
const read = (value) => readRouteProblem(Buffer.from(JSON.stringify(value)));

test('a problem reads the same as UTF-16, with CRLF, and gzipped', () => {
  const text = `\ufeff${JSON.stringify(GOOD, null, '\t').replaceAll('\n', '\r\n')}`;
  for (const bytes of [Buffer.from(text), Buffer.from(text, 'utf16le'), gzipSync(text)]) {
    expect(readRouteProblem(bytes)).toEqual(GOOD);
  }
});

test('blockages may be left out', () => {
  expect(read({ ...GOOD, noBuffer: undefined, noWire: undefined })).toMatchObject({
    noBuffer: [],
    noWire: [],
  });
});

test.each([
  ['width', 'it is missing', { width: undefined }],
  ['width', 'the text "20"', { width: '20' }],
  ['width', 'coarser pitch', { width: 100000, height: 100000 }],
  ['height', 'a whole number', { height: 2.5 }],
  ['pitchUm', 'cannot be 0', { pitchUm: 0 }],
  ['source', 'cannot be null', { source: null }],
  ['source.at', 'off the grid', { source: { at: [20, 0], ohms: 1 } }],
  ['source.at', '[x, y]', { source: { at: [1, 2, 3], ohms: 1 } }],
  ['source.ohms', 'cannot be -1', { source: { at: [0, 0], ohms: -1 } }],
  ['sink.at[1]', 'whole number', { sink: { at: [1, 0.5], fF: 1 } }],
  ['sink.ff', 'with the fields at, fF', { sink: { at: [1, 1], ff: 1 } }],
  ['layers', '1 to 64 layers', { layers: [] }],
  ['layers[0].fFPerUm', 'it is missing', { layers: [{ ohmsPerUm: 1 }] }],
  ['buffers', 'it is missing', { buffers: undefined }],
  ['buffers[0].ps', 'cannot be -5', { buffers: [{ ...BUFFER, ps: -5 }] }],
  ['buffers[1].name', 'is taken', { buffers: [BUFFER, BUFFER] }],
  ['noBuffer[0]', 'a rectangle as', { noBuffer: [1, 2, 3, 4] }],
  ['noBuffer[0]', 'a rectangle as', { noBuffer: [[1, 2, 3]] }],
  ['noBuffer[0]', 'inside out', { noBuffer: [[5, 2, 3, 4]] }],
  [
    'noWire[1]',
    'Count in nodes',
    {
      noWire: [
        [1, 1, 2, 2],
        [100, 100, 900, 900],
      ],
    },
  ],
  ['nowire', 'no such field', { nowire: [] }],
  ['cascades', 'true or false', { cascades: 'yes' }],
  ['congestion[0].cost', 'whole number', { congestion: [{ area: [0, 0, 1, 1], cost: 0.5 }] }],
  ['maxDelayPs', 'above 0', { maxDelayPs: 0 }],
  ['edges[0].to', 'off the grid', { edges: [{ from: [0, 0], to: [0, 10] }] }],
  ['edges[0]', 'to itself', { edges: [{ from: [1, 1], to: [1, 1] }] }],
])('a fault in %s is named: %s', (field, words, change) => {
  const attempt = () => read({ ...GOOD, ...change });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(`field "${field}"`);
  expect(attempt).toThrow(words);
});

test.each([[[]], [null], [7]])('%j is not a routing problem', (value) => {
  expect(() => read(value)).toThrow('this is not a routing problem');
});
