// Truth tables of any width, as strings whose character r is the value in row r.
import { LogicFunction, MAX_TABLE_ARITY } from '../../netlist/logic-function.ts';
import type { Properties } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { quoted } from '../text/text.ts';

export const MAX_LUT_INPUTS = 12;

/** The low `width` bits of a parameter, least significant first. Absent, x and z read as 0. */
export function parameterBits(parameters: Properties, name: string, width: number): string {
  const value = parameters[name] ?? 0;
  const isNumber = typeof value === 'number' ? Number.isInteger(value) : /^\d+ $|^\d*[2-9]\d*$/.test(value);
  const binary = isNumber ? BigInt.asUintN(width, BigInt(value)).toString(2) : String(value);
  if (!/^[01xz]*$/.test(binary)) {
    throw new InputError(
      {},
      `the parameter ${name} is ${quoted(binary)}, not a row of bits`,
      'Correct it in the source and write the file again',
    );
  }
  return reversed(binary.replace(/[xz]/g, '0')).padEnd(width, '0').slice(0, width);
}

export const reversed = (bits: string): string => [...bits].reverse().join('');

export function checkLutWidth(arity: number): void {
  if (Number.isInteger(arity) && arity >= 0 && arity <= MAX_LUT_INPUTS) return;
  throw new InputError(
    {},
    `a truth table has ${arity} inputs; the limit is ${MAX_LUT_INPUTS}`,
    'Map the design to smaller gates',
  );
}

export function functionOfRows(arity: number, rows: string): LogicFunction {
  return arity <= MAX_TABLE_ARITY
    ? LogicFunction.fromTable(arity, parseInt(reversed(rows), 2))
    : LogicFunction.fromCover(arity, { cubes: cubesOfRows(rows), value: 1 });
}

/** Shannon expansion on the last input, which is left out where it makes no difference. */
function cubesOfRows(rows: string): string[] {
  if (!rows.includes('1')) return [];
  if (rows.length === 1) return [''];
  const [low, high] = [rows.slice(0, rows.length / 2), rows.slice(rows.length / 2)];
  if (low === high) return cubesOfRows(low).map((cube) => `${cube}-`);
  return [...cubesOfRows(low).map((cube) => `${cube}0`), ...cubesOfRows(high).map((cube) => `${cube}1`)];
}

export function rowsOfFunction(fn: LogicFunction): string {
  const inputsOf = (row: number): number[] => Array.from({ length: fn.arity }, (_, i) => (row >> i) & 1);
  return Array.from({ length: 2 ** fn.arity }, (_, row) => fn.evaluate(inputsOf(row))).join('');
}
