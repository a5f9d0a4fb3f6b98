import { LogicFunction } from '../../netlist/logic-function.ts';
import { InputError } from '../../support/errors.ts';
import { quoted } from '../text/text.ts';

const [SPACE, NEWLINE, HASH, BACKSLASH, QUOTE, DOT] = Buffer.from(' \n#\\".');
const MAX_REMEMBERED_COVERS = 2 ** 16;

/** The lines of BLIF as words, without comments and with continued lines joined. */
export class BlifLines {
  /** Where the line that was read last starts. */
  lineStart = 0;
  private at = 0;
  private end = 0;
  /** By their text. A large netlist has few different covers, so most need no parsing. */
  private readonly covers = new Map<string, LogicFunction>();

  constructor(private readonly text: string) {}

  /** Limits reading to a part of the text. */
  select(start: number, end: number): void {
    this.at = start;
    this.end = end;
  }

  /** The next line that has any words. */
  next(): string[] | undefined {
    const { text, end } = this;
    const words: string[] = [];
    let { at } = this;
    while (at < end) {
      const code = text.charCodeAt(at);
      if (code === NEWLINE && words.length > 0) break;
      if (code <= SPACE) at++;
      else if (code === HASH) at = this.lineEnd(at);
      else if (code === BACKSLASH && this.continuesAt(at)) at = this.lineEnd(at) + 1;
      else {
        const start = at;
        if (words.length === 0) this.lineStart = start;
        at = code === QUOTE ? this.stringEnd(at) : this.wordEnd(at);
        words.push(text.slice(start, at));
      }
    }
    this.at = at;
    return words.length > 0 ? words : undefined;
  }

  /** The function that the rows after a `.names` line give. */
  cover(arity: number): LogicFunction {
    const { text, at: start } = this;
    const nextDot = text.indexOf('.', start);
    const rowsEnd = nextDot < 0 || nextDot > this.end ? this.end : nextDot;
    const rows = text.slice(start, rowsEnd);
    const known = this.covers.get(rows);
    if (known?.arity === arity) {
      this.at = rowsEnd;
      return known;
    }
    const fn = this.parseCover(arity);
    if (this.at === rowsEnd && this.covers.size < MAX_REMEMBERED_COVERS) this.covers.set(rows, fn);
    return fn;
  }

  private parseCover(arity: number): LogicFunction {
    const cubes: string[] = [];
    const namesLine = this.lineStart;
    let value: string | undefined;
    for (let words = this.next(); words; words = this.next()) {
      if (words[0].charCodeAt(0) === DOT) {
        this.at = this.lineStart;
        break;
      }
      const row = words.join('');
      if (row.length !== arity + 1 || !/^[01-]*[01]$/.test(row)) {
        throw new InputError(
          {},
          `${quoted(words.join(' '))} is no row of a cover with ${arity} input${arity === 1 ? '' : 's'}`,
          'Give a 0, 1 or - for each input and then the output, or remove the line',
        );
      }
      if (row[arity] !== (value ??= row[arity])) {
        throw new InputError({}, 'a cover has rows for both 0 and 1', 'List only its ones or only its zeros');
      }
      cubes.push(row.slice(0, arity));
    }
    this.lineStart = namesLine;
    return LogicFunction.fromCover(arity, { cubes, value: value === '0' ? 0 : 1 });
  }

  private lineEnd(at: number): number {
    const end = this.text.indexOf('\n', at);
    return end < 0 ? this.text.length : end;
  }

  /** True if only white space follows the backslash on its line. */
  private continuesAt(backslash: number): boolean {
    for (let at = backslash + 1; ; at++) {
      const code = this.text.charCodeAt(at);
      if (code === NEWLINE || !(code <= SPACE)) return !(code > SPACE);
    }
  }

  private wordEnd(start: number): number {
    const { text } = this;
    let at = start + 1;
    let code = text.charCodeAt(at);
    while (code > SPACE && code !== HASH) code = text.charCodeAt(++at);
    return text.charCodeAt(at - 1) === BACKSLASH && this.continuesAt(at - 1) ? at - 1 : at;
  }

  private stringEnd(start: number): number {
    for (let at = start + 1; at < this.end && this.text.charCodeAt(at) !== NEWLINE; at++) {
      if (this.text.charCodeAt(at) === BACKSLASH) at++;
      else if (this.text.charCodeAt(at) === QUOTE) return at + 1;
    }
    return this.wordEnd(start);
  }
}
