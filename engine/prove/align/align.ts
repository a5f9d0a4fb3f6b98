// Brings two netlists to one form, so that a design can be compared with its own placed result.
// Only spelling changes: no pin or parameter that decides behaviour is lost.
import { INITIAL_PARAMETER } from '../../formats/cells/reader.ts';
import type { NetlistFormat } from '../../formats/detect.ts';
import type { ReadNetlist } from '../../formats/netlist/builder.ts';
import type { YosysDocument } from '../../formats/yosys/document.ts';
import { compareDeclarations } from './declarations.ts';
import { dropFixedLedWiring, fillOpenPins, packBlocks } from '../../families/ice40/align/blocks.ts';
import { simplifyInouts } from './inouts.ts';
import { adoptDirections } from '../../families/ice40/align/lost-ports.ts';
import { addEnableOutputs, dissolvePads, dissolveTristateBuffers } from '../../families/ice40/align/pads.ts';
import { Side } from './side.ts';

export interface Alignable extends ReadNetlist {
  /** True if nextpnr has packed the design. */
  isPacked: boolean;
  format?: NetlistFormat;
  /** True if the file had none, so that they are those of `withPortsOfPads`. */
  hasGuessedPorts?: boolean;
  /** The file, if it may declare the types of its boxes. */
  origin?: { document: YosysDocument };
}

/** Edits both netlists and adds to their notes. Gates and registers keep their ids. */
export function alignNetlists(pair: readonly [Alignable, Alignable]): void {
  const [first, second] = pair.map(
    ({ netlist, isPacked, notes, format }) => new Side(netlist, { isPacked, format }, notes),
  );
  const sides = [first, second] as const;
  const [one, other] = pair.map(({ origin }) => origin?.document);
  if (one && other) compareDeclarations(sides, [one, other]);
  for (const side of sides) {
    packBlocks(side, first.isPacked && second.isPacked);
    if (first.isPacked || second.isPacked) dropFixedLedWiring(side);
    dissolveTristateBuffers(side);
    nameLatches(side);
  }
  if (pair[0].hasGuessedPorts) adoptDirections(first, second);
  if (pair[1].hasGuessedPorts) adoptDirections(second, first);
  dissolvePads(sides);
  fillOpenPins(sides);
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
