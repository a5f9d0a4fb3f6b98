import { VARIABLE_TABLES } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { FALSE, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { present } from '../../support/errors.ts';
import { gateTerm } from './term.ts';

/** A truth table with 32 rows to a word. */
export type Words = Int32Array;

/** The truth tables of some gates, over leaves that cut them off from everything else. */
export class Window {
  readonly tables = new Map<NodeId, Words>();
  private readonly wordCount: number;

  constructor(
    private readonly netlist: Netlist,
    leaves: readonly NodeId[],
  ) {
    this.wordCount = 1 << Math.max(0, leaves.length - VARIABLE_TABLES.length);
    leaves.forEach((leaf, variable) => {
      const words = new Int32Array(this.wordCount);
      for (let at = 0; at < words.length; at++)
        words[at] = VARIABLE_TABLES[variable] ?? -((at >> (variable - VARIABLE_TABLES.length)) & 1);
      this.tables.set(leaf, words);
    });
  }

  /** Whether the window has all that is wired to the gate, even to a pin that makes no difference. */
  covers(gate: NodeId): boolean {
    return this.netlist
      .fanins(gate)
      .every((fanin) => fanin === FALSE || fanin === TRUE || this.tables.has(fanin));
  }

  /** Takes in the gate, and those between it and the leaves, of which there are few. */
  tableOf(gate: NodeId): Words {
    const known = this.tables.get(gate);
    if (known) return known;
    const { inputs, fn } = gateTerm(this.netlist, gate);
    const tables = inputs.map((input) => this.tableOf(input));
    const table = present(fn.table, 'the table of a LUT');
    const words = new Int32Array(this.wordCount);
    for (let minterm = 0; minterm < 1 << inputs.length; minterm++) {
      if (((table >>> minterm) & 1) === 0) continue;
      for (let at = 0; at < words.length; at++) words[at] |= rowsOfMinterm(tables, minterm, at);
    }
    this.tables.set(gate, words);
    return words;
  }
}

/** The rows of one word in which table i equals bit i of `minterm`. */
export function rowsOfMinterm(tables: readonly Words[], minterm: number, at: number): number {
  let rows = -1;
  for (let i = 0; i < tables.length; i++) rows &= tables[i][at] ^ (((minterm >> i) & 1) - 1);
  return rows;
}
