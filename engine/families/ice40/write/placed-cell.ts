import { numericParameter } from '../../../formats/yosys/document.ts';
import type { YosysCell } from '../../../formats/yosys/document.ts';
import type { RoutedNets } from '../routing/routed-nets.ts';
import type { Configuration, Tile } from './configuration.ts';

/** What every part of the bitstream's writer works on. */
export interface Writing {
  configuration: Configuration;
  nets: RoutedNets;
  /** As in the name of the chip database. */
  die: string;
  cells: readonly PlacedCell[];
}

export interface PlacedCell extends YosysCell {
  bel: string;
  tile: Tile;
  /** The number that ends the name of its site. */
  slot: number;
}

export function placedCell(configuration: Configuration, cell: YosysCell): PlacedCell {
  const bel = String(cell.attributes.NEXTPNR_BEL);
  const [, x, y, slot] = /^X(\d+)\/Y(\d+)\/.*?(\d*)$/.exec(bel) ?? [];
  return { ...cell, bel, tile: configuration.tileAt(Number(x), Number(y)), slot: Number(slot) };
}

export const isOn = ({ parameters }: YosysCell, name: string): boolean =>
  numericParameter(parameters, name) !== 0;
