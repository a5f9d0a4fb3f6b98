// The routing of a configuration: which wire drives which.
import type { ChipDatabase } from '../routing/chip-database.ts';
import { bitName } from './bit-database.ts';
import type { Tile } from './bit-database.ts';
import type { Configuration } from './configuration.ts';

/** In place of a driver, for a wire whose bits join it to more than one. */
export const SHORTED = -1;

/** As the bit database names a wire: by its offset from the tile, as in `N1W3_H06E0103`. */
const RELATIVE_NAME = /^(?:([NS])(\d+))?(?:([EW])(\d+))?_(.+)$/;
/** The switches that change when logic moves. */
const MOVABLE_SWITCH = /^(G_VPTX|[LR]_HPBX)/;
const INTERCONNECT_TILE = /^(PLC2|V?CIB.*|TAP_DRIVE.*)$/;

export class Switches {
  /** By wire. */
  readonly drivers = new Map<number, number>();
  /** By tile, but for logic tiles: the bits that are set and are no part of the general routing or its clocks. */
  readonly otherBits = new Map<string, string>();

  constructor(
    private readonly configuration: Configuration,
    private readonly wires: ChipDatabase,
  ) {
    for (const tile of configuration.tiles) this.readTile(tile);
  }

  private readTile(tile: Tile): void {
    const { configuration } = this;
    const set = new Set<number>();
    for (let frame = 0; frame < tile.frames; frame++)
      for (let bit = frame << 8; bit < (frame << 8) + tile.bits; bit++)
        if (configuration.isSet(tile, bit)) set.add(bit);
    if (set.size === 0) return;

    const isInterconnect = INTERCONNECT_TILE.test(tile.type);
    const explained = new Set<number>();
    for (const [sink, multiplexer] of configuration.database.typeOf(tile).multiplexers) {
      const setCount = multiplexer.bits.reduce((count, bit) => count + Number(set.has(bit)), 0);
      const source = setCount === 0 ? undefined : configuration.chosen(tile, multiplexer);
      const bits = multiplexer.options.get(source ?? '') ?? [];
      const [to, from] =
        source === undefined || bits.length === 0
          ? []
          : [sink, source].map((name) => this.wireOf(tile, name));
      if (to === undefined || from === undefined) continue;
      const isShorted = (isInterconnect && setCount > bits.length) || (this.drivers.get(to) ?? from) !== from;
      this.drivers.set(to, isShorted ? SHORTED : from);
      if (isInterconnect || MOVABLE_SWITCH.test(sink)) for (const bit of bits) explained.add(bit);
    }
    const others = tile.type === 'PLC2' ? [] : [...set].filter((bit) => !explained.has(bit));
    if (others.length > 0) this.otherBits.set(tile.name, others.map(bitName).join(' '));
  }

  /** Wires that span the die belong to its first tile. */
  private wireOf({ x, y }: Tile, name: string): number | undefined {
    const [, vertical, rows = 0, horizontal, columns = 0, base] = RELATIVE_NAME.exec(name) ?? [];
    if (base === undefined)
      return (
        this.wires.wireAt(x, y, name) ?? (name.startsWith('G_') ? this.wires.wireAt(0, 0, name) : undefined)
      );
    return this.wires.wireAt(
      x + Number(columns) * (horizontal === 'W' ? -1 : 1),
      y + Number(rows) * (vertical === 'N' ? -1 : 1),
      base,
    );
  }
}
