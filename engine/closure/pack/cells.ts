import { CARRY_OPERAND_PINS, CARRY_READING_PIN, LUT_PINS } from '../../arch/device.ts';
import { FALSE, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { feedsRegister } from '../../place/delay-model.ts';
import { Role } from '../../place/placement.ts';
import type { Placement, Site } from '../../place/placement.ts';
import type { Draft } from '../state/design-state.ts';
import { gateTerm, overPins } from '../../logic/resynthesis/term.ts';

/** The nodes of one logic cell. It always has a LUT; the others may be `NO_NODE`. */
export interface Cell {
  lut: NodeId;
  register: NodeId;
  carry: NodeId;
}

/** What needs sites together: one cell, or a carry chain from its first cell up. */
export type Unit = Cell[];

export const nodesOf = (unit: Unit): NodeId[] =>
  unit.flatMap(({ lut, register, carry }) => [lut, register, carry]).filter((node) => node !== NO_NODE);

export function cellOfLut({ netlist }: Draft, lut: NodeId, carry = NO_NODE): Cell {
  return {
    lut,
    carry,
    register: feedsRegister(netlist, lut) ? netlist.sink(netlist.firstFanout(lut)) : NO_NODE,
  };
}

export function cellOnSite(placement: Placement, site: Site): Cell {
  const [lut, register, carry] = [Role.Lut, Role.Register, Role.Carry].map((role) =>
    placement.occupant(site, role),
  );
  return { lut, register, carry };
}

export function putCell(placement: Placement, { lut, register, carry }: Cell, site: Site): void {
  placement.put(lut, Role.Lut, site);
  if (register !== NO_NODE) placement.put(register, Role.Register, site);
  if (carry !== NO_NODE) placement.put(carry, Role.Carry, site);
}

/** Lets a unit hover with its first cell over a tile, and a chain rising from there. */
export function hoverUnit(placement: Placement, unit: Unit, x: number, firstY: number): void {
  const { slotsPerTile, height } = placement.device;
  unit.forEach(({ lut, register, carry }, index) => {
    const y = Math.min(firstY + Math.floor(index / slotsPerTile), height - 1);
    placement.hover(lut, Role.Lut, x, y);
    if (register !== NO_NODE) placement.hover(register, Role.Register, x, y);
    if (carry !== NO_NODE) placement.hover(carry, Role.Carry, x, y);
  });
}

/**
 * The pins on which a LUT can take its inputs beside `carry`, whose operands are wired to two of them.
 * Inputs stay on the pins that they have where they can. Undefined if they do not fit.
 */
export function pinsFor(draft: Draft, lut: NodeId, carry: NodeId): NodeId[] | undefined {
  const { netlist } = draft;
  const pins = new Array<NodeId>(LUT_PINS).fill(NO_NODE);
  if (carry !== NO_NODE)
    CARRY_OPERAND_PINS.forEach((pin, operand) => (pins[pin] = netlist.fanin(carry, operand)));
  const { inputs } = gateTerm(netlist, lut);
  const carries = inputs.filter((input) => draft.isCarry(input));
  if (carries.length > 1) return undefined;
  if (carries.length === 1) pins[CARRY_READING_PIN] = carries[0];

  const current = netlist.faninCount(lut) === LUT_PINS ? netlist.fanins(lut) : [];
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
export function setPins({ netlist }: Pick<Draft, 'netlist'>, lut: NodeId, pins: readonly NodeId[]): void {
  const current = netlist.fanins(lut);
  if (current.length === pins.length && current.every((fanin, pin) => fanin === pins[pin])) return;
  const { fn, inputs } = gateTerm(netlist, lut);
  netlist.defineGate(lut, overPins(fn, inputs, pins), pins);
}
