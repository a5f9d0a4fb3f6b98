import { BUFFER } from '../../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import type { BlockModel, Instance } from '../../../prove/blocks/expand.ts';
import type { Clocked, Word } from '../../../prove/blocks/logic-builder.ts';
import { extended, multiply } from '../../../prove/blocks/multiplier.ts';
import type { Operand } from '../../../prove/blocks/multiplier.ts';

const WIDTH = 16;
const BYTE = 8;

type Half = 'TOP' | 'BOT';

/** The SB_MAC16: four products of bytes, their sum, and an accumulator for each half of it. */
export const DSP_MODEL: BlockModel = {
  type: 'ICESTORM_DSP',
  parameters:
    /^(NEG_TRIGGER|[A-D]_REG|[AB]_SIGNED|MODE_8x8|PIPELINE_16x16_MULT_REG[12]|(TOP|BOT)(_8x8_MULT_REG|OUTPUT_SELECT|ADDSUB_(LOWERINPUT|UPPERINPUT|CARRYSELECT)))=[01xz]+$/,
  operandWidth: WIDTH,
  build(dsp) {
    const { logic, input } = dsp;
    const [a, c] = ['A', 'C'].map((port) => operand(dsp, port, 'TOP'));
    const [b, d] = ['B', 'D'].map((port) => operand(dsp, port, 'BOT'));
    const { ofTopBytes, ofBottomBytes, whole } = products(dsp, a, b);
    const bottom = accumulate(dsp, 'BOT', {
      load: d,
      addends: [b, ofBottomBytes, whole.slice(0, WIDTH)],
      sign: input('SIGNEXTIN'),
      carries: [input('ACCUMCI'), input('CI')],
    });
    const top = accumulate(dsp, 'TOP', {
      load: c,
      addends: [a, ofTopBytes, whole.slice(WIDTH)],
      sign: bottom.sign,
      carries: [bottom.carry, logic.xor(bottom.carry, input('ADDSUBBOT'))],
    });
    return new Map([...bottom.output, ...top.output].map((bit, place) => [`O_${place}`, bit]))
      .set('ACCUMCO', top.carry)
      .set('CO', logic.xor(top.carry, input('ADDSUBTOP')))
      .set('SIGNEXTOUT', top.sign);
  },
};

function clocked({ logic, input, parameter }: Instance, resetPin: string, hold = FALSE): Clocked {
  const enable = logic.and(input('CE', TRUE), logic.not(hold));
  return { clock: input('CLK'), fallingEdge: parameter('NEG_TRIGGER') > 0, enable, reset: input(resetPin) };
}

/** `word`, or its registers if the parameter turns them on. */
function staged(dsp: Instance, word: Word, parameter: string, half: Half, hold = FALSE): Word {
  return dsp.parameter(parameter) > 0 ? dsp.logic.registers(word, clocked(dsp, `IRST${half}`, hold)) : word;
}

function operand(dsp: Instance, port: string, half: Half): Word {
  const pins = Array.from({ length: WIDTH }, (_, bit) => dsp.input(`${port}_${bit}`));
  return staged(dsp, pins, `${port}_REG`, half, dsp.input(`${port}HOLD`));
}

function products(dsp: Instance, a: Word, b: Word) {
  const { logic, input, parameter } = dsp;
  const isSplit = parameter('MODE_8x8') > 0;
  const [x, y] = [a, b].map((bits, index) => ({ bits, isSigned: parameter(`${'AB'[index]}_SIGNED`) > 0 }));
  const high = ({ bits, isSigned }: Operand): Operand => ({ bits: bits.slice(BYTE), isSigned });
  const low = ({ bits }: Operand, isSigned = false): Operand => ({ bits: bits.slice(0, BYTE), isSigned });
  const times = (p: Operand, q: Operand): Word => multiply(logic, p, q, WIDTH, WIDTH);
  const lowProduct = times(low(x, x.isSigned && isSplit), low(y, y.isSigned && isSplit));
  const ofTopBytes = staged(dsp, times(high(x), high(y)), 'TOP_8x8_MULT_REG', 'TOP');
  const ofBottomBytes = staged(dsp, lowProduct, 'BOT_8x8_MULT_REG', 'BOT');

  // The registers that only the whole product needs stand still in the mode for bytes.
  const hold = isSplit ? TRUE : FALSE;
  const middle = 'PIPELINE_16x16_MULT_REG1';
  const sumOfParts = (): Word => {
    const crossed = [
      { bits: staged(dsp, times(high(x), low(y)), middle, 'BOT', hold), isSigned: x.isSigned },
      { bits: staged(dsp, times(low(x), high(y)), middle, 'TOP', hold), isSigned: y.isSigned },
    ];
    const upper = crossed.reduce(
      (sum, part) => logic.add(sum, extended(part, sum.length)).slice(0, -1),
      [...ofBottomBytes.slice(BYTE), ...ofTopBytes],
    );
    return [...ofBottomBytes.slice(0, BYTE), ...upper];
  };
  // Where the four parts are in step, their sum is one product, as in the source.
  const stages = ['TOP_8x8_MULT_REG', 'BOT_8x8_MULT_REG', middle].filter(
    (name) => parameter(name) > 0,
  ).length;
  const isOne = !isSplit && (stages === 0 || (stages === 3 && input('IRSTTOP') === input('IRSTBOT')));
  const sum = isOne ? staged(dsp, multiply(logic, x, y, 2 * WIDTH, WIDTH), middle, 'BOT') : sumOfParts();
  return { ofTopBytes, ofBottomBytes, whole: staged(dsp, sum, 'PIPELINE_16x16_MULT_REG2', 'BOT', hold) };
}

interface AccumulatorInputs {
  load: Word;
  /** An operand, the product of two bytes, and a half of the whole product. */
  addends: [Word, Word, Word];
  /** What comes from the accumulator below. */
  sign: NodeId;
  carries: [NodeId, NodeId];
}

function accumulate(dsp: Instance, half: Half, { load, addends, sign, carries }: AccumulatorInputs) {
  const { logic, input } = dsp;
  const chosen = <T>(name: string, options: T[]): T =>
    options[Number(dsp.parameter(half + name)) % options.length];
  const negated = (word: Word): Word => word.map((bit) => logic.xor(bit, input(`ADDSUB${half}`)));
  const stored = load.map(() => logic.netlist.declare());
  const addend = chosen('ADDSUB_LOWERINPUT', [...addends, load.map(() => sign)]);
  const augend = chosen('ADDSUB_UPPERINPUT', [stored, load]);
  const sum = logic.add(addend, negated(augend), chosen('ADDSUB_CARRYSELECT', [FALSE, TRUE, ...carries]));
  const next = negated(sum.slice(0, WIDTH)).map((bit, place) =>
    logic.mux(input(`OLOAD${half}`), bit, load[place]),
  );
  const registers = logic.registers(next, clocked(dsp, `ORST${half}`, input(`OHOLD${half}`)));
  stored.forEach((node, place) => logic.netlist.defineGate(node, BUFFER, [registers[place]]));
  const output = chosen('OUTPUT_SELECT', [next, registers, addends[1], addends[2]]);
  return { output, carry: sum[WIDTH], sign: addend[WIDTH - 1] };
}
