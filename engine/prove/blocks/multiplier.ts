// No solver shows two unlike multipliers of any size to be equal. So a product in the source and the DSP block that
// it was mapped to both get this one circuit, which depends on nothing but the operands.
import { FALSE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { LogicBuilder, Word } from './logic-builder.ts';

export interface Operand {
  bits: Word;
  isSigned: boolean;
}

export function extended({ bits, isSigned }: Operand, width: number): Word {
  const fill = isSigned ? (bits.at(-1) ?? FALSE) : FALSE;
  return Array.from({ length: width }, (_, place) => bits[place] ?? fill);
}

/** The low `width` bits of the product. Like synthesis, it cuts operands into slices that fit a DSP block. */
export function multiply(
  logic: LogicBuilder,
  a: Operand,
  b: Operand,
  width: number,
  sliceWidth: number,
): Word {
  const [x, y] = [trimmed(a), trimmed(b)];
  const exactWidth = Math.min(width, x.shift + y.shift + x.bits.length + y.bits.length);
  let sum = extended({ bits: [], isSigned: false }, exactWidth);
  for (const p of slices(x, sliceWidth)) {
    for (const q of slices(y, sliceWidth)) {
      const shift = p.shift + q.shift;
      const bits = array(logic, p, q, Math.max(0, Math.min(p.bits.length + q.bits.length, width - shift)));
      const term = {
        bits: [...new Array<NodeId>(shift).fill(FALSE), ...bits],
        isSigned: p.isSigned || q.isSigned,
      };
      sum = logic.add(sum, extended(term, exactWidth)).slice(0, -1);
    }
  }
  return extended({ bits: sum, isSigned: x.isSigned || y.isSigned }, width);
}

interface Shifted extends Operand {
  shift: number;
}

/** Without the bits that only extend it, and without zeros at its low end. */
function trimmed({ bits, isSigned }: Operand): Shifted {
  const top = bits.at(-1) ?? FALSE;
  const mayBeNegative = isSigned && top !== FALSE;
  const lastOther = bits.findLastIndex((bit) => bit !== (mayBeNegative ? top : FALSE));
  const shift = Math.max(
    0,
    bits.findIndex((bit) => bit !== FALSE),
  );
  return { bits: bits.slice(shift, lastOther + (mayBeNegative ? 2 : 1)), isSigned: mayBeNegative, shift };
}

function slices({ bits, isSigned, shift }: Shifted, width: number): Shifted[] {
  const count = Math.ceil(bits.length / width);
  return Array.from({ length: count }, (_, index) => {
    const slice = trimmed({
      bits: bits.slice(index * width, (index + 1) * width),
      isSigned: isSigned && index === count - 1,
    });
    return { ...slice, shift: slice.shift + shift + index * width };
  });
}

/** Sums the partial products column by column. Each meets its mirror image first, so the operands may be swapped. */
function array(logic: LogicBuilder, a: Operand, b: Operand, width: number): Word {
  const [x, y] = [extended(a, width), extended(b, width)];
  const product: Word = [];
  let carries: Word = [];
  for (let column = 0; column < width; column++) {
    const bits = carries;
    carries = [];
    const add = (first: NodeId, second: NodeId): void => {
      const { sum, carry } = logic.fullAdder(first, second, bits.shift() ?? FALSE);
      if (sum !== FALSE) bits.push(sum);
      if (carry !== FALSE) carries.push(carry);
    };
    for (let i = 0, j = column; i < j; i++, j--) add(logic.and(x[i], y[j]), logic.and(x[j], y[i]));
    if (column % 2 === 0) bits.push(logic.and(x[column / 2], y[column / 2]));
    while (bits.length > 1) add(bits.shift() ?? FALSE, bits.shift() ?? FALSE);
    product.push(bits[0] ?? FALSE);
  }
  return product;
}
