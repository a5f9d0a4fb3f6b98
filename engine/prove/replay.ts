import { nodeOf } from '../logic/aig/aig.ts';
import type { Literal } from '../logic/aig/aig.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, TRUE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import type { Product } from './model/product.ts';
import type { Side } from './model/side.ts';
import { inputValue } from './start-up.ts';
import type { Run } from './start-up.ts';
import type { Trace, WaveSignal } from './verdict.ts';

/** Runs the netlist's own gates and registers. The AIG only says which bit of the stimulus goes where. */
class NetlistSimulator {
  readonly values: Uint8Array;
  private readonly freeNodes: NodeId[];
  private state: number[];

  constructor(
    private readonly side: Side,
    isFlipped: (state: Literal) => number,
  ) {
    const { netlist } = side;
    this.values = new Uint8Array(netlist.nodeCount);
    this.values[TRUE] = 1;
    this.freeNodes = [...netlist.inputs, ...netlist.nodesOfKind(Kind.BoxOutput)];
    if (netlist.fanoutCount(IMPLICIT_CLOCK) > 0) this.freeNodes.push(IMPLICIT_CLOCK);
    this.state = side.registers.map(({ initial, state }) => (initial === 'x' ? isFlipped(state) : initial));
  }

  /** Evaluates one cycle into `values`, and takes the clock edges that end it. */
  step(given: (literal: Literal) => number): void {
    const { values, side } = this;
    const { netlist, registers } = side;
    for (const node of this.freeNodes) values[node] = given(side.literal(node));
    registers.forEach(({ node }, index) => (values[node] = this.state[index]));
    for (const node of side.order) {
      if (netlist.isGate(node)) {
        values[node] = netlist.functionOf(node).evaluate(netlist.fanins(node).map((fanin) => values[fanin]));
      } else if (values[netlist.register(node).reset]) values[node] = netlist.register(node).resetValue;
    }
    this.state = registers.map(({ data, enable, reset, resetMode, resetValue, tick }, index) => {
      const loads = given(tick) && values[enable];
      const mayReset = resetMode === 'async' || (resetMode === 'sync' ? given(tick) : loads);
      if (mayReset && values[reset]) return resetValue;
      return loads ? values[data] : this.state[index];
    });
  }
}

/** Replays a stimulus on both netlists, up to the first cycle in which an output or box pin differs, if any does. */
export function replay(
  product: Product,
  { stimulus, flipped }: Run,
): Pick<Trace, 'cycle' | 'differences' | 'waveform'> | undefined {
  const { aig, freeSignals, clocking } = product;
  const simulators = product.sides.map(
    (side) => new NetlistSimulator(side, (state) => flipped[aig.indexOf(nodeOf(state))]),
  );
  const firstComparedCycle = product.startUp?.held.length ?? 0;
  const points = product.points.flatMap(({ kind, name, nodes, mask = FALSE }) =>
    nodes ? [{ kind, name, nodes, mask, waves: ['', ''] }] : [],
  );
  const given = (cycle: number, literal: Literal): number => inputValue(aig, stimulus[cycle], literal);

  let differing: typeof points = [];
  let cycles = 0;
  for (; differing.length === 0; cycles++) {
    if (cycles === stimulus.length) return undefined;
    for (const [side, simulator] of simulators.entries()) {
      simulator.step((literal) => given(cycles, literal));
      for (const { nodes, waves } of points) waves[side] += simulator.values[nodes[side]];
    }
    differing = points.filter(
      ({ kind, mask, waves }) =>
        (kind !== 'output' || cycles >= firstComparedCycle) &&
        !simulators[0].values[mask] &&
        waves[0][cycles] !== waves[1][cycles],
    );
  }

  const wave = (literal: Literal): string =>
    Array.from({ length: cycles }, (_, t) => given(t, literal)).join('');
  const waveform: WaveSignal[] = [
    ...clocking.domains
      .filter(({ tick }) => nodeOf(tick) !== 0)
      .map(({ name, tick }): WaveSignal => ({ name, role: 'tick', values: wave(tick) })),
    ...freeSignals.map(({ name, role, literal }) => ({ name, role, values: wave(literal) })),
    ...differing.flatMap(({ name, waves }): WaveSignal[] => [
      { name, role: 'first', values: waves[0] },
      { name, role: 'second', values: waves[1] },
    ]),
  ];
  return { cycle: cycles - 1, differences: differing.map(({ kind, name }) => ({ kind, name })), waveform };
}
