import type { Netlist } from '../../netlist/netlist.ts';
import type { NodeId } from '../../netlist/types.ts';
import { present } from '../../support/errors.ts';
import { gateTerm } from './term.ts';

/** A truth table with a byte for each row. Variable i is bit i of the row's number. */
export type Rows = Uint8Array;

/** The function of `root` over `leaves`, which must cut it off from everything else. Cones are a few gates deep. */
export function tabulate(netlist: Netlist, root: NodeId, leaves: readonly NodeId[]): Rows {
  const rowCount = 1 << leaves.length;
  const tables = new Map(leaves.map((leaf, i) => [leaf, variableRows(rowCount, i)]));
  const pending = [root];
  while (pending.length > 0) {
    const gate = pending[pending.length - 1];
    const { inputs, fn } = gateTerm(netlist, gate);
    const missing = inputs.find((input) => !tables.has(input));
    if (missing !== undefined) {
      pending.push(missing);
      continue;
    }
    const rows = new Uint8Array(rowCount);
    inputs.forEach((input, i) => {
      const inputRows = present(tables.get(input), 'the table of an input');
      for (let row = 0; row < rowCount; row++) rows[row] |= inputRows[row] << i;
    });
    for (let row = 0; row < rowCount; row++) rows[row] = ((fn.table ?? 0) >>> rows[row]) & 1;
    tables.set(gate, rows);
    pending.pop();
  }
  return present(tables.get(root), 'the table of the root');
}

function variableRows(rowCount: number, variable: number): Rows {
  const rows = new Uint8Array(rowCount);
  for (let row = 0; row < rowCount; row++) rows[row] = (row >> variable) & 1;
  return rows;
}

export function dependsOn(rows: Rows, variable: number): boolean {
  const bit = 1 << variable;
  for (let row = 0; row < rows.length; row++) if (rows[row] !== rows[row ^ bit]) return true;
  return false;
}

const spreads: Uint16Array[] = [];

/** For a set of variables: the row numbers in which only they are ever 1, in counting order. */
export function rowsOver(variables: number): Uint16Array {
  if (!spreads[variables]) {
    const rows = [0];
    for (let row = (0 - variables) & variables; row !== 0; row = (row - variables) & variables)
      rows.push(row);
    spreads[variables] = Uint16Array.from(rows);
  }
  return spreads[variables];
}

/** The function of `variables` alone that is left when the others stand as they do in row `fixed`. */
export function cofactor(rows: Rows, variables: number, fixed: number): Rows {
  const spread = rowsOver(variables);
  const result = new Uint8Array(spread.length);
  for (let row = 0; row < spread.length; row++) result[row] = rows[spread[row] | fixed];
  return result;
}

export const membersOf = <T>(items: readonly T[], set: number): T[] => items.filter((_, i) => (set >> i) & 1);
