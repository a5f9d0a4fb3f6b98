import { annotate } from '../../engine/families/ice40/timing/annotate.ts';
import type { Annotated } from '../../engine/families/ice40/timing/annotate.ts';
import { readIce40Design } from '../../engine/families/ice40/design.ts';
import type { Ice40Design } from '../../engine/families/ice40/design.ts';
import { readSdf } from '../../engine/formats/sdf/reader.ts';
import { readYosysDocument } from '../../engine/formats/yosys/document.ts';
import { inFile } from '../../engine/support/errors.ts';
import { readChipDatabase } from '../tools/ice40/chip-database.ts';
import type { InputFile } from './files.ts';

/** A placed design with its delays: what timing, routing and closure start from. */
export type PlacedDesign = Ice40Design & Annotated;

export function readPlacedDesign(designFile: InputFile, sdfFile: InputFile): PlacedDesign {
  const design = inFile(designFile.name, () =>
    readIce40Design(readYosysDocument(designFile.bytes), readChipDatabase),
  );
  return { ...design, ...inFile(sdfFile.name, () => annotate(design, readSdf(sdfFile.bytes))) };
}
