// What became of each line of the constraints.
import type { Statement } from '../../formats/sdc/statements.ts';
import type { ObjectQuery } from '../../formats/sdc/values.ts';
import { quoted } from '../../formats/text/text.ts';
import type { NodeId } from '../../netlist/types.ts';

/** A command, or a part of one, that had no effect. */
export interface Unapplied extends Statement {
  reason: string;
  /** The kind of file, such as `PCF`, where it is not the SDC. */
  file?: string;
}

/** What a command's names stand for, in the order of its options. */
export interface Match extends Statement {
  parts: { role: string; clocks: string[]; nodes: NodeId[] }[];
}

export class Findings {
  readonly unapplied: Unapplied[] = [];
  private readonly matches = new Map<Statement, Match>();

  get matchedLines(): Match[] {
    return [...this.matches.values()].sort((a, b) => a.line - b.line);
  }

  /** What the queries find. Each that finds nothing is noted. */
  resolve<T>(
    statement: Statement,
    queries: ObjectQuery[],
    what: string,
    find: (query: ObjectQuery) => T[],
  ): T[] {
    return queries.flatMap((query) => {
      const found = find(query);
      if (found.length === 0) this.note(statement, `${quoted(query.pattern)} matches no ${what}`);
      return found;
    });
  }

  note({ line, command, file }: Omit<Unapplied, 'reason'>, reason: string): void {
    this.unapplied.push({ line, command, reason, ...(file && { file }) });
  }

  matched(
    statement: Statement,
    role: string,
    { clocks = [], nodes = [] }: { clocks?: string[]; nodes?: NodeId[] },
  ): void {
    const match = this.matches.get(statement) ?? {
      line: statement.line,
      command: statement.command,
      parts: [],
    };
    match.parts.push({ role, clocks: [...new Set(clocks)], nodes: [...new Set(nodes)] });
    this.matches.set(statement, match);
  }
}
