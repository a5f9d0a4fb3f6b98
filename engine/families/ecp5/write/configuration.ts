// The text that ecppack reads. Reflop writes the part that closure changes and the proof covers: the logic tiles, the
// general routing and the branches of the clock networks. The rest is nextpnr's, from a design that holds nothing else.
// Given the whole design, nextpnr takes longer to look up the names of its pips than it took to route them.
import { nameTable } from '../../../formats/yosys/document.ts';
import type { YosysBit, YosysCell, YosysModule } from '../../../formats/yosys/document.ts';
import { appendTo } from '../../../support/arrays.ts';
import { assert } from '../../../support/errors.ts';
import { WEAK } from '../cell-types.ts';
import type { Part } from '../parts.ts';
import type { ChipDatabase, Pip } from '../routing/chip-database.ts';
import type { RoutedNets } from '../routing/routed-nets.ts';
import { writeSteps } from '../routing/steps.ts';
import type { Step } from '../routing/steps.ts';
import { isSliceCell, sliceSettings } from './slices.ts';

const FABRIC_TILE = /:(PLC2|CIB.*|TAP_DRIVE.*)$/;
const SPINE_WIRE = 'G_VPTX';

export class ConfigurationWriter {
  /** By tile. */
  private readonly lines = new Map<string, string[]>();
  private readonly otherPips: Pip[] = [];

  constructor(
    private readonly part: Part,
    private readonly module: YosysModule,
    private readonly nets: RoutedNets,
  ) {
    const { database } = nets;
    for (const [wire, { pip }] of nets.bound) {
      if (!pip || pip.isFixed || pip.isPermutation) continue;
      const tile = database.tileNameOf(pip);
      if (FABRIC_TILE.test(tile) || database.baseName(wire).startsWith(SPINE_WIRE))
        appendTo(this.lines, this.renamed(tile), arcOf(database, pip));
      else this.otherPips.push(pip);
    }
  }

  /** The hard blocks and the switches among them. It matters only which pins are connected, not to what. */
  remainder(): YosysModule {
    const { settings, attributes, cells } = this.module;
    const { database } = this.nets;
    const steps = this.otherPips.map((pip): [string, Step] => [
      database.wireName(pip.target),
      { pip: database.pipName(pip), strength: String(WEAK) },
    ]);
    // nextpnr loads only the nets that a pin has, so the switches go with the first pin's.
    let nextNet = 2;
    const netnames = { switches: { bits: [nextNet], attributes: { ROUTING: writeSteps(new Map(steps)) } } };
    const alone = (cell: YosysCell): YosysCell => {
      const ownNet = (bit: YosysBit): YosysBit => (typeof bit === 'number' ? nextNet++ : bit);
      const pins = Object.entries(cell.connections).map(([pin, bits]) => [pin, bits.map(ownNet)] as const);
      return { ...cell, connections: nameTable(pins) };
    };
    const blocks = Object.entries(cells).filter(([, cell]) => !isSliceCell(cell));
    return {
      settings,
      attributes,
      ports: {},
      cells: nameTable(blocks.map(([name, cell]) => [name, alone(cell)])),
      netnames,
    };
  }

  /** `remainder` is nextpnr's configuration of that module. */
  text(remainder: string): string {
    for (const arc of this.otherPips.map((pip) => arcOf(this.nets.database, pip)))
      assert(remainder.includes(arc), `nextpnr has written ${arc}`);
    const tiles = new Map(Array.from(this.lines, ([tile, lines]) => [tile, lines.toSorted()]));
    for (const cell of Object.values(this.module.cells).filter(isSliceCell)) {
      const { tile, lines } = sliceSettings(cell, this.nets);
      for (const line of lines) appendTo(tiles, tile, line);
    }
    const [head, ...sections] = remainder.split(/^(?=\.(?:tile|tile_group|bram_init) )/m);
    const isTile = (section: string): boolean => section.startsWith('.tile ');
    for (const section of sections.filter(isTile)) {
      const [title, ...lines] = section.trim().split(/\r?\n/);
      for (const line of lines) appendTo(tiles, title.slice('.tile '.length), line);
    }
    const tileSections = [...tiles.keys()]
      .sort()
      .map((tile) => `.tile ${tile}\n${tiles.get(tile)?.join('\n')}\n\n`);
    return [head, ...tileSections, ...sections.filter((section) => !isTile(section))].join('');
  }

  /** nextpnr's database is that of the parts with transceivers, whose tiles have other names in the rest. */
  private renamed(tile: string): string {
    return this.part.name.startsWith('um') ? tile : tile.replace(':CIB_DCU', ':VCIB_DCU');
  }
}

function arcOf(database: ChipDatabase, { x, y, source, target }: Pip): string {
  const relativeName = (wire: number): string => {
    const name = database.baseName(wire);
    const [east, south] = [database.wireXs[wire] - x, database.wireYs[wire] - y];
    if ((east === 0 && south === 0) || /^[GLR]_/.test(name)) return name;
    const vertical = south === 0 ? '' : south > 0 ? `S${south}` : `N${-south}`;
    const horizontal = east === 0 ? '' : east > 0 ? `E${east}` : `W${-east}`;
    return `${vertical}${horizontal}_${name}`;
  };
  return `arc: ${relativeName(target)} ${relativeName(source)}`;
}
