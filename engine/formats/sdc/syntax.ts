// The Tcl that SDC files are written in: commands, words, and `$` and `[ ]` substitution.
import { InputError } from '../../support/errors.ts';

export interface TclCommand {
  line: number;
  words: Word[];
}

/** A word's parts are joined once variables and nested commands have their values. */
export type Word = (string | { variable: string } | TclCommand)[];

const MAX_NESTING = 64;

const BLANK = /(?:[^\S\n]|\\[^\S\n]*\n)+/y;
const BETWEEN_COMMANDS = /[\s;]+/y;
const COMMENT = /#(?:\\\n|[^\n])*/y;
const VARIABLE = /\$(?:\w+|\{[^}\n]*\})/y;
const ESCAPE = /\\[^]/y;
const CONTINUATION = /\\[^\S\n]*\n/g;
// Strict Tcl would run `3` in `data[3]` as a command. Timing tools read it as a bit, and so do we.
const BIT_SELECT = /\[[\d*?:]+\]/y;

export function parseTcl(text: string): TclCommand[] {
  return new TclParser(text).script();
}

class TclParser {
  private at = 0;
  private line = 1;

  constructor(private readonly text: string) {}

  script(): TclCommand[] {
    const commands: TclCommand[] = [];
    while (this.at < this.text.length) {
      if (this.take(BETWEEN_COMMANDS) || this.take(BLANK) || this.take(COMMENT)) continue;
      commands.push(this.command(0));
    }
    return commands;
  }

  /** At the top level a command ends with its line; a nested one ends with its bracket. */
  private command(depth: number): TclCommand {
    const command: TclCommand = { line: this.line, words: [] };
    if (depth > MAX_NESTING) throw this.error(this.line, `brackets nest more than ${MAX_NESTING} deep`, ']');
    for (;;) {
      this.take(BLANK);
      // Strict Tcl wants a `;` before a comment that follows a command.
      if (depth === 0) this.take(COMMENT);
      const next = this.text[this.at];
      if (depth === 0 && (next === undefined || next === '\n' || next === ';')) return command;
      if (next === undefined || next === ';') throw this.error(command.line, 'a "[" is never closed', ']');
      if (next === '\n') this.advance(1);
      else if (next === ']' && depth > 0) break;
      else command.words.push(next === '{' ? [this.braced()] : this.word(depth));
    }
    this.advance(1);
    return command;
  }

  private braced(): string {
    let open = 0;
    for (let end = this.at; end < this.text.length; end++) {
      const character = this.text[end];
      if (character === '\\') end++;
      else if (character === '{') open++;
      else if (character === '}' && --open === 0) {
        return this.advance(end + 1 - this.at)
          .slice(1, -1)
          .replace(CONTINUATION, ' ');
      }
    }
    throw this.error(this.line, 'a "{" is never closed', '}');
  }

  private word(depth: number): Word {
    const line = this.line;
    const isQuoted = this.text[this.at] === '"';
    if (isQuoted) this.advance(1);
    const parts: Word = [];
    while (!(isQuoted ? this.text[this.at] === '"' : this.endsBareWord(depth))) {
      if (this.at === this.text.length) throw this.error(line, 'a quotation is never closed', '"');
      const part = this.part(depth);
      const last = parts.length - 1;
      if (typeof part === 'string' && typeof parts[last] === 'string') parts[last] += part;
      else parts.push(part);
    }
    if (isQuoted) this.advance(1);
    return parts;
  }

  private endsBareWord(depth: number): boolean {
    const next = this.text[this.at] ?? '\n';
    return next === '\n' || next === ';' || (next === ']' && depth > 0) || this.peek(BLANK) !== '';
  }

  private part(depth: number): Word[number] {
    const variable = this.take(VARIABLE);
    if (variable) return { variable: variable.replace(/[${}]/g, '') };
    if (this.take(BLANK)) return ' ';
    const literal = this.take(BIT_SELECT) || this.take(ESCAPE).slice(1);
    if (literal) return literal;
    const character = this.advance(1);
    return character === '[' ? this.command(depth + 1) : character;
  }

  private peek(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0] ?? '';
  }

  private take(pattern: RegExp): string {
    return this.advance(this.peek(pattern).length);
  }

  private advance(count: number): string {
    const taken = this.text.slice(this.at, (this.at += count));
    for (const character of taken) if (character === '\n') this.line++;
    return taken;
  }

  private error(line: number, problem: string, missing: string): InputError {
    return new InputError({ place: `line ${line}` }, problem, `Add the missing ${missing}`);
  }
}
