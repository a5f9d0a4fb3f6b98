import type { Site } from '../../arch/device.ts';
import { gateTerm, overPins } from '../../logic/resynthesis/term.ts';
import { FALSE, NO_NODE, RegisterPin } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { CELL_ROLES, Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import type { DesignState } from '../state/design-state.ts';

/** The nodes of one logic cell. It always has a LUT; the others may be `NO_NODE`. */
export interface Cell {
  lut: NodeId;
  register: NodeId;
  inverter: NodeId;
  carry: NodeId;
}

/** What needs sites together: one cell, or a carry chain from its first cell up. */
export type Macro = Cell[];

export function nodesOf(macro: Macro): NodeId[] {
  const nodes: NodeId[] = [];
  for (const { lut, inverter, register, carry } of macro) nodes.push(lut, inverter, register, carry);
  return nodes.filter((node) => node !== NO_NODE);
}

export function cellOfLut({ netlist, placement }: DesignState, lut: NodeId, carry = NO_NODE): Cell {
  if (!feedsRegister(netlist, lut)) return { lut, carry, register: NO_NODE, inverter: NO_NODE };
  const register = netlist.sink(netlist.firstFanout(lut));
  const enable = netlist.fanin(register, RegisterPin.Enable);
  return { lut, carry, register, inverter: placement.role(enable) === Role.Inverter ? enable : NO_NODE };
}

export function cellOnSite(placement: Placement, site: Site): Cell {
  const [lut, inverter, register, carry] = CELL_ROLES.map((role) => placement.occupant(site, role));
  return { lut, inverter, register, carry };
}

export function putCell(placement: Placement, { lut, inverter, register, carry }: Cell, site: Site): void {
  placement.put(lut, Role.Lut, site);
  if (register !== NO_NODE) placement.put(register, Role.Register, site);
  if (inverter !== NO_NODE) placement.put(inverter, Role.Inverter, site);
  if (carry !== NO_NODE) placement.put(carry, Role.Carry, site);
}

/** Gives a macro tiles but no sites: its first cell this tile, and a chain those that follow. */
export function putInTile(placement: Placement, macro: Macro, firstX: number, firstY: number): void {
  const { slotsPerTile, chainAxis, width, height } = placement.device;
  macro.forEach(({ lut, inverter, register, carry }, index) => {
    const tiles = Math.floor(index / slotsPerTile);
    const x = chainAxis === 'x' ? Math.min(firstX + tiles, width - 1) : firstX;
    const y = chainAxis === 'y' ? Math.min(firstY + tiles, height - 1) : firstY;
    placement.assignTile(lut, Role.Lut, x, y);
    if (register !== NO_NODE) placement.assignTile(register, Role.Register, x, y);
    if (inverter !== NO_NODE) placement.assignTile(inverter, Role.Inverter, x, y);
    if (carry !== NO_NODE) placement.assignTile(carry, Role.Carry, x, y);
  });
}

/**
 * The pins on which a LUT can take its inputs beside `carry`, whose operands are wired to two of them.
 * Inputs stay on the pins that they have where they can. Undefined if they do not fit.
 */
export function pinsFor(state: DesignState, lut: NodeId, carry: NodeId): NodeId[] | undefined {
  const { netlist } = state;
  const { lutPins, carryOperandPins, carryReadingPin } = state.placement.device.cell;
  const pins = new Array<NodeId>(lutPins).fill(NO_NODE);
  if (carry !== NO_NODE)
    carryOperandPins.forEach((pin, operand) => (pins[pin] = netlist.fanin(carry, operand)));
  const { inputs } = gateTerm(netlist, lut);
  const carries = inputs.filter((input) => state.isCarry(input));
  if (carries.length > 1) return undefined;
  if (carries.length === 1) pins[carryReadingPin] = carries[0];

  const current = netlist.faninCount(lut) === lutPins ? netlist.fanins(lut) : [];
  current.forEach((fanin, pin) => {
    if (pins[pin] === NO_NODE && inputs.includes(fanin) && !pins.includes(fanin)) pins[pin] = fanin;
  });
  for (const input of inputs.filter((own) => !pins.includes(own))) {
    const pin = pins.lastIndexOf(NO_NODE);
    if (pin < 0) return undefined;
    pins[pin] = input;
  }
  return pins.map((pin) => (pin === NO_NODE ? FALSE : pin));
}

/** Gives a LUT these pins, and the same function over them. */
export function setPins(
  { netlist }: Pick<DesignState, 'netlist'>,
  lut: NodeId,
  pins: readonly NodeId[],
): void {
  const current = netlist.fanins(lut);
  if (current.length === pins.length && current.every((fanin, pin) => fanin === pins[pin])) return;
  const { fn, inputs } = gateTerm(netlist, lut);
  netlist.defineGate(lut, overPins(fn, inputs, pins), pins);
}
