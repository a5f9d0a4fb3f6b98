import type { Netlist } from '../../netlist/netlist.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Window } from './window.ts';

/** A truth table with a byte for each row. Variable i is bit i of the row's number. */
export type Rows = Uint8Array;

/** The function of `root` over `leaves`, which must cut it off from everything else. */
export function tabulate(netlist: Netlist, root: NodeId, leaves: readonly NodeId[]): Rows {
  const words = new Window(netlist, leaves).tableOf(root);
  const rows = new Uint8Array(1 << leaves.length);
  for (let row = 0; row < rows.length; row++) rows[row] = (words[row >> 5] >> row) & 1;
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
