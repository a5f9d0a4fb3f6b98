import { CELL_NAMES } from '../../../engine/families/ecp5/cell-library.ts';
import { ECP5 } from '../../../engine/families/ecp5/family.ts';
import { plainPart } from '../../../engine/families/ecp5/parts.ts';
import { reloadable } from '../../../engine/families/ecp5/write/reload.ts';
import { decodeText } from '../../../engine/formats/text/text.ts';
import { inFile } from '../../../engine/support/errors.ts';
import type { Toolchain } from '../toolchain.ts';
import { bitstreamTools, finish } from './finish.ts';
import { readDatabase } from './programs.ts';
import { runNextpnr, toolVersions } from './run.ts';

export const ECP5_TOOLCHAIN: Toolchain = {
  family: ECP5,
  bitstreamExtensions: ['config', 'bit'],
  yosys: {
    synthesis: 'synth_ecp5',
    primitives: { inText: new RegExp(`\\b(${CELL_NAMES})\\b`), selection: 'TRELLIS_*' },
    readPrimitives: 'read_verilog -lib -nowb -nooverwrite +/ecp5/cells_sim.v +/ecp5/cells_bb.v',
    initialiseMemories: [],
  },
  readChipDatabase: readDatabase,
  plainPart,
  pinConstraints: ({ name, bytes }) => ({
    args: ['--lpf', 'pins.lpf', '--lpf-allow-unconstrained'],
    files: { 'pins.lpf': `${inFile(name, () => decodeText(bytes))}\n` },
  }),
  reloadable,
  runNextpnr,
  versions: toolVersions,
  bitstreamTools,
  finish,
};
