import { expect, test } from 'vitest';
import { readSdf } from '../../../engine/formats/sdf/reader.ts';
import { SAMPLES } from '../../support/format-samples.ts';

const read = (text) => readSdf(Buffer.from(text));
const sample = read(SAMPLES.SDF.text);

test('wires have unescaped ends, and the extremes of all their corners in picoseconds', () => {
  expect(sample.interconnects).toEqual([
    { from: { cell: 'a[0]', pin: 'o' }, to: { cell: 'core/r', pin: 'd' }, minPs: 100, maxPs: 400 },
  ]);
  expect(sample.portDelays).toEqual([{ to: { cell: 'core/r', pin: 'clk' }, minPs: 50, maxPs: 50 }]);
});

test('the path from bit I[0] is read beside the escaped name a\\[0\\], and so is one under a condition', () => {
  expect(sample.instances.get('a[0]').paths).toEqual([
    { from: 'i[0]', to: 'o', minPs: 150, maxPs: 150 },
    { from: 'i[1]', to: 'o', minPs: 200, maxPs: 200 },
  ]);
});

test("the checks of one pin and clock edge are merged into the worst, whatever the data's edge", () => {
  expect(sample.instances.get('core/r')).toEqual({
    type: 'ff',
    paths: [{ from: 'clk', to: 'q', edge: 'falling', minPs: 300, maxPs: 300 }],
    checks: [{ pin: 'd', clockPin: 'clk', edge: 'falling', setupPs: 120, holdPs: -20 }],
  });
});

test('by default times are in nanoseconds and levels part at dots, and a wire is relative to its cell', () => {
  const sdf = read(String.raw`(DELAYFILE (CELL (CELLTYPE "m") (INSTANCE a) (INSTANCE b)
    (DELAY (ABSOLUTE (INTERCONNECT in x\.y.d\.0(0.07)))))
    (CELL (CELLTYPE "buf") (INSTANCE *) (DELAY (ABSOLUTE (IOPATH a y (1))))))`);
  expect(sdf.interconnects).toEqual([
    { from: { cell: 'a.b', pin: 'in' }, to: { cell: 'a.b.x.y', pin: 'd.0' }, minPs: 70, maxPs: 70 },
  ]);
  expect(sdf.wildcards.get('buf').paths[0].maxPs).toBe(1000);
});

test('the brackets, spaces and slashes that nextpnr leaves unescaped in names are read', () => {
  const sdf = read(`(DELAYFILE (PROGRAM "nextpnr") (DIVIDER /) (TIMESCALE 1ps)
    (CELL (CELLTYPE "top") (INSTANCE ) (DELAY (ABSOLUTE (INTERCONNECT n(3)_LC/O my ram/x/I0 (5:5:5) (5:5:5)))))
    (CELL (CELLTYPE "ICESTORM_LC") (INSTANCE n(3)_LC)) (CELL (CELLTYPE "ICESTORM_LC") (INSTANCE my ram/x)))`);
  expect(sdf.interconnects[0]).toMatchObject({
    from: { cell: 'n(3)_LC' },
    to: { cell: 'my ram/x', pin: 'I0' },
  });
  expect([...sdf.instances.keys()]).toEqual(['n(3)_LC', 'my ram/x']);
});

test('a file that is cut off anywhere is refused', () => {
  const whole = SAMPLES.SDF.text.trimEnd();
  for (let length = '(DELAYFILE'.length; length < whole.length; length++) {
    expect(() => read(whole.slice(0, length)), `at ${length}`).toThrow(
      /^line \d+, column \d+: the SDF is cut off/,
    );
  }
});

test.each([
  ['(0.5)', '(0,5)', 'line 8, column 26: "0,5" is not a delay'],
  ['100 ps', '1 day', 'is not a time scale'],
  ['ABSOLUTE', 'INCREMENT', '"INCREMENT" delays are not read'],
  ['(DELAYFILE', '(LIBRARY', 'this is not SDF'],
  ['"3.0"', '('.repeat(1e5), 'nests deeper'],
])('what would be misread is refused: %s', (right, wrong, message) => {
  expect(() => read(SAMPLES.SDF.text.replace(right, wrong))).toThrow(message);
});
