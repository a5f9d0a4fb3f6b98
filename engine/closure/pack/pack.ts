import { NO_SITE } from '../../arch/device.ts';
import type { Site } from '../../arch/device.ts';
import { ascending } from '../../logic/resynthesis/term.ts';
import { NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';
import { cellOfLut, pinsFor, setPins } from './cells.ts';
import type { Cell, Macro } from './cells.ts';
import { carryReadBy, firstCarryOf, formChain } from './chains.ts';

/** The cells that an edit has reached. A chain is reached whole. */
export interface Packed {
  chains: Macro[];
  singles: Cell[];
  /** Sites around which the edit may have left a wide multiplexer without its drivers. */
  disturbed: Site[];
}

/** Sorts the edited nodes of a normalised netlist into cells, and gives their LUTs pins. Undefined if they do not fit. */
export function pack(state: DesignState, edited: Iterable<NodeId>): Packed | undefined {
  const { netlist, placement } = state;
  const nodes = [...edited].sort(ascending);
  const lutOf = (node: NodeId): NodeId => {
    if (placement.role(node) === Role.Inverter) return lutOf(netlist.sink(netlist.firstFanout(node)));
    return netlist.isRegister(node) ? netlist.fanin(node, RegisterPin.Data) : node;
  };
  const luts = new Set(nodes.map(lutOf).filter((node) => state.isLut(node)));
  const carries = [
    ...nodes.filter((node) => state.isCarry(node)),
    ...[...luts].flatMap((lut) => [carryReadBy(state, lut) ?? NO_NODE, placement.mateOf(lut, Role.Carry)]),
  ].filter((carry) => carry !== NO_NODE);

  const chains: Macro[] = [];
  for (const first of new Set(carries.sort(ascending).map((carry) => firstCarryOf(state, carry)))) {
    const chain = formChain(state, first);
    if (!chain) return undefined;
    chains.push(chain);
  }
  // A LUT that no longer fits beside its carry goes on as a cell of its own.
  placement.cover();
  const chained = chains.flat();
  for (const { carry } of chained) if (carry !== NO_NODE) luts.add(placement.mateOf(carry, Role.Lut));
  for (const lut of [NO_NODE, ...chained.map((cell) => cell.lut)]) luts.delete(lut);

  for (const lut of luts) {
    const pins = pinsFor(state, lut, NO_NODE);
    if (!pins) return undefined;
    if (!state.isProtected(lut)) setPins(state, lut, pins);
  }
  const reached = placement.device.cell.sideSites ? [...nodes, ...luts] : [];
  const disturbed = reached
    .flatMap((node) => [node, ...netlist.fanins(node)])
    .map((node) => placement.siteOf(node))
    .filter((site) => site !== NO_SITE);
  return { chains, singles: Array.from(luts, (lut) => cellOfLut(state, lut)), disturbed };
}
