import type { Netlist } from '../../netlist/netlist.ts';
import { endsPath, isConstant } from '../../netlist/pins.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Delays, NO_ARC } from '../delays.ts';
import { CARRY_IN } from '../device.ts';
import { isCarry } from './adders.ts';

export interface CellTimes {
  gatePs: number;
  launchPs: number;
  setupPs: number;
}

/** Every gate takes 1, and nothing else takes time, so a period is a depth of logic. */
export const UNIT_TIMES: CellTimes = { gatePs: 1, launchPs: 0, setupPs: 0 };

/** The same times for every gate and register, and no wire delay. A step along a carry chain is free. */
export function uniformDelays(
  netlist: Netlist,
  { gatePs, launchPs, setupPs }: CellTimes = UNIT_TIMES,
): Delays {
  const delays = new Delays(netlist);
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const fn = netlist.isGate(node) ? netlist.functionOf(node) : undefined;
    const pinPs = fn ? gatePs : netlist.isRegister(node) ? setupPs : 0;
    for (let pin = 0; pin < netlist.faninCount(node); pin++) {
      const edge = netlist.faninEdge(node, pin);
      const isTimed =
        (fn ? fn.dependsOn(pin) : endsPath(netlist, edge)) && !isConstant(netlist, netlist.source(edge));
      delays.cellPs[edge] = !isTimed ? NO_ARC : pin === CARRY_IN && isCarry(netlist, node) ? 0 : pinPs;
    }
    if (netlist.isRegister(node)) delays.launchPs[node] = launchPs;
  }
  return delays;
}
