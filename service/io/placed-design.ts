import { familyOf } from '../../engine/families/families.ts';
import type { Placed } from '../../engine/families/family.ts';
import { readSdf } from '../../engine/formats/sdf/reader.ts';
import type { Sdf } from '../../engine/formats/sdf/reader.ts';
import { readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import { inFile } from '../../engine/support/errors.ts';
import type { Annotated } from '../../engine/timing/analysis/annotated.ts';
import { toolchainOf } from '../tools/toolchains.ts';
import type { InputFile } from './files.ts';

/** A placed design with its delays: what timing, routing and closure start from. */
export type PlacedDesign = Placed & Annotated & { sdf: Sdf };

export function readPlacedDesign(
  designFile: InputFile,
  sdfFile: InputFile,
  nextpnrPath?: string,
): PlacedDesign {
  return withDelays(readPlaced(designFile, nextpnrPath), sdfFile);
}

/** A family may find its chip databases beside the user's nextpnr. */
export function readPlaced({ name, bytes }: InputFile, nextpnrPath?: string): Placed {
  return inFile(name, () => {
    const document = readYosysDocument(bytes);
    const family = familyOf(topModule(document).module);
    const databases = (die: string): Uint8Array => toolchainOf(family).readChipDatabase(die, nextpnrPath);
    return { ...family.readPlaced(document, databases), databases };
  });
}

export function withDelays(design: Placed, { name, bytes }: InputFile): PlacedDesign {
  return inFile(name, () => {
    const sdf = readSdf(bytes);
    return { ...design, ...design.annotate(sdf), sdf };
  });
}
