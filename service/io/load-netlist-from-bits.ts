// A bitstream beside a placed design or another bitstream, as two netlists to compare.
import type { BitstreamFormat, Family, Placed } from '../../engine/families/family.ts';
import { detectFormat } from '../../engine/formats/detect.ts';
import type { ReadNetlist } from '../../engine/formats/netlist/builder.ts';
import { alignBySite } from '../../engine/prove/align/sited.ts';
import type { SitedDesign } from '../../engine/prove/align/sited.ts';
import { listed } from '../../engine/prove/model/pairing.ts';
import type { Both } from '../../engine/prove/model/pairing.ts';
import { inFile, InputError, present } from '../../engine/support/errors.ts';
import { toolchainOf } from '../tools/toolchains.ts';
import type { InputFile } from './files.ts';
import { readPlaced } from './placed-design.ts';

/** An unpacked file, with the design in it if that has been read already. */
export type SitedFile = InputFile & { design?: Placed };

export function loadWithBitstream(family: Family, files: Both<SitedFile>): Both<ReadNetlist> {
  const format = present(family.bitstreams, 'the reader of a bitstream');
  const databases = (files[0].design ?? files[1].design)?.databases ?? toolchainOf(family).readChipDatabase;
  const [first, second] = files.map((file) =>
    inFile(file.name, () =>
      !file.design && format.recognises(file.bytes)
        ? format.read(file.bytes, databases)
        : format.ofPlaced(file.design ?? placedFor(family, file), databases),
    ),
  );
  const netlists = alignBySite([first, second], [files[0].name, files[1].name]);
  return [
    { netlist: netlists[0], notes: notesOn(first, second, format) },
    { netlist: netlists[1], notes: notesOn(second, first, format) },
  ];
}

function notesOn(
  { isBitstream, oddities }: SitedDesign,
  other: SitedDesign,
  { caveat }: BitstreamFormat,
): string[] {
  if (!isBitstream) return caveat === undefined ? [] : [caveat];
  const shared = oddities.filter((oddity) => other.oddities.includes(oddity));
  return [
    'Read back from its bits. Ports and hard blocks are paired by their sites.',
    ...(shared.length > 0 ? [`In both bitstreams, and so taken to be harmless: ${listed(shared)}.`] : []),
  ];
}

function placedFor(family: Family, file: InputFile): Placed {
  if (detectFormat(file.name, file.bytes) !== 'json') {
    const cure = "A bitstream has pins and no names, so compare it with the file from nextpnr's --write";
    throw new InputError({}, 'this is no placed design', cure);
  }
  const design = readPlaced(file);
  if (design.family === family) return design;
  const problem = `it is placed for the ${design.family.title}, and the bitstream is for the ${family.title}`;
  throw new InputError({}, problem, 'Give the design that the bitstream was made from');
}
