// Brings two netlists to one form, so that a design can be compared with its own placed result.
// Only spelling changes: no pin or parameter that decides behaviour is lost.
import type { CellLibrary } from '../../formats/cells/library.ts';
import { INITIAL_PARAMETER } from '../../formats/cells/reader.ts';
import type { NetlistFormat } from '../../formats/detect.ts';
import type { ReadNetlist } from '../../formats/netlist/builder.ts';
import type { YosysDocument } from '../../formats/yosys/document.ts';
import type { BlockModel } from '../blocks/expand.ts';
import { compareDeclarations } from './declarations.ts';
import { simplifyInouts } from './inouts.ts';
import { Side } from './side.ts';
import { addEnableOutputs, dissolveTristateBuffers } from './tristate.ts';

export interface Alignable extends ReadNetlist {
  /** True if nextpnr has packed the design. */
  isPacked: boolean;
  format?: NetlistFormat;
  /** True if the file had none, so that they are guessed from its pads. */
  hasGuessedPorts?: boolean;
  /** The file, if it may declare the types of its boxes. */
  origin?: { document: YosysDocument };
}

/** What only a family knows of its pads and hard blocks. It leaves the boxes of other families alone. */
export interface BlockAlignment {
  /** Gives the blocks of both sides the types, pins and parameters that packing gives them. */
  respell(sides: readonly [Side, Side]): void;
  /** Turns plain pads into wires, and gives blocks of one type the same pins. */
  dissolvePads(sides: readonly [Side, Side]): void;
  /** What the blocks that synthesis infers do, for comparing a design with its source. */
  models?: readonly BlockModel[];
}

/** Edits both netlists and adds to their notes. Gates and registers keep their ids. */
export function alignNetlists(
  pair: readonly [Alignable, Alignable],
  library: CellLibrary,
  families: readonly BlockAlignment[],
): void {
  const [first, second] = pair.map((side) => new Side(side.netlist, side, side.notes));
  const sides = [first, second] as const;
  const [one, other] = pair.map(({ origin }) => origin?.document);
  if (one && other) compareDeclarations(sides, [one, other], library);
  for (const family of families) family.respell(sides);
  for (const side of sides) {
    dissolveTristateBuffers(side);
    nameLatches(side);
  }
  for (const family of families) family.dissolvePads(sides);
  simplifyInouts(sides);
  addEnableOutputs(sides);
  for (const side of sides) side.finish();
}

/** Yosys numbers its cells anew on every run, but their signals keep their names. An undefined start is 0. */
function nameLatches({ blocks, netlist }: Side): void {
  for (const block of blocks) {
    const output = block.outputs.get('Q');
    if (output === undefined || !block.type.startsWith('$_')) continue;
    block.name = netlist.nameOf(output) || block.name;
    block.parameters[INITIAL_PARAMETER] ??= 0;
  }
}
