import { expect, test } from 'vitest';
import { heatScale } from '../../renderer/components/heat.tsx';
import { withTarget } from '../../renderer/views/constraints/sdc-edits.ts';
import { arrange } from '../../renderer/views/paths/path-rows.ts';

const rows = ['cpu.pc[2]', 'uart.busy', 'cpu.pc[10]'].map((label, index) => ({
  index,
  path: {
    from: 'clk',
    to: 'clk',
    steps: [
      { label, signal: label, module: label.split('.')[0], sources: [{ file: 'rtl/top.v', line: index }] },
    ],
  },
}));
const shown = (choice) =>
  arrange(rows, { filter: '', grouping: 'none', opened: new Set(), ...choice }).map(({ index, group }) =>
    group ? `${group.name} ${group.size}` : index,
  );

test('paths are filtered by every word, sorted with numbers in order, and grouped', () => {
  expect(shown({ filter: 'CPU top.v:2' })).toEqual([2]);
  expect(shown({ order: { keyOf: ({ steps }) => steps[0].label, sign: -1 } })).toEqual([1, 2, 0]);
  expect(shown({ grouping: 'module', opened: new Set(['cpu']) })).toEqual(['cpu 2', 0, 2, 'uart 1']);
  expect(shown({ grouping: 'end' })).toEqual(['cpu.pc 2', 'uart.busy 1']);
  expect(shown({ grouping: 'clock' })).toEqual(['clk 3']);
});

test.each([-1, -40, -5000])(
  'with a worst slack of %d ps, no colour is both failing and passing',
  (worstSlackPs) => {
    const { tokenOf } = heatScale({ region: { worstSlackPs }, paths: [{ delayPs: 10_000 }] });
    expect([worstSlackPs, -1].map(tokenOf)).not.toContain(tokenOf(0));
  },
);

test("a clock's target is changed in its own line, or else added", () => {
  const text = '# clocks\ncreate_clock -name sys -period [expr 1000 / 48] [get_ports clk]\n';
  expect(withTarget(text, 'clk', 120, 2)).toBe(
    '# clocks\ncreate_clock -name sys -period [expr {1000.0 / 120}] [get_ports clk]\n',
  );
  expect(withTarget('', 'clk$in', 50)).toBe('create_clock -period 20.000 [get_nets {clk$in}]\n');
});
