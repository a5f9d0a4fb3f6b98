import { ICE40 } from '../../../engine/families/ice40/family.ts';
import { misroutedNets, reloadable } from '../../../engine/families/ice40/mend.ts';
import { decodeText } from '../../../engine/formats/text/text.ts';
import { inFile } from '../../../engine/support/errors.ts';
import type { InputFile } from '../../io/files.ts';
import type { Toolchain } from '../toolchain.ts';
import { readChipDatabase } from './chip-database.ts';
import { finish } from './finish.ts';
import { EMBEDDED_NEXTPNR, runNextpnr, toolVersions } from './run.ts';
import { withoutScripts } from './scripts.ts';

export const ICE40_TOOLCHAIN: Toolchain = {
  family: ICE40,
  bitstreamExtensions: ['asc', 'bin'],
  yosys: {
    synthesis: 'synth_ice40',
    primitives: { inText: /\bSB_[A-Z]/, selection: 'SB_*' },
    readPrimitives:
      'read_verilog -lib -nowb -nooverwrite -D NO_ICE40_DEFAULT_ASSIGNMENTS +/ice40/cells_sim.v',
    initialiseMemories: ['ice40_braminit'],
  },
  readChipDatabase,
  plainPart: (name) => name.replace(/^(ice40)?[-_]?/, ''),
  pinConstraints: (file) => ({
    args: ['--pcf', 'pins.pcf', '--pcf-allow-unconstrained'],
    files: { 'pins.pcf': pcfText(file) },
  }),
  embeddedNextpnr: { tool: EMBEDDED_NEXTPNR, withoutScripts },
  runNextpnr,
  reloadable,
  misroutedNets,
  versions: toolVersions,
  finish,
};

/** nextpnr reads only ASCII commands in lower case. Its warnings of names that match no port show misspellings. */
function pcfText({ name, bytes }: InputFile): string {
  const text = inFile(name, () => decodeText(bytes));
  const plain = text.replace(/^[ \t]*set_(io|frequency)\b/gim, (command) => command.toLowerCase());
  return `${plain.replace(/[ \t]-nowarn\b/g, '')}\n`;
}
