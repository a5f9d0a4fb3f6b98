// What Reflop asks of Yosys.
import { BLACK_BOX_MACRO } from '../../engine/formats/verilog/names.ts';
import { MULTIPLIER_TYPE } from '../../engine/prove/blocks/expand.ts';
import type { JobControl } from '../workers/workers.ts';
import type { Toolchain } from './toolchain.ts';
import { TOOLCHAINS } from './toolchains.ts';
import { OUTPUT, runOnSource } from './yosys-source.ts';
import type { YosysRun, YosysSource } from './yosys-source.ts';

export type { YosysSource };

/** The design as Yosys JSON of a family's cells. */
export function synthesise(
  source: YosysSource,
  { yosys }: Toolchain,
  control: JobControl,
): Promise<YosysRun> {
  return runOnSource(source, { commands: (_, top) => [`${yosys.synthesis}${top} -json ${OUTPUT}`] }, control);
}

const HIGH_IMPEDANCE = /'s?([boh][\da-fxz?_\s]*|d\s*)?[z?]/i;

/**
 * Yosys takes `assign pin = 1'bz` to mean that whatever reads the pin reads z. This map puts a tri-state buffer
 * that is off in place of each such assignment, and leaves all others as they were.
 */
const FLOATING_MAP = {
  name: 'reflop-floating.v',
  text: `(* techmap_celltype = "$_BUF_" *) module floating(input A, output Y);
    parameter _TECHMAP_CONSTVAL_A_ = 0;
    if (_TECHMAP_CONSTVAL_A_ === 1'bz) \\$_TBUF_ off(.A(1'b0), .E(1'b0), .Y(Y));
    else assign Y = A;
  endmodule`,
};

/**
 * The design as Yosys JSON of one-bit gates and flip-flops. Nothing is optimised: Yosys would take
 * undefined values to be whatever suits it, and a proof about its choice says nothing of the user's file.
 */
export function elaborate(source: YosysSource, control: JobControl): Promise<YosysRun> {
  const families = TOOLCHAINS.map(({ yosys }) => yosys);
  const commands = (text: string, top: string): string[] => [
    ...families
      .filter(({ primitives }) => source.language === 'verilog' && primitives.inText.test(text))
      .map(({ readPrimitives }) => readPrimitives),
    `hierarchy -purge_lib${top || ' -auto-top'}`,
    'proc -noopt',
    ...(HIGH_IMPEDANCE.test(text) ? ['insbuf', `techmap -map ${FLOATING_MAP.name} t:$_BUF_`] : []),
    // A black box may act on the world though nothing reads it.
    `setattr -mod -set keep 1 =A:blackbox ${families.map(({ primitives }) => `=${primitives.selection} %d`).join(' ')}`,
    // Where logic and a constant drive one signal, this only warns and keeps the constant.
    'logger -werror Driver-driver',
    'opt_clean',
    // Folding constants would make new assignments of z.
    ...(HIGH_IMPEDANCE.test(text) ? [] : ['opt_expr -keepdc']),
    'delete t:$print t:$check t:$assert t:$assume t:$cover',
    'tribuf',
    ...families.flatMap(({ initialiseMemories }) => initialiseMemories),
    'memory_collect',
    'memory_map',
    ...(source.keepsMultipliers ? [`chtype -map $mul ${MULTIPLIER_TYPE}`] : []),
    'techmap',
    // Only now is a z in the default of a case, or in part of a word, on a multiplexer of its own.
    'tribuf',
    'opt_clean',
    `write_json ${OUTPUT}`,
  ];
  const readOptions = ` -nowb -D ${BLACK_BOX_MACRO}`;
  const files = { [FLOATING_MAP.name]: FLOATING_MAP.text };
  return runOnSource(source, { commands, readOptions, files }, control);
}
