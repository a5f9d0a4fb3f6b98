import type { Bit } from '../../../netlist/logic-function.ts';
import { TRUE } from '../../../netlist/types.ts';
import type { NodeId } from '../../../netlist/types.ts';
import { OLD_DATA_ASSUMPTION } from '../../../prove/blocks/expand.ts';
import type { BlockModel, Instance } from '../../../prove/blocks/expand.ts';
import type { Clocked, Word } from '../../../prove/blocks/logic-builder.ts';

const COLUMNS = 16;
const ROW_BITS = 8;
const ROWS_PER_PARAMETER = 16;

/** The 256 rows of 16 bits. In mode m, 2^m neighbouring columns share a data pin, and m more address bits choose. */
export const RAM_MODEL: BlockModel = {
  type: 'ICESTORM_RAM',
  parameters: /^(INIT_[\dA-F]|(READ|WRITE)_MODE|NEG_CLK_[RW])=[01xz]+$/,
  assumption: OLD_DATA_ASSUMPTION,
  build(ram) {
    const [read, write] = [portOf(ram, 'READ'), portOf(ram, 'WRITE')];
    const rowEnables = ram.logic.decode(write.row, write.when.enable);
    const outputs = new Map<string, NodeId>();
    for (let first = 0; first < COLUMNS; first += read.share) {
      const pin = `RDATA_${dataPinOf(read, first)}`;
      if (!ram.readPins.includes(pin)) continue;
      const columns = Array.from({ length: read.share }, (_, index) =>
        storeColumn(ram, write, rowEnables, first + index),
      );
      // Synthesis puts the low bits of an address on the columns. In this order the multiplexers are the source's.
      const bits = rowEnables.flatMap((_, row) => columns.map((column) => column[row]));
      outputs.set(pin, ram.logic.register(ram.logic.select([...read.column, ...read.row], bits), read.when));
    }
    return outputs;
  },
};

interface Port {
  /** How many columns share a data pin. */
  share: number;
  row: Word;
  column: Word;
  when: Clocked;
}

function portOf({ logic, input, parameter }: Instance, name: 'READ' | 'WRITE'): Port {
  const [letter] = name;
  const mode = Number(parameter(`${name}_MODE`) & 3n);
  const address = Array.from({ length: ROW_BITS + mode }, (_, bit) => input(`${letter}ADDR_${bit}`));
  const when = {
    clock: input(`${letter}CLK`),
    fallingEdge: parameter(`NEG_CLK_${letter}`) > 0,
    enable: logic.and(input(`${letter}E`), input(`${letter}CLKE`, TRUE)),
  };
  return { share: 2 ** mode, row: address.slice(0, ROW_BITS), column: address.slice(ROW_BITS), when };
}

/** The last pin of the lower half of those that the column's group spans. */
function dataPinOf({ share }: Port, column: number): number {
  return column - (column % share) + Math.ceil(share / 2) - 1;
}

function storeColumn(ram: Instance, write: Port, rowEnables: readonly NodeId[], column: number): NodeId[] {
  const { logic, input, parameter } = ram;
  const data = input(`WDATA_${dataPinOf(write, column)}`);
  const isWritten =
    write.share === 1
      ? logic.not(input(`MASK_${column}`))
      : logic.decode(write.column, TRUE)[column % write.share];
  return rowEnables.map((isAddressed, row) => {
    const contents = parameter(
      `INIT_${Math.floor(row / ROWS_PER_PARAMETER)
        .toString(16)
        .toUpperCase()}`,
    );
    const initial = Number((contents >> BigInt((row % ROWS_PER_PARAMETER) * COLUMNS + column)) & 1n) as Bit;
    return logic.register(data, { ...write.when, enable: logic.and(isAddressed, isWritten) }, initial);
  });
}
