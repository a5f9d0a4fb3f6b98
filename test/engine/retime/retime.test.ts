import { expect, test } from 'vitest';
import { uniformDelays } from '../../../engine/arch/generic/unit-delays.ts';
import { AND, BUFFER, NOT, OR, XOR } from '../../../engine/netlist/logic-function.ts';
import { Netlist } from '../../../engine/netlist/netlist.ts';
import { Kind, TRUE } from '../../../engine/netlist/types.ts';
import { describeRetiming } from '../../../engine/report/explain/retiming.ts';
import { Random } from '../../../engine/support/random.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { controlledGraph, delayed, gateChain, randomGraph } from './circuits.ts';
import { retimed } from './retimed.ts';

const SEEDS = Number(process.env.SEEDS ?? 100);
const named = (netlist, name) =>
  [...Array(netlist.nodeCount).keys()].find((node) => netlist.nameOf(node) === name);

/** Retimes a copy, and checks it against the original by exhaustive search. */
function checked(original, goals, options) {
  const result = retimed(original, goals, options);
  expect(firstDifference(original, result.netlist)).toBeUndefined();
  return result;
}

test('random circuits with unlike controls keep their behaviour, and never get slower', () => {
  let lowered = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const minArea = seed % 3 === 0;
    const { report } = checked(controlledGraph(seed), { minArea }, { ports: 'internal' });
    expect(report.after.period, `seed ${seed}`).toBeLessThanOrEqual(report.before.period);
    expect(report.after.period, `seed ${seed}`).toBe(report.curve.at(-1).period);
    if (minArea) expect(report.after.registers, `seed ${seed}`).toBeLessThanOrEqual(report.before.registers);
    lowered += report.loweredRegisters;
  }
  expect(lowered).toBeGreaterThan(0);
});

test('with wire, launch and setup times, the analyser measures no more than the search predicted', () => {
  let gains = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const netlist = randomGraph(seed, { gates: 9, maxDepth: 1 });
    const random = new Random(seed);
    const newRegister = { launchPs: 300, setupPs: 100 };
    const delays = uniformDelays(netlist, { gatePs: 400, ...newRegister });
    delays.wirePs = delays.wirePs.map(() => random.below(400));
    const { report } = retimed(
      netlist,
      { minArea: seed % 4 === 0 },
      { ports: 'internal' },
      { delays, newRegister },
    );
    expect(report.curve[0].period, `seed ${seed}`).toBe(report.before.period);
    expect(report.after.period, `seed ${seed}`).toBeLessThanOrEqual(report.curve.at(-1).period);
    expect(report.after.period, `seed ${seed}`).toBeLessThanOrEqual(report.before.period);
    gains += report.after.period < report.before.period;
  }
  expect(gains).toBeGreaterThan(SEEDS / 3);
});

test('forward moves are preferred where they do as well', () => {
  const netlist = new Netlist();
  netlist.addOutput(
    'y',
    delayed(netlist, gateChain(netlist, delayed(netlist, netlist.addInput('a'), 1), 4), 1),
  );
  expect(checked(netlist, { targetPs: 3 }).report.moves).toEqual({ total: 1, forward: 1, backward: 0 });
  expect(checked(netlist, { targetPs: 3 }, { only: 'backward' }).report.moves.backward).toBe(1);
});

test('a register that starts at 0 with its input tied to 1 still gates cycle 0', () => {
  const netlist = new Netlist();
  const gate = netlist.addGate(AND, [
    delayed(netlist, TRUE, 1),
    delayed(netlist, netlist.addInput('a'), 1, { initial: 1 }),
  ]);
  netlist.addOutput('y', gateChain(netlist, gate, 3));
  expect(checked(netlist).report.after).toEqual({ period: 2, registers: 1, gates: 4 });
});

test('two registers that start at 0 and 1 are not merged, and the report names them', () => {
  const netlist = new Netlist();
  const gate = gateChain(netlist, netlist.addInput('a'), 4);
  for (const initial of [0, 1])
    netlist.addOutput(`y${initial}`, netlist.addRegister({ data: gate, initial }, `q${initial}`));
  const { report } = checked(netlist, { targetPs: 2 });
  expect(report).toMatchObject({ met: false, moves: { total: 0 }, limit: { cause: 'values' } });
  expect(describeRetiming(report).join('\n')).toMatch(/q0 = 0, q1 = 1|q1 = 1, q0 = 0/);
  expect(checked(netlist, { minArea: true }).report.after.registers).toBe(2);
});

test.each([
  ['plain', () => ({})],
  ['enable', (control) => ({ enable: control })],
  ['synchronous reset', (control) => ({ reset: control })],
  ['asynchronous set', (control) => ({ reset: control, resetMode: 'async', resetValue: 1 })],
])('a pipeline of %s registers is retimed in both directions', (_, controlsOn) => {
  for (const only of ['forward', 'backward']) {
    const netlist = new Netlist();
    const controls = controlsOn(netlist.addInput('control'));
    const first = delayed(netlist, netlist.addInput('a'), 1, controls);
    netlist.addOutput('y', delayed(netlist, gateChain(netlist, first, 6), 1, controls));
    expect(checked(netlist, {}, { only }).report).toMatchObject({
      after: { period: 3 },
      loweredRegisters: 0,
    });
  }
});

test('unlike enables become logic where that pays', () => {
  const netlist = new Netlist();
  const registers = ['a', 'b'].map((name) =>
    delayed(netlist, netlist.addInput(name), 1, { enable: netlist.addInput(`${name}_en`) }),
  );
  netlist.addOutput('y', gateChain(netlist, netlist.addGate(XOR, registers), 6));
  expect(checked(netlist).report).toMatchObject({ after: { period: 4 }, loweredRegisters: 2 });
  expect(checked(netlist, { targetPs: 7 }).report.loweredRegisters).toBe(0);
  expect(checked(netlist, { maxAddedRegisters: 2 }).report).toMatchObject({
    loweredRegisters: 0,
    limit: { cause: 'options' },
  });
});

test('the limits hold for the fewest registers too', () => {
  const netlist = new Netlist();
  netlist.addOutput(
    'y',
    netlist.addGate(
      AND,
      ['a', 'b'].map((name) => delayed(netlist, netlist.addInput(name), 1)),
    ),
  );
  expect(checked(netlist, { minArea: true }).report.after.registers).toBe(1);
  expect(checked(netlist, { minArea: true, maxMoves: 0 }).report.after.registers).toBe(2);
});

test('when two registers merge, untouched names stay and the map lists both', () => {
  const netlist = new Netlist();
  const a = netlist.addInput('a');
  const [first, second] = ['first', 'second'].map((name) => netlist.addRegister({ data: a }, name));
  netlist.addOutput('y', netlist.addGate(AND, [first, a], 'both'));
  netlist.addOutput('z', netlist.addGate(OR, [second, a], 'either'));
  const { report, netlist: result } = checked(netlist, { minArea: true, listsChanges: true });
  expect(report.changes).toEqual({ removed: { second: 'first' }, added: [], lags: {} });
  expect(result.nodesOfKind(Kind.Gate).map((gate) => result.nameOf(gate))).toEqual(['both', 'either']);
});

test('nothing merges across clocks or edges, and each register keeps its own', () => {
  const netlist = new Netlist();
  const [a, fast, slow] = ['a', 'fast', 'slow'].map((name) => netlist.addInput(name));
  const classes = [
    { clock: fast, fallingEdge: false },
    { clock: fast, fallingEdge: true },
    { clock: slow, fallingEdge: false },
  ];
  classes.forEach((controls, i) =>
    netlist.addOutput(`y${i}`, delayed(netlist, gateChain(netlist, a, 4), 1, controls)),
  );
  const { report, netlist: result } = checked(netlist, { minArea: true, targetPs: 2 });
  expect(report.after).toMatchObject({ period: 2, registers: 3 });
  for (const controls of classes)
    expect(result.nodesOfKind(Kind.Register).map((node) => result.register(node))).toContainEqual(
      expect.objectContaining(controls),
    );
  expect(checked(netlist, {}, { clock: 'slow' }).report.moves.total).toBe(2);
});

test('a synchroniser before deep logic is never moved or copied, marked or not', () => {
  for (const source of ['port', 'other clock']) {
    const netlist = new Netlist();
    const [a, clock, other] = ['a', 'clock', 'other'].map((name) => netlist.addInput(name));
    const data = source === 'port' ? a : netlist.addGate(NOT, [delayed(netlist, a, 1, { clock: other })]);
    const stages = [netlist.addRegister({ data, clock }, 'first')];
    stages.push(netlist.addRegister({ data: stages[0], clock }, 'second'));
    netlist.addOutput('y', gateChain(netlist, stages[1], 6));
    const { report } = checked(netlist);
    expect(report.moves.total).toBe(0);
    expect(report.protected.map(({ name }) => name)).toEqual(expect.arrayContaining(['first', 'second']));
    expect(checked(netlist, {}, { ports: 'internal' }).report.after.period).toBe(source === 'port' ? 2 : 6);
  }
});

test('with ports as pads, the registers at them stay', () => {
  const netlist = new Netlist();
  netlist.addOutput(
    'y',
    delayed(netlist, gateChain(netlist, delayed(netlist, netlist.addInput('a'), 1), 6), 1),
  );
  expect(checked(netlist).report.after.period).toBe(2);
  expect(checked(netlist, {}, { ports: 'pads' }).report.moves.total).toBe(0);
});

test('a kept gate gives the same signal in the same cycle afterwards', () => {
  const netlist = new Netlist();
  const kept = netlist.addGate(
    BUFFER,
    [gateChain(netlist, delayed(netlist, netlist.addInput('a'), 1), 1)],
    'kept',
  );
  netlist.annotate(kept, { keep: 'marked keep' });
  netlist.addOutput('y', gateChain(netlist, kept, 6));
  const { netlist: result, report } = checked(netlist);
  expect(report).toMatchObject({ after: { period: 7 }, limit: { cause: 'restrictions' } });
  for (const side of [netlist, result]) side.addOutput('probe', named(side, 'kept'));
  expect(firstDifference(netlist, result)).toBeUndefined();
});

test('the pins of a black box are end points', () => {
  const netlist = new Netlist();
  const box = netlist.addBox({ name: 'box', type: 'unknown', parameters: {}, attributes: {} });
  netlist.addBoxInput(box, 'A', delayed(netlist, netlist.addInput('a'), 1));
  netlist.addOutput('y', gateChain(netlist, netlist.defineBoxOutput(netlist.declare('out'), box, 'Y'), 4));
  const { limit, moves } = retimed(netlist, { targetPs: 2 }).report;
  expect(moves.total).toBe(0);
  expect(limit).toMatchObject({ cause: 'bound', bound: { kind: 'path', delay: 4, registers: 0 } });
  expect([limit.bound.through[0], limit.bound.through.at(-1)]).toEqual(['out', 'y']);
});

test('a ring of registers, and logic with no registers, come back as they are', () => {
  const netlist = new Netlist();
  const first = netlist.declare('first');
  netlist.defineRegister(first, { data: delayed(netlist, first, 2), initial: 1 });
  netlist.addOutput('y', netlist.addGate(AND, [first, netlist.addInput('a')]));
  expect(checked(netlist, { minArea: true }).report.after.registers).toBe(3);
  const wire = new Netlist();
  wire.addOutput('y', wire.addInput('a'));
  expect(describeRetiming(checked(wire).report)).toContain('Moves      none');
});

test('a hold time that the netlist misses already is an error', () => {
  const netlist = new Netlist();
  netlist.addOutput(
    'y',
    delayed(netlist, gateChain(netlist, delayed(netlist, netlist.addInput('a'), 1), 1), 1),
  );
  expect(() => retimed(netlist, {}, { holdPs: 2 })).toThrow(/hold time/);
});

test('a chain of 200,000 gates overflows no stack', () => {
  const netlist = new Netlist();
  netlist.addOutput('y', delayed(netlist, gateChain(netlist, netlist.addInput('a'), 200_000), 1));
  expect(retimed(netlist, { targetPs: 190_000, curvePoints: 0 }).report.moves.backward).toBe(10_000);
});
