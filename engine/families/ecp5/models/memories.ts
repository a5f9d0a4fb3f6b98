import type { Bit } from '../../../netlist/logic-function.ts';
import { FALSE, TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { OLD_DATA_ASSUMPTION } from '../../../prove/blocks/expand.ts';
import type { BlockModel, Instance } from '../../../prove/blocks/expand.ts';
import type { Clocked, Word } from '../../../prove/blocks/logic-builder.ts';

const count = (length: number): number[] => [...Array(length).keys()];
const bitOf = (value: bigint, place: number): Bit => Number((value >> BigInt(place)) & 1n) as Bit;

/** Sixteen words of four bits in LUTs, which are read without a clock. */
export const LUT_RAM_MODEL: BlockModel = {
  type: 'TRELLIS_DPR16X4',
  parameters: /^(INITVAL=[01xz]+|WCKMUX=(WCK|INV)|WREMUX=WRE)$/,
  build({ logic, input, parameter, word }) {
    const [to, from, data] = ['WAD', 'RAD', 'DI'].map((port) =>
      count(4).map((bit) => input(`${port}[${bit}]`)),
    );
    const clocked = { clock: input('WCK'), fallingEdge: word('WCKMUX') === 'INV' };
    const enables = logic.decode(to, input('WRE'));
    const store = (column: number): NodeId[] =>
      enables.map((enable, row) =>
        logic.register(data[column], { ...clocked, enable }, bitOf(parameter('INITVAL'), 4 * row + column)),
      );
    return new Map(count(4).map((column) => [`DO[${column}]`, logic.select(from, store(column))]));
  },
};

const PORTS = ['A', 'B'];
const ADDRESS_BITS = 14;
const BYTE = 9;
const HALF = 18;
/** By the width of a port: the low address bits that it does not use. */
const UNUSED_BITS = new Map([1, 2, 4, 9, 18, 36].map((width, index) => [width, index]));
// A parameter holds 32 bytes, each two of them in 20 bits.
const BYTES_PER_PARAMETER = 32;
const BITS_PER_PAIR = 20;

/** The block RAM as synthesis mostly infers it: one port at most writes, those in use have one width, and neither is reset. */
export const BLOCK_RAM_MODEL: BlockModel = {
  type: 'DP16KD',
  parameters:
    /^((INITVAL_[0-3][\dA-F]|DATA_WIDTH_[AB])=[01xz]+|CLK[AB]MUX=(CLK[AB]|INV)|CSDECODE_[AB]=0b000|REGMODE_[AB]=NOREG|WRITEMODE_[AB]=(NORMAL|WRITETHROUGH|READBEFOREWRITE)|(RESETMODE|ASYNC_RESET_RELEASE)=A?SYNC|GSR=DISABLED)$/,
  assumption: OLD_DATA_ASSUMPTION,
  fits(ram) {
    const [width, other = width] = widthsInUse(ram);
    const idlePins = PORTS.flatMap((name) => [`RST${name}`, ...count(3).map((bit) => `CS${name}${bit}`)]);
    const writers = width > HALF ? ['B'] : PORTS;
    return (
      width === other &&
      UNUSED_BITS.has(width) &&
      idlePins.every((pin) => ram.input(pin) === FALSE) &&
      writers.some((name) => ram.input(`WE${name}`) === FALSE)
    );
  },
  build(ram) {
    const { logic, input, readPins } = ram;
    const [width] = widthsInUse(ram);
    const ports = PORTS.map((name) => portOf(ram, name, width));
    const writer = ports.find(({ writes }) => writes !== FALSE) ?? ports[0];
    const rowEnables = logic.decode(writer.address, logic.and(writer.when.enable, writer.writes));
    // At the full width port A writes and port B reads, each with the data pins of both.
    const readers = width > HALF ? [ports[1]] : ports;
    const pinOf = (kind: string, port: Port, bit: number): string =>
      width > HALF ? `${kind}${PORTS[Math.floor(bit / HALF)]}${bit % HALF}` : `${kind}${port.name}${bit}`;

    const outputs = new Map<string, NodeId>();
    for (const bit of count(width)) {
      const wanted = readers.filter((port) => readPins.includes(pinOf('DO', port, bit)));
      if (wanted.length === 0) continue;
      const data = input(pinOf('DI', writer, bit));
      const isByteOn = width > BYTE ? input(`AD${writer.name}${Math.floor(bit / BYTE)}`) : TRUE;
      const column = rowEnables.map((isAddressed, row) =>
        logic.register(
          data,
          { ...writer.when, enable: logic.and(isAddressed, isByteOn) },
          initialBit(ram, width, row, bit),
        ),
      );
      for (const port of wanted) {
        const mode = ram.word(`WRITEMODE_${port.name}`) || 'NORMAL';
        const isPassed = mode === 'WRITETHROUGH' ? logic.and(port.writes, isByteOn) : FALSE;
        const enable = logic.and(port.when.enable, mode === 'NORMAL' ? logic.not(port.writes) : TRUE);
        const value = logic.mux(isPassed, logic.select(port.address, column), data);
        outputs.set(pinOf('DO', port, bit), logic.register(value, { ...port.when, enable }));
      }
    }
    return outputs;
  },
};

interface Port {
  name: string;
  address: Word;
  writes: NodeId;
  when: Clocked;
}

/** At the full width the outputs of both ports are port B's. */
function widthsInUse({ input, parameter, readPins }: Instance): number[] {
  const widths = PORTS.map((name) => Number(parameter(`DATA_WIDTH_${name}`)) || HALF);
  const isInUse = (name: string): boolean =>
    input(`WE${name}`) !== FALSE || readPins.some((pin) => pin.startsWith(`DO${name}`));
  return widths.some((width) => width > HALF) ? widths : widths.filter((_, port) => isInUse(PORTS[port]));
}

function portOf({ input, word }: Instance, name: string, width: number): Port {
  const address = count(ADDRESS_BITS)
    .slice(UNUSED_BITS.get(width))
    .map((bit) => input(`AD${name}${bit}`));
  const when = {
    clock: input(`CLK${name}`),
    fallingEdge: word(`CLK${name}MUX`) === 'INV',
    enable: input(`CE${name}`, TRUE),
  };
  return { name, address, writes: input(`WE${name}`), when };
}

/** A port narrower than a byte does not see the ninth bit. */
function initialBit({ parameter }: Instance, width: number, row: number, bit: number): Bit {
  const [place, seenBits] = [row * width + bit, width < BYTE ? BYTE - 1 : BYTE];
  const byte = Math.floor(place / seenBits);
  const index = Math.floor(byte / BYTES_PER_PARAMETER)
    .toString(16)
    .toUpperCase()
    .padStart(2, '0');
  const offset = ((byte % BYTES_PER_PARAMETER) >> 1) * BITS_PER_PAIR + (byte & 1) * BYTE + (place % seenBits);
  return bitOf(parameter(`INITVAL_${index}`), offset);
}
