import { ICE40 } from '../../../engine/families/ice40/family.ts';
import { decodeText } from '../../../engine/formats/text/text.ts';
import { inFile, InputError } from '../../../engine/support/errors.ts';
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
  async versions(nextpnrPath) {
    const tools = await toolVersions(nextpnrPath);
    refuseOldNextpnr(tools.nextpnr, nextpnrPath);
    return tools;
  },
  finish,
};

/** Closure routes on the chip database of the embedded nextpnr, and older ones break on the result. */
function refuseOldNextpnr(version: string, file: string | undefined): void {
  if (!/^(nextpnr-)?0\.[0-7]\b/.test(version)) return;
  const cure = 'Give version 0.8, or leave the path out to use the embedded one';
  throw new InputError({ file }, `nextpnr ${version} is too old to finish a closure`, cure);
}

/** nextpnr reads only ASCII commands in lower case. Its warnings of names that match no port show misspellings. */
function pcfText({ name, bytes }: InputFile): string {
  const text = inFile(name, () => decodeText(bytes));
  const plain = text.replace(/^[ \t]*set_(io|frequency)\b/gim, (command) => command.toLowerCase());
  return `${plain.replace(/[ \t]-nowarn\b/g, '')}\n`;
}
