import { CARRY_IN, NO_SITE } from '../arch/device.ts';
import type { Device } from '../arch/device.ts';
import { hasReset } from '../netlist/control-sets.ts';
import { isDataEdge } from '../netlist/netlist.ts';
import { Kind, NO_NODE, RegisterPin } from '../netlist/types.ts';
import type { EdgeId, NodeId, Register } from '../netlist/types.ts';
import { Role } from './placement.ts';
import type { Placement } from './placement.ts';
import { isBypass, isSideSite, multiplexerSiteFor } from './side-sites.ts';
import { tileIsLegal } from './tiles.ts';

/** Every rule of the device that a placement breaks. nextpnr does not check them when it is told not to place. */
export function findIllegalities(placement: Placement): string[] {
  const { netlist } = placement;
  const found: string[] = [];
  for (let node = 0 as NodeId; node < netlist.nodeCount; node++) {
    const fault = faultOf(placement, node);
    if (fault) found.push(`${netlist.nameOf(node)} ${fault}`);
  }
  return found;
}

/** Whether the device has a register that starts as this one must. */
export function canPowerUp({ cell }: Device, register: Register): boolean {
  if (!cell.startsAtResetValue) return register.initial !== 1;
  return !hasReset(register) || register.initial === 'x' || register.initial === register.resetValue;
}

function faultOf(placement: Placement, node: NodeId): string | undefined {
  const { netlist } = placement;
  const [role, site] = [placement.role(node), placement.siteOf(node)];
  const isLogic = netlist.isGate(node) || netlist.isRegister(node);
  if (!isLogic) return site === NO_SITE ? undefined : 'is gone but holds a site';
  if (netlist.fanins(node).some((fanin) => netlist.kind(fanin) === Kind.Vacant))
    return 'reads a signal that is gone';
  if (role === Role.Global || role === Role.Fixed) return undefined;
  if (role === Role.Unplaced || site === NO_SITE || placement.occupant(site, role) !== node)
    return 'has no site';

  const { lutPins, carryOperandPins, carryReadingPin } = placement.device.cell;
  const lut = placement.occupant(site, Role.Lut);
  if (lut === NO_NODE || netlist.faninCount(lut) !== lutPins) return 'is in a cell with no proper LUT';
  if (role === Role.Lut) {
    if (
      isSideSite(placement, site) &&
      !isBypass(placement, node) &&
      multiplexerSiteFor(placement, node) !== site
    )
      return 'needs a LUT, and stands where there is none';
    return tileIsLegal(placement, site) ? undefined : 'is in a tile that cannot feed its cells';
  }
  if (role === Role.Inverter) {
    const register = placement.occupant(site, Role.Register);
    const isOwn = register !== NO_NODE && netlist.fanin(register, RegisterPin.Enable) === node;
    return isOwn && netlist.fanoutCount(node) === 1 ? undefined : "is read beyond its register's enable";
  }
  if (role === Role.Register) {
    const isVisible = (edge: EdgeId): boolean =>
      !isDataEdge(netlist, edge) && placement.role(netlist.sink(edge)) !== Role.Fixed;
    if (netlist.fanin(node, RegisterPin.Data) !== lut || netlist.fanouts(lut).some(isVisible))
      return 'has no LUT of its own';
    const register = netlist.register(node);
    return canPowerUp(placement.device, register) ? undefined : `must start at ${register.initial}`;
  }

  if (carryOperandPins.some((pin, operand) => netlist.fanin(lut, pin) !== netlist.fanin(node, operand)))
    return 'has other operands than its LUT';
  const carryIn = netlist.fanin(node, CARRY_IN);
  if (netlist.kind(carryIn) !== Kind.Constant && placement.role(carryIn) !== Role.Carry)
    return 'takes its carry in from the fabric';
  if (netlist.kind(carryIn) === Kind.Constant && placement.slotOf(site) !== 0)
    return 'starts a chain above the first slot';
  const isInReach = (edge: EdgeId): boolean => {
    const reader = netlist.sink(edge);
    const pin = placement.role(reader) === Role.Carry ? CARRY_IN : carryReadingPin;
    return placement.siteOf(reader) === site + 1 && netlist.isGate(reader) && netlist.pinOf(edge) === pin;
  };
  return netlist.fanouts(node).every(isInReach) ? undefined : 'has a reader that its carry cannot reach';
}
