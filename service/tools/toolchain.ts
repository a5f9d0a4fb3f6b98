import type { BitstreamTools, Family, Placed } from '../../engine/families/family.ts';
import type { YosysModule } from '../../engine/formats/yosys/document.ts';
import type { InputFile } from '../io/files.ts';
import type { NextpnrCommandLine } from './nextpnr-command-line.ts';
import type { NextpnrOptions, ToolFiles, ToolResult } from './run.ts';
import type { EmbeddedTool } from './tool-request.ts';

/** The files of a finished design. */
export interface Finished {
  json: Uint8Array;
  sdf: Uint8Array;
  /** By extension: the configuration as text, then the bitstream for the programmer. */
  bitstreams: Map<string, Uint8Array>;
}

/** The programs that make a family's designs and bitstreams. */
export interface Toolchain {
  family: Family;
  /** The extensions of `Finished.bitstreams`. */
  bitstreamExtensions: readonly string[];
  yosys: {
    synthesis: string;
    /** Matches Verilog that instantiates the family's cells, and selects those. */
    primitives: { inText: RegExp; selection: string };
    readPrimitives: string;
    /** Reads the files that memories name into their parameters. */
    initialiseMemories: readonly string[];
  };

  readChipDatabase(die: string, nextpnrPath?: string): Uint8Array;
  /** A part as users write it, as nextpnr spells it. */
  plainPart(name: string): string;
  /** What gives nextpnr a file of pins. Ports that it leaves out get any free pin. */
  pinConstraints(file: InputFile): { args: string[]; files: ToolFiles };
  /** For a family whose nextpnr ships with Reflop. */
  embeddedNextpnr?: {
    tool: EmbeddedTool;
    /** A user's command line in a form that a build without Python can run. */
    withoutScripts(given: NextpnrCommandLine): { commandLine: NextpnrCommandLine; files: ToolFiles };
  };
  /** A packed design without what would make nextpnr fail on reading it again, or keep a wrong route. */
  reloadable?(module: YosysModule): YosysModule;
  /** The nets whose routes make the chip compute something else than the netlist. */
  misroutedNets?(module: YosysModule): string[];
  runNextpnr(args: readonly string[], files: ToolFiles, options?: NextpnrOptions): Promise<ToolResult>;
  /** By tool, for reports. */
  versions(nextpnrPath?: string): Promise<Record<string, string>>;
  /** For a family whose writer needs them. */
  bitstreamTools?(options: NextpnrOptions): BitstreamTools;
  /** Times and packs `json`, a placed and routed descendant of `input`. */
  finish(json: Uint8Array, input: Placed, options: NextpnrOptions): Promise<Finished>;
}
