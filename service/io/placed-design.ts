import { familyOf } from '../../engine/families/families.ts';
import type { Placed } from '../../engine/families/family.ts';
import { readSdf } from '../../engine/formats/sdf/reader.ts';
import { readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import { inFile } from '../../engine/support/errors.ts';
import type { Annotated } from '../../engine/timing/analysis/annotated.ts';
import { toolchainOf } from '../tools/toolchains.ts';
import type { InputFile } from './files.ts';

/** A placed design with its delays: what timing, routing and closure start from. */
export type PlacedDesign = Placed & Annotated;

export function readPlacedDesign(designFile: InputFile, sdfFile: InputFile): PlacedDesign {
  const design = readPlaced(designFile);
  return { ...design, ...inFile(sdfFile.name, () => design.annotate(readSdf(sdfFile.bytes))) };
}

export function readPlaced({ name, bytes }: InputFile): Placed {
  return inFile(name, () => {
    const document = readYosysDocument(bytes);
    const family = familyOf(topModule(document).module);
    return family.readPlaced(document, toolchainOf(family).readChipDatabase);
  });
}
