import type { Delays } from '../arch/delays.ts';
import type { Device, Site } from '../arch/device.ts';
import type { Periphery } from '../arch/periphery.ts';
import type { Routes } from '../arch/routing-graph.ts';
import type { Wiring } from '../arch/wiring.ts';
import type { DeviceCells } from '../formats/cells/library.ts';
import type { Sdf } from '../formats/sdf/reader.ts';
import type { YosysDocument, YosysModule } from '../formats/yosys/document.ts';
import type { Netlist } from '../netlist/netlist.ts';
import type { NodeId } from '../netlist/types.ts';
import type { Placement } from '../place/placement.ts';
import type { BlockAlignment } from '../prove/align/align.ts';
import type { SitedDesign } from '../prove/align/sited.ts';
import type { Annotated } from '../timing/analysis/annotated.ts';

/** Gives the bytes of a database that comes with a family's tools, such as nextpnr's for a die. They are large, so they are asked for only when needed. */
export type ChipDatabaseSource = (die: string) => Uint8Array;

/** One FPGA family: its cells, its dies, and nextpnr's files for them. */
export interface Family {
  /** As in nextpnr's name. */
  name: string;
  /** As its maker spells it. */
  title: string;
  /** As nextpnr's flags spell them. */
  parts: readonly string[];
  cells: DeviceCells;
  alignment: BlockAlignment;
  /** The part of a signal's name that synthesis made up. */
  madeUpName: RegExp;
  /** Absent if Reflop cannot read the family's bitstreams back. */
  bitstreams?: BitstreamFormat;

  /** A module that nextpnr has packed, for comparing. It need not be placed. */
  readPacked(module: YosysModule, name: string): { netlist: Netlist; hasGuessedPorts: boolean };
  readPlaced(document: YosysDocument, databases: ChipDatabaseSource): Placed;
}

/** What it takes to prove a bitstream. Bytes are unpacked. */
export interface BitstreamFormat {
  /** What a comparison with a placed design leaves out, for the notes of a proof. */
  caveat?: string;
  recognises(bytes: Uint8Array): boolean;
  /** True if two files, such as the text and the binary form, load the chip with the same bits. */
  areAlike(first: Uint8Array, second: Uint8Array, databases?: ChipDatabaseSource): boolean;
  read(bytes: Uint8Array, databases: ChipDatabaseSource): SitedDesign;
  /** What the bitstream of a placed design has to hold. It leaves the design as it is. */
  ofPlaced(design: Placed, databases: ChipDatabaseSource): SitedDesign;
}

/** A placed design: the file as it came, and what it means. */
export interface Placed {
  family: Family;
  document: YosysDocument;
  module: YosysModule;
  device: Device;
  packageName: string;
  netlist: Netlist;
  placement: Placement;
  periphery: Periphery;
  /** By node: the number of the net that it drives. */
  netNumbers: ReadonlyMap<NodeId, number>;
  logicCellCount: number;
  /** Those that it was read with, where the user chooses the tools that hold them. */
  databases?: ChipDatabaseSource;

  /** Lays an SDF file's delays on the design. Throws if the file belongs to another. */
  annotate(sdf: Sdf): Annotated;
  /** Loads the die's routing graph, which only closure needs. */
  edit(delays: Delays): Editable;
  /** For this design or a change of it. */
  writerOf(module: YosysModule): OutputWriter;
}

/** Writes what nextpnr and the packer would, from the cells and routes of a module alone. */
export interface OutputWriter {
  /** By extension: the configuration as text, then the bitstream for the programmer. */
  bitstreams(tools?: BitstreamTools): Promise<Map<string, Uint8Array>>;
  /** `given` and `wiring` are the unchanged design's. */
  delays(given: Sdf, wiring: Wiring): Sdf;
}

/** What a family's `OutputWriter` may leave to the family's own programs. */
export interface BitstreamTools {
  /** The configuration that nextpnr writes for a placed module, as text. */
  configure(module: YosysModule): Promise<Uint8Array>;
  pack(configuration: Uint8Array): Promise<Uint8Array>;
}

/** An `OutputWriter` met a connection with no route. */
export class UnroutedError extends Error {}

/** A routed design as closure changes it. */
export interface Editable {
  wiring: Wiring;
  /** With each pin of a hard block in the tile of its wire. */
  placement: Placement;
  /** With the arcs that the silicon has and the SDF lacks. */
  delays: Delays;
  /** Gates that the device's tools model otherwise than the silicon works. No change to them is right for both. */
  opaque: readonly NodeId[];

  /** A copy of the design's own JSON with the changes in it. */
  write(changed: Changed): YosysDocument;
}

export interface Changed {
  placement: Placement;
  /** By site: the name of the logic cell on it. */
  cellNames: ReadonlyMap<Site, string>;
  routes: Routes;
}
