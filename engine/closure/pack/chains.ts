import { CARRY_IN } from '../../arch/device.ts';
import { LogicFunction, MAJORITY } from '../../netlist/logic-function.ts';
import { FALSE, Kind, NO_NODE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { declareDerived } from '../../netlist/naming.ts';
import type { Draft } from '../state/design-state.ts';
import { gateTerm } from '../../logic/resynthesis/term.ts';
import { cellOfLut, pinsFor, setPins } from './cells.ts';
import type { Unit } from './cells.ts';

const ZERO = LogicFunction.fromTable(0, 0);

export function carryReadBy(draft: Draft, lut: NodeId): NodeId | undefined {
  return gateTerm(draft.netlist, lut).inputs.find((input) => draft.isCarry(input));
}

export function firstCarryOf(draft: Draft, carry: NodeId): NodeId {
  while (draft.isCarry(draft.netlist.fanin(carry, CARRY_IN))) carry = draft.netlist.fanin(carry, CARRY_IN);
  return carry;
}

/**
 * Forms the cells of the chain that starts with `first`, from its connections. A carry reaches only the
 * cell above it, so the result is undefined if one has other readers, or a LUT does not fit beside its carry.
 */
export function formChain(draft: Draft, first: NodeId): Unit | undefined {
  const { netlist } = draft;
  const chain: Unit = [];
  let carry = withFeedIn(draft, first);
  let reader = NO_NODE;
  while (carry !== NO_NODE || reader !== NO_NODE) {
    const lut = reader === NO_NODE ? companionOf(draft, carry) : reader;
    const pins = pinsFor(draft, lut, carry);
    if (!pins) return undefined;
    if (!draft.isAsGiven(lut) || (carry !== NO_NODE && !draft.isAsGiven(carry))) setPins(draft, lut, pins);
    chain.push(cellOfLut(draft, lut, carry));

    const edges = carry === NO_NODE ? [] : netlist.fanouts(carry);
    const onward = edges.filter(
      (edge) => draft.isCarry(netlist.sink(edge)) && netlist.pinOf(edge) === CARRY_IN,
    );
    const others = edges.filter((edge) => !onward.includes(edge)).map((edge) => netlist.sink(edge));
    if (onward.length > 1 || others.length > 1 || !others.every((other) => draft.isLut(other)))
      return undefined;
    carry = onward.length > 0 ? netlist.sink(onward[0]) : NO_NODE;
    reader = others[0] ?? NO_NODE;
  }
  return chain;
}

/** A chain can start only from a constant. Any other carry in enters as the majority of itself, 0 and 1. */
function withFeedIn(draft: Draft, first: NodeId): NodeId {
  const { netlist, placement } = draft;
  const edge = netlist.faninEdge(first, CARRY_IN);
  if (netlist.kind(netlist.source(edge)) === Kind.Constant) return first;
  const feedIn = declareDerived(netlist, netlist.source(edge), 'carry');
  netlist.defineGate(feedIn, MAJORITY, [netlist.source(edge), FALSE, TRUE]);
  placement.hover(feedIn, Role.Carry, placement.x(first), placement.y(first));
  netlist.rewire(edge, feedIn);
  return feedIn;
}

/** The LUT that shares the carry's cell now, if it still can; else an idle one. */
function companionOf(draft: Draft, carry: NodeId): NodeId {
  const { netlist, placement } = draft;
  const lut = placement.mateOf(carry, Role.Lut);
  if (lut !== NO_NODE && carryReadBy(draft, lut) === undefined && pinsFor(draft, lut, carry)) return lut;
  return netlist.defineGate(declareDerived(netlist, carry, 'idle'), ZERO, []);
}
