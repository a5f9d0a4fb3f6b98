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

export function readPlacedDesign(designFile: InputFile, sdfFile: InputFile): PlacedDesign {
  return withDelays(readPlaced(designFile), sdfFile);
}

export function readPlaced({ name, bytes }: InputFile): Placed {
  return inFile(name, () => {
    const document = readYosysDocument(bytes);
    const family = familyOf(topModule(document).module);
    return family.readPlaced(document, toolchainOf(family).readChipDatabase);
  });
}

export function withDelays(design: Placed, { name, bytes }: InputFile): PlacedDesign {
  return inFile(name, () => {
    const sdf = readSdf(bytes);
    return { ...design, ...design.annotate(sdf), sdf };
  });
}
