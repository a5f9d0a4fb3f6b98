import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readSdc } from '../../../engine/formats/sdc/reader.ts';
import { InputError } from '../../../engine/support/errors.ts';

const read = (text, encoding = 'utf8') => readSdc(Buffer.from(text, encoding));
const periodOf = (text) => read(text).clocks[0].periodPs;
const patterns = (queries) => queries.map(({ kind, pattern }) => `${kind} ${pattern}`);

const SAMPLE = String.raw`
# Clocks
set period 10.0
create_clock -name sys -period $period [get_ports clk] ; create_clock -period 40 -name virtual
set_input_delay -clock sys -max 2.5 [get_ports {data[*] strobe}]
set_output_delay -clock [get_clocks sys] -clock_fall -1 \
    [all_outputs]
set_false_path -from [get_ports reset]
set_multicycle_path 2 -setup -from [get_cells -hierarchical "acc*"] -to sum[3]
set_max_delay 4 -to [get_pins sync_1/D]
set_clock_groups -asynchronous -group {sys} -group [get_clocks {spi* {jtag}}]
create_generated_clock -name half -source clk -edges {1 3 5} -edge_shift {0 0.5 0} -invert [get_nets half]
set_clock_uncertainty -setup 0.2 -from sys -to half
set_clock_latency -source -late 1 sys
`;

test('each command is read with its line', () => {
  const { clocks, padDelays, exceptions, clockGroups, unapplied } = read(SAMPLE);
  expect(unapplied).toEqual([]);
  expect(clocks).toMatchObject([
    { line: 4, name: 'sys', periodPs: 10_000, sources: [{ kind: 'port', pattern: 'clk' }] },
    { line: 4, name: 'virtual', periodPs: 40_000, sources: [] },
    { line: 12, name: 'half', derivation: { edges: [1, 3, 5], edgeShiftsPs: [0, 500, 0], inverts: true } },
  ]);
  expect(padDelays).toMatchObject([
    { line: 5, direction: 'input', delayPs: 2500, fallingEdge: false },
    { line: 6, direction: 'output', delayPs: -1000, fallingEdge: true },
  ]);
  expect(padDelays.map(({ ports }) => patterns(ports))).toEqual([
    ['port data[*]', 'port strobe'],
    ['output *'],
  ]);
  expect(exceptions).toMatchObject([
    { line: 8, effect: { kind: 'false-path', setup: true, hold: true }, to: undefined },
    {
      line: 9,
      effect: { kind: 'multicycle', cycles: 2 },
      to: { queries: [{ kind: 'any', pattern: 'sum[3]' }] },
    },
    { line: 10, effect: { kind: 'max-delay', delayPs: 4000 }, from: undefined },
  ]);
  expect(clockGroups[0].groups.map(patterns)).toEqual([['clock sys'], ['clock spi*', 'clock jtag']]);
});

test('UTF-16, CRLF, tabs and a missing last newline change nothing', () => {
  const text = `\ufeff${SAMPLE.trimEnd().replaceAll('\n', '\r\n').replaceAll(' -', '\t-')}`;
  expect(read(text, 'utf16le')).toEqual(read(SAMPLE));
});

test.each([
  ['create_clock -period 12.5ns clk # -period 3', 12_500],
  ['create_clock -period "50 MHz" clk', 20_000],
  ['set_units -time ps\ncreate_clock -period 8000 clk', 8000],
  ['set mhz 80\ncreate_clock -period [expr {1000.0 / $mhz}] clk', 12_500],
  ['create_clock -period [expr 1000 / 48] clk', 20_000],
  ['create_clock -period [expr -(1 - 2 * 3) + double(1) / 2] clk', 5500],
])('the period of %j is %d ps', (text, periodPs) => {
  expect(periodOf(text)).toBe(periodPs);
});

test("nextpnr's names keep their dollars, and escaped brackets are brackets", () => {
  const [clock] = read(
    String.raw`create_clock -period 5 [get_nets clk$SB_IO_IN_$glb_clk a\[0\] {b\[1\]}]`,
  ).clocks;
  expect(patterns(clock.sources)).toEqual(['net clk$SB_IO_IN_$glb_clk', 'net a[0]', 'net b[1]']);
});

test.each([
  ['set_load 5 [all_outputs]', 'the command is not supported'],
  ['foreach p {a b} {\n set_false_path -from $p\n}', 'the command is not supported'],
  ['set_false_path -rise_through [get_nets a]', 'the option -rise_through is not supported'],
  ['set_false_path -to [get_cells -filter {x == 1}]', 'the option -filter is not supported'],
  ['set_false_path -to [get_fanouts a]', '[get_fanouts] is not supported'],
  ['set_false_path -from a b', '"b" belongs to no option'],
  ['set_input_delay 1 a', 'it has no -clock'],
  ['create_clock -period 10 -waveform {0 3 5 8} clk', 'only the first pulse'],
  ['create_clock -period [expr sqrt(2)] clk', 'more than plain arithmetic'],
])('%j is reported with its line', (text, reason) => {
  expect(read(`\n\n${text}`).unapplied).toEqual([
    { line: 3, command: text.split(' ')[0], reason: expect.stringContaining(reason) },
  ]);
});

test.each([
  ['create_clock -period fast clk', 'line 2: create_clock has "fast" for -period'],
  ['create_clock clk', 'line 2: create_clock needs -period'],
  ['create_clock -period 0 clk', 'line 2: create_clock needs a period above 0'],
  ['create_clock -period 5 [get_ports clk\n\n', 'line 2: a "[" is never closed'],
  ['set_false_path -from {a\n\n', 'line 2: a "{" is never closed'],
  ['(DELAYFILE', 'line 2: no SDC command starts with "(DELAYFILE"'],
  ['set_clock_groups -group a b', 'line 2: set_clock_groups has a name outside'],
  ['create_clock -period 5 -waveform {3 1} clk', 'line 2: create_clock has no pulse'],
  ['create_generated_clock -divide_by 2 half', 'line 2: create_generated_clock needs -source'],
  [
    'create_generated_clock -source c -divide_by 0 h',
    'line 2: create_generated_clock has "0" for -divide_by',
  ],
  ['create_generated_clock -source c -edges {1 1} h', 'line 2: create_generated_clock needs three'],
  ['set_clock_uncertainty 0.1', 'line 2: set_clock_uncertainty names no clock'],
  ['set_false_path', 'line 2: set_false_path names no path'],
  ['set_multicycle_path 1.5 -to a', 'line 2: set_multicycle_path needs a number of cycles'],
  [`set a ${'['.repeat(100_000)}`, 'line 2: brackets nest'],
])('bad input %# is refused with its line', (text, message) => {
  expect(() => read(`\n${text}`)).toThrow(message);
});

test('a damaged file gives a result or an input error, never a fault', () => {
  const edit = fc.tuple(fc.nat(SAMPLE.length), fc.nat(12), fc.constantFrom(...'[]{}"$\\;#-\n', ''));
  const survives = (edits) => {
    const text = edits.reduce((old, [at, cut, put]) => old.slice(0, at) + put + old.slice(at + cut), SAMPLE);
    try {
      read(text);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  };
  fc.assert(fc.property(fc.array(edit, { maxLength: 4 }), survives), { seed: 1, numRuns: 1000 });
});
