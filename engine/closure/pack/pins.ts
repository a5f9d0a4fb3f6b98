import { FALSE, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';
import { setPins } from './cells.ts';

/** True for a LUT whose inputs may take any of its pins: one that no carry is wired to. */
export function hasFreePins(state: DesignState, node: NodeId): boolean {
  const { netlist, placement } = state;
  if (placement.role(node) !== Role.Lut || state.isProtected(node)) return false;
  if (placement.mateOf(node, Role.Carry) !== NO_NODE) return false;
  const signals = netlist.fanins(node).filter((fanin) => fanin !== FALSE);
  return new Set(signals).size === signals.length && !signals.some((signal) => state.isCarry(signal));
}

/** Puts a LUT's inputs on its pins so that the later one is, the faster its pin. The last pin is the fastest. */
export function sortPins(state: DesignState, lut: NodeId): void {
  const { netlist, weights, delays } = state;
  const inputs = netlist.fanins(lut).map((source, pin) => {
    const wirePs = delays.wirePs[netlist.faninEdge(lut, pin)];
    return { source, weight: source === FALSE ? -1 : weights.joining(source, lut) * weights.factor(wirePs) };
  });
  setPins(
    state,
    lut,
    inputs.sort((a, b) => a.weight - b.weight).map(({ source }) => source),
  );
}
