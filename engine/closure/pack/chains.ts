import { CARRY_IN } from '../../arch/device.ts';
import { gateTerm } from '../../logic/resynthesis/term.ts';
import { LogicFunction, MAJORITY } from '../../netlist/logic-function.ts';
import { declareDerived } from '../../netlist/naming.ts';
import { FALSE, Kind, NO_NODE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';
import { cellOfLut, pinsFor, setPins } from './cells.ts';
import type { Macro } from './cells.ts';

const ZERO = LogicFunction.fromTable(0, 0);

export function carryReadBy(state: DesignState, lut: NodeId): NodeId | undefined {
  return gateTerm(state.netlist, lut).inputs.find((input) => state.isCarry(input));
}

export function firstCarryOf(state: DesignState, carry: NodeId): NodeId {
  while (state.isCarry(state.netlist.fanin(carry, CARRY_IN))) carry = state.netlist.fanin(carry, CARRY_IN);
  return carry;
}

/**
 * Forms the cells of the chain that starts with `first`, from its connections. A carry reaches only the
 * cell above it, so the result is undefined if one has other readers, or a LUT does not fit beside its carry.
 */
export function formChain(state: DesignState, first: NodeId): Macro | undefined {
  const { netlist } = state;
  const chain: Macro = [];
  let carry = withFeedIn(state, first);
  let reader = NO_NODE;
  while (carry !== NO_NODE || reader !== NO_NODE) {
    const lut = reader === NO_NODE ? companionOf(state, carry) : reader;
    const pins = pinsFor(state, lut, carry);
    if (!pins) return undefined;
    if (!state.isAsGiven(lut) || (carry !== NO_NODE && !state.isAsGiven(carry))) setPins(state, lut, pins);
    chain.push(cellOfLut(state, lut, carry));

    const edges = carry === NO_NODE ? [] : netlist.fanouts(carry);
    const onward = edges.filter(
      (edge) => state.isCarry(netlist.sink(edge)) && netlist.pinOf(edge) === CARRY_IN,
    );
    const others = edges.filter((edge) => !onward.includes(edge)).map((edge) => netlist.sink(edge));
    if (onward.length > 1 || others.length > 1 || !others.every((other) => state.isLut(other)))
      return undefined;
    carry = onward.length > 0 ? netlist.sink(onward[0]) : NO_NODE;
    reader = others[0] ?? NO_NODE;
  }
  return chain;
}

/** A chain can start only from a constant. Any other carry in enters as the majority of itself, 0 and 1. */
function withFeedIn(state: DesignState, first: NodeId): NodeId {
  const { netlist, placement } = state;
  const edge = netlist.faninEdge(first, CARRY_IN);
  if (netlist.kind(netlist.source(edge)) === Kind.Constant) return first;
  const feedIn = declareDerived(netlist, netlist.source(edge), 'carry');
  netlist.defineGate(feedIn, MAJORITY, [netlist.source(edge), FALSE, TRUE]);
  placement.assignTile(feedIn, Role.Carry, placement.x(first), placement.y(first));
  netlist.rewire(edge, feedIn);
  return feedIn;
}

/** The LUT that shares the carry's cell now, if it still can; else an idle one. */
function companionOf(state: DesignState, carry: NodeId): NodeId {
  const { netlist, placement } = state;
  const lut = placement.mateOf(carry, Role.Lut);
  if (lut !== NO_NODE && carryReadBy(state, lut) === undefined && pinsFor(state, lut, carry)) return lut;
  return netlist.defineGate(declareDerived(netlist, carry, 'idle'), ZERO, []);
}
