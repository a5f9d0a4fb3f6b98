// From two netlists to one safety problem. Both the prover and the checker trust this folder.
import { Aig, not } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { gateOrder } from '../../netlist/order.ts';
import { CONFIGURATION_POINT, FALSE, IMPLICIT_CLOCK, Kind } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { inFile, present } from '../../support/errors.ts';
import { assignTicks, clockEdgeOf, describeEdge, implicitClockPartner } from './clocks.ts';
import type { Clocking } from './clocks.ts';
import type { ComparedPoint } from './compared-point.ts';
import { hasAsyncReset, orderWithResets } from './evaluation-order.ts';
import { pairBoxes, pairPorts } from './pairing.ts';
import type { Both, Matching } from './pairing.ts';
import { Side } from './side.ts';
import { modelStartUp } from './start-up.ts';
import type { StartUp, StartUpModel } from './start-up.ts';
import { Unknowns } from './unknowns.ts';

/** A circuit whose targets must be 0 in every cycle of every run. */
export interface Miter {
  aig: Aig;
  targets: Literal[];
  /** If present, what must hold is the miter that `afterStartUp` gives. */
  startUp?: StartUpModel;
}

/** The choices that shape a product machine. A certificate records them. */
export interface Comparison {
  portsByOrder: boolean;
  /** Pairs the bits of a bus by their position in it instead of by index. */
  bitsByPosition?: boolean;
  /** Weakens the claim: a point counts only while no x of the first netlist decides it. */
  dontCare?: boolean;
  /** Which clocks made by logic share a tick. They are guessed by name unless given. */
  clockGroups?: number[];
  /** Weakens the claim, or lets registers power up at random. */
  startUp?: StartUp;
}

export interface FreeSignal {
  name: string;
  role: 'input' | 'box-output';
  literal: Literal;
}

export interface Product extends Miter {
  sides: Both<Side>;
  /**
   * What each of `targets` compares. The nodes are the signals themselves; clocks have none. While
   * `mask`, a signal of the first netlist, is true, the point is not compared.
   */
  points: (ComparedPoint & { nodes?: Both<NodeId>; mask?: NodeId })[];
  freeSignals: FreeSignal[];
  boxes: Matching<Box>;
  clocking: Clocking;
  /** Whether the registers of some netlist name no clock. */
  hasImplicitClock: boolean;
  /** `delayed`: some register resets itself, so that every asynchronous reset shows a cycle later. */
  asyncResets: 'none' | 'immediate' | 'delayed';
}

/** The two netlists side by side on shared inputs. `names` are for messages. */
export function buildProduct(given: Both<Netlist>, comparison: Comparison, names: Both<string>): Product {
  const unknowns = comparison.dontCare ? inFile(names[0], () => new Unknowns(given[0])) : undefined;
  const netlists: Both<Netlist> = [unknowns?.netlist ?? given[0], given[1]];
  const aig = new Aig();
  const [first, second] = netlists.map(orderWithResets);
  const orders =
    first && second ? [first, second] : netlists.map((n, i) => inFile(names[i], () => gateOrder(n)));
  const sides: Both<Side> = [new Side(aig, netlists[0], orders[0]), new Side(aig, netlists[1], orders[1])];

  const namedClock = implicitClockPartner(netlists, names);
  const ports = pairPorts(netlists, { ...comparison, names }, namedClock);
  const boxes = pairBoxes(netlists);
  const freeSignals = addFreeSignals(aig, sides, ports.inputs, boxes.pairs);
  const hasImplicitClock = netlists.some((netlist) => netlist.fanoutCount(IMPLICIT_CLOCK) > 0);
  if (hasImplicitClock) {
    const named = namedClock.flatMap((node, side) => (node === undefined ? [] : [sides[side].literal(node)]));
    const clock = named[0] ?? aig.addInput();
    for (const side of sides) side.literals[IMPLICIT_CLOCK] = clock;
  }
  if (unknowns) resolveUnknowns(aig, sides, unknowns);
  for (const side of sides) side.buildLogic();

  const hasAsyncResets = sides.some((side) => side.registers.some(hasAsyncReset));
  const asyncResets = !hasAsyncResets ? 'none' : first && second ? 'immediate' : 'delayed';
  // A reset pulse may come and go between two edges, unless a format knows of nothing but whole cycles.
  const betweenEdges = asyncResets === 'delayed' || (hasAsyncResets && !hasImplicitClock);
  const clocking = assignTicks(aig, clockSignals(sides), betweenEdges, comparison.clockGroups);
  for (const side of sides) side.connectRegisters(clocking.ticks);

  const compared = comparePoints(aig, sides, ports.outputs, boxes.pairs, clocking, unknowns);
  const product: Product = {
    aig,
    ...compared,
    sides,
    freeSignals,
    boxes,
    clocking,
    hasImplicitClock,
    asyncResets,
  };
  return { ...product, startUp: comparison.startUp && modelStartUp(comparison.startUp, product) };
}

/** Paired inputs and box outputs share one free signal. Any other has its own. */
function addFreeSignals(
  aig: Aig,
  sides: Both<Side>,
  inputs: Both<NodeId>[],
  boxes: Both<Box>[],
): FreeSignal[] {
  const partners = new Map(inputs);
  for (const [box, other] of boxes) {
    for (const [pin, node] of box.outputs) {
      const partner = other.outputs.get(pin);
      if (partner !== undefined) partners.set(node, partner);
    }
  }
  const signals: FreeSignal[] = [];
  for (const { netlist, literals } of sides) {
    for (const node of [...netlist.inputs, ...netlist.nodesOfKind(Kind.BoxOutput)]) {
      if (literals[node] >= 0) continue;
      const literal = (literals[node] = aig.addInput());
      const partner = partners.get(node);
      if (partner !== undefined) sides[1].literals[partner] = literal;
      if (netlist.kind(node) === Kind.Input)
        signals.push({ name: netlist.nameOf(node), role: 'input', literal });
      else {
        const { box, pin } = netlist.boxPin(node);
        signals.push({ name: `${box.name}/${pin}`, role: 'box-output', literal });
      }
    }
    // The keys are nodes of the first netlist, and mean nothing in the second.
    partners.clear();
  }
  return signals;
}

/**
 * While a register is x its value does not matter, so it shows that of its namesake in the second netlist.
 * The two then agree in every cycle, which is what correspondence looks for.
 */
function resolveUnknowns(aig: Aig, [first, second]: Both<Side>, { flags }: Unknowns): void {
  const namesOf = ({ netlist }: Side, node: NodeId): string[] =>
    [netlist.nameOf(node), ...(netlist.annotation(node)?.aliases ?? [])].filter((name) => name !== '');
  const states = new Map(
    second.registers.flatMap(({ node, state }) => namesOf(second, node).map((name) => [name, state])),
  );
  for (const { node, state } of first.registers) {
    const flag = flags.get(node);
    const other = namesOf(first, node)
      .map((name) => states.get(name))
      .find((found) => found !== undefined);
    if (flag !== undefined && other !== undefined)
      first.literals[node] = aig.mux(first.literal(flag), state, other);
  }
}

function clockSignals(sides: Both<Side>): Map<Literal, string> {
  const signals = new Map<Literal, string>();
  for (const side of sides) {
    for (const register of side.registers) {
      const signal = side.clockSignal(register);
      if (!signals.has(signal))
        signals.set(signal, describeEdge(side.netlist, clockEdgeOf(side.netlist, register)));
    }
  }
  return signals;
}

function comparePoints(
  aig: Aig,
  [first, second]: Both<Side>,
  outputs: Both<NodeId>[],
  boxes: Both<Box>[],
  { domains }: Clocking,
  unknowns: Unknowns | undefined,
): Pick<Product, 'points' | 'targets'> {
  const points: Product['points'] = [];
  const targets: Literal[] = [];
  const compare = (kind: ComparedPoint['kind'], [sink, otherSink]: Both<NodeId>): void => {
    const nodes: Both<NodeId> = [first.netlist.fanin(sink, 0), second.netlist.fanin(otherSink, 0)];
    const mask = unknowns?.flagAt(sink, 0) ?? FALSE;
    points.push({ kind, name: first.netlist.nameOf(sink), nodes, mask });
    targets.push(
      aig.and(aig.xor(first.literal(nodes[0]), second.literal(nodes[1])), not(first.literal(mask))),
    );
  };
  for (const pair of outputs)
    compare(
      first.netlist.annotation(pair[0])?.type === CONFIGURATION_POINT ? 'configuration' : 'output',
      pair,
    );
  for (const [box, other] of boxes) {
    for (const [pin, node] of box.inputs)
      compare('box-pin', [node, present(other.inputs.get(pin), 'a like pin')]);
  }
  for (const { name, signals } of domains) {
    for (const signal of signals.slice(1)) {
      points.push({ kind: 'clock', name });
      targets.push(aig.xor(signals[0], signal));
    }
  }
  return { points, targets };
}
