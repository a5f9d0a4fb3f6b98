import { NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Draft } from '../state/design-state.ts';
import { ascending } from '../../logic/resynthesis/term.ts';
import { cellOfLut, pinsFor, setPins } from './cells.ts';
import type { Cell, Unit } from './cells.ts';
import { carryReadBy, firstCarryOf, formChain } from './chains.ts';

/** The cells that an edit has reached. A chain is reached whole. */
export interface Packed {
  chains: Unit[];
  singles: Cell[];
}

/** Sorts the edited nodes of a normalised netlist into cells, and gives their LUTs pins. Undefined if they do not fit. */
export function pack(draft: Draft, edited: Iterable<NodeId>): Packed | undefined {
  const { netlist, placement } = draft;
  const nodes = [...edited].sort(ascending);
  const lutOf = (node: NodeId): NodeId =>
    netlist.isRegister(node) ? netlist.fanin(node, RegisterPin.Data) : node;
  const luts = new Set(nodes.map(lutOf).filter((node) => draft.isLut(node)));
  const carries = [
    ...nodes.filter((node) => draft.isCarry(node)),
    ...[...luts].flatMap((lut) => [carryReadBy(draft, lut) ?? NO_NODE, placement.mateOf(lut, Role.Carry)]),
  ].filter((carry) => carry !== NO_NODE);

  const chains: Unit[] = [];
  for (const first of new Set(carries.sort(ascending).map((carry) => firstCarryOf(draft, carry)))) {
    const chain = formChain(draft, first);
    if (!chain) return undefined;
    chains.push(chain);
  }
  // A LUT that no longer fits beside its carry goes on as a cell of its own.
  placement.cover();
  const chained = chains.flat();
  for (const { carry } of chained) if (carry !== NO_NODE) luts.add(placement.mateOf(carry, Role.Lut));
  for (const lut of [NO_NODE, ...chained.map((cell) => cell.lut)]) luts.delete(lut);

  for (const lut of luts) {
    const pins = pinsFor(draft, lut, NO_NODE);
    if (!pins) return undefined;
    if (!draft.isProtected(lut)) setPins(draft, lut, pins);
  }
  return { chains, singles: Array.from(luts, (lut) => cellOfLut(draft, lut)) };
}
