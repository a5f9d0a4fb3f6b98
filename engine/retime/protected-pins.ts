import type { Delays } from '../arch/delays.ts';
import type { Periphery } from '../arch/periphery.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { Kind } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import type { ProtectionOptions } from './protected.ts';

/** What a placed design knows of the pins of its blocks. */
export interface PlacedPins {
  netlist: Netlist;
  periphery: Pick<Periphery, 'padPins'>;
  /** Only the pins that are known to be sampled or launched by a clock. */
  boxClocks: ReadonlyMap<NodeId, NodeId>;
  delays: Pick<Delays, 'blockArcs'>;
}

/**
 * A block's pin is taken to be asynchronous unless something else is known of it: that a clock samples it, or that it
 * leads on to a pad or through the block.
 */
export function protectedPinsOf({ netlist, periphery, boxClocks, delays }: PlacedPins): ProtectionOptions {
  const padPins = new Set([...periphery.padPins.values()].flat());
  const clockPins = new Set(boxClocks.values());
  const isUnknown = (pin: NodeId): boolean =>
    !boxClocks.has(pin) && !clockPins.has(pin) && !padPins.has(pin) && !delays.blockArcs.has(pin);
  // A pad's own input register may be the first stage of a synchroniser; its output register hides glitches.
  const isExposed = (pin: NodeId): boolean => netlist.kind(pin) === Kind.BoxOutput || !boxClocks.has(pin);
  return {
    pads: [...[...padPins].filter(isExposed), ...netlist.nodesOfKind(Kind.BoxOutput).filter(isUnknown)],
    asynchronousPins: netlist.nodesOfKind(Kind.BoxInput).filter(isUnknown),
    boxClocks,
  };
}
