// A bitstream beside a placed design or another bitstream, as two netlists to compare.
import type { Family, Placed } from '../../engine/families/family.ts';
import type { ReadNetlist } from '../../engine/formats/netlist/builder.ts';
import { alignBySite } from '../../engine/prove/align/sited.ts';
import type { SitedDesign } from '../../engine/prove/align/sited.ts';
import type { Both } from '../../engine/prove/model/pairing.ts';
import { inFile, InputError, present } from '../../engine/support/errors.ts';
import { toolchainOf } from '../tools/toolchains.ts';
import type { InputFile } from './files.ts';
import { readPlaced } from './placed-design.ts';

/** An unpacked file, with the design in it if that has been read already. */
export type SitedFile = InputFile & { design?: Placed };

export function loadWithBitstream(family: Family, files: Both<SitedFile>): Both<ReadNetlist> {
  const format = present(family.bitstreams, 'the reader of a bitstream');
  const { readChipDatabase } = toolchainOf(family);
  const sited = (file: SitedFile): SitedDesign =>
    inFile(file.name, () =>
      !file.design && format.recognises(file.bytes)
        ? format.read(file.bytes, readChipDatabase)
        : format.ofPlaced(file.design ?? placedFor(family, file), readChipDatabase),
    );
  const designs: Both<SitedDesign> = [sited(files[0]), sited(files[1])];
  const netlists = alignBySite(designs, [files[0].name, files[1].name]);
  const [first, second] = designs.map(({ isBitstream, oddities }, side) => ({
    netlist: netlists[side],
    notes: isBitstream ? ['Read back from its bits. Ports and hard blocks are paired by their sites.'] : [],
    oddities,
  }));
  if (first.oddities.length > 0 && first.oddities.join() === second.oddities.join())
    second.notes.push(
      `Both bitstreams have ${first.oddities.length} settings that Reflop cannot judge, such as: ${first.oddities[0]}.`,
    );
  return [first, second];
}

function placedFor(family: Family, file: InputFile): Placed {
  let design: Placed;
  try {
    design = readPlaced(file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const cure = "A bitstream has pins and no names, so compare it with the file from nextpnr's --write";
    throw new InputError(error.where, `this is no placed design (${error.problem})`, cure);
  }
  if (design.family === family) return design;
  const problem = `it is placed for the ${design.family.title}, and the bitstream is for the ${family.title}`;
  throw new InputError({}, problem, 'Give the design that the bitstream was made from');
}
