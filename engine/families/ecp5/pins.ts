// The pin of a cell that a node or edge of the netlist stands for, and the wire on that pin.
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { belOf, LUT_INPUTS, RAM_WRITE_CELL } from './cell-types.ts';
import type { Ecp5Design } from './design.ts';
import type { ImportedDesign } from './import.ts';
import type { ChipDatabase } from './routing/chip-database.ts';
import { blockWirePattern, ramWriteWire, slotWire } from './routing/pin-wires.ts';
import { parseBel } from './sites.ts';

export interface CellPin {
  cell: string;
  /** As the design's files name it. */
  name: string;
  /** As the chip has it, which differs where the router has swapped a LUT's pins. */
  physical: string;
}

/** A fanin's pin, or the output's. Undefined for a port, and for a signal that stays inside its cell. */
export function pinOf(
  { netlist, parts }: ImportedDesign,
  node: NodeId,
  which: number | 'output',
): CellPin | undefined {
  const kind = netlist.kind(node);
  if (kind === (which === 'output' ? Kind.BoxOutput : Kind.BoxInput)) {
    const { box, pin } = netlist.boxPin(node);
    return { cell: box.name, name: pin, physical: pin };
  }
  const part = parts.get(node);
  const name = which === 'output' ? part?.output : part?.inputs[which];
  if (!part || name === undefined) return undefined;
  const isLutPin = which !== 'output' && part.physicalPins !== undefined && which < LUT_INPUTS.length;
  return { cell: part.cell, name, physical: isLutPin ? LUT_INPUTS[which] : name };
}

/** The wire's full name for a pin in a logic tile. A hard block's wires are known only by a pattern. */
export function wireNameOf(
  { module }: Pick<Ecp5Design, 'module'>,
  { cell, physical }: CellPin,
): string | RegExp {
  const { x, y, name = '', slot } = parseBel(belOf(module.cells[cell])) ?? {};
  if (slot !== undefined) return `X${x}/Y${y}/${slotWire(slot, physical)}`;
  return module.cells[cell].type === RAM_WRITE_CELL
    ? `X${x}/Y${y}/${ramWriteWire(physical)}`
    : blockWirePattern(name, physical);
}

/** Gives undefined for a pin that has no wire, such as a pad's own. */
export function wireFinder(
  design: Pick<Ecp5Design, 'module'>,
  database: ChipDatabase,
): (pin: CellPin | undefined) => number | undefined {
  const found = new Map<string, number | undefined>();
  const find = (pin: CellPin): number | undefined => {
    const wanted = wireNameOf(design, pin);
    if (typeof wanted === 'string') return database.wireNamed(wanted);
    const { x = 0, y = 0, name = '' } = parseBel(belOf(design.module.cells[pin.cell])) ?? {};
    return database.belWires(x, y, name).find((wire) => wanted.test(database.baseName(wire)));
  };
  return (pin) => {
    const key = `${pin?.physical} ${pin?.cell}`;
    if (pin && !found.has(key)) found.set(key, find(pin));
    return found.get(key);
  };
}
