import { expect, test } from 'vitest';
import { Delays } from '../../../engine/arch/delays.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { clockBound } from '../../../engine/retime/bound/clock-bound.ts';
import { Random } from '../../../engine/support/random.ts';
import { TimingAnalyser } from '../../../engine/timing/analysis/analyser.ts';
import { PathGroups } from '../../../engine/timing/analysis/path-groups.ts';
import { randomCircuit } from '../../support/random-circuit.ts';

/** Every path from a start to an end, one by one. */
function allStages({ netlist, delays, ends, launchGroups, captureGroups }) {
  const back = (edge, afterPs) => {
    const [source, delayPs] = [netlist.source(edge), afterPs + delays.edgePs(edge)];
    if (netlist.isGate(source))
      return netlist.fanins(source).flatMap((_, pin) => back(netlist.faninEdge(source, pin), delayPs));
    return launchGroups[source] < 0 ? [] : [{ start: source, delayPs: delayPs + delays.launchPs[source] }];
  };
  return ends.flatMap((edge) => {
    const end = netlist.sink(edge);
    return back(edge, 0).map((stage) => ({
      ...stage,
      end,
      launch: launchGroups[stage.start],
      capture: captureGroups[end],
    }));
  });
}

/** Moving a register is like shifting its clock, so a period can be reached if Bellman and Ford find such shifts. */
function canReach(analyser, clock, { fixed, pipelined, registerPs }, periodPs) {
  const { netlist, groups } = analyser;
  const stages = allStages(analyser).filter(({ launch, capture }) =>
    [launch, capture].some((group) => groups.groups[group].clock === clock),
  );
  const isFed = (node) => stages.some(({ end }) => end === node);
  const isFree = (node) =>
    netlist.isRegister(node) && netlist.register(node).clock === clock && !fixed.has(node);
  const vertex = (node) => (isFree(node) && isFed(node) ? node : 0);
  const allowedPs = ({ launch, capture, end }) => {
    const { kind, cycles } = groups.between(launch, capture);
    const alike = stages.filter((stage) => stage.launch === launch && stage.capture === capture);
    const ownPs = kind === 'cycles' ? cycles * periodPs : Math.max(...alike.map(({ delayPs }) => delayPs));
    return ownPs + (pipelined.has(end) ? periodPs - registerPs : 0);
  };
  const arcs = stages.map((stage) => [
    vertex(stage.start),
    vertex(stage.end),
    stage.delayPs - allowedPs(stage),
  ]);
  const shifts = new Float64Array(netlist.nodeCount);
  for (let round = 0; round < netlist.nodeCount; round++) {
    const late = arcs.filter(([from, to, ps]) => shifts[from] + ps > shifts[to] + 1e-6);
    if (late.length === 0) return true;
    for (const [from, to, ps] of late) shifts[to] = Math.max(shifts[to], shifts[from] + ps);
  }
  return false;
}

test('the bound is the least period that shifting the clocks of the free registers can reach', () => {
  const kinds = new Set();
  for (let seed = 1; seed <= 100; seed++) {
    const random = new Random(seed);
    const netlist = randomCircuit(seed, { registers: 6, gates: 12, controls: true });
    const delays = new Delays(netlist);
    for (const times of [delays.wirePs, delays.cellPs, delays.launchPs])
      times.set(times.map(() => 100 + random.below(900)));
    const analyser = new TimingAnalyser(netlist, delays, PathGroups.withPortsAsPads(netlist));
    const registers = netlist.nodesOfKind(Kind.Register);
    const some = () => new Set(registers.filter(() => random.below(5) === 0));
    const freedom = { fixed: some(), anchored: new Set(), pipelined: some(), registerPs: 500 };
    const { clock } = netlist.register(registers[0]);

    const bound = clockBound(analyser, clock, freedom);
    expect(canReach(analyser, clock, freedom, (bound?.periodPs ?? 0) + 5), `seed ${seed}`).toBe(true);
    if (bound) expect(canReach(analyser, clock, freedom, bound.periodPs - 1), `seed ${seed}`).toBe(false);
    kinds.add(bound?.kind);
  }
  expect([...kinds]).toEqual(expect.arrayContaining(['loop', 'path']));
});
