import { InputError } from '../../support/errors.ts';
import { MAX_NESTING } from '../text/limits.ts';
import { lineAndColumnAt, quoted } from '../text/text.ts';

const [SPACE, OPEN, CLOSE, QUOTE, BACKSLASH, SLASH, STAR] = Buffer.from(' ()"\\/*');

/** The tokens of SDF: brackets, strings and words, between white space and comments. */
export class SdfScanner {
  /** nextpnr does not escape the brackets in a name such as `count(3)`. */
  namesHoldBrackets = false;
  private at = 0;

  constructor(private readonly text: string) {}

  error(problem: string, cure = 'Mend that place, or write the SDF again'): InputError {
    const place = lineAndColumnAt(this.text, Math.min(this.at, this.text.length));
    return new InputError({ place }, problem, cure);
  }

  expected(what: string): InputError {
    if (this.isAtEnd()) return this.error('the SDF is cut off', 'Write or copy the file again');
    return this.error(`expected ${what}, found ${quoted(this.text.slice(this.at).split('\n', 1)[0])}`);
  }

  isAtEnd(): boolean {
    return Number.isNaN(this.peek());
  }

  isAtOpen(): boolean {
    return this.peek() === OPEN;
  }

  isAtClose(): boolean {
    return this.peek() === CLOSE;
  }

  /** Enters a bracket, and gives its first word in capitals. */
  open(): string {
    if (!this.isAtOpen()) throw this.expected('"("');
    this.at++;
    return this.scanWord(false).toUpperCase();
  }

  close(): void {
    if (!this.isAtClose()) throw this.expected('")"');
    this.at++;
  }

  /** Calls `read` inside each bracket that is left in the present one. It must stop before the `)`. */
  eachEntry(read: (keyword: string) => void): void {
    while (!this.isAtClose()) {
      read(this.open());
      this.close();
    }
  }

  /** A name with its escapes still in it. */
  name(): string {
    const word = this.scanWord(this.namesHoldBrackets);
    if (word === '') throw this.expected('a name');
    return word;
  }

  string(): string {
    if (this.peek() !== QUOTE) throw this.expected('a string in quotes');
    const start = ++this.at;
    while (this.at < this.text.length && this.text.charCodeAt(this.at) !== QUOTE) {
      this.at += this.text.charCodeAt(this.at) === BACKSLASH ? 2 : 1;
    }
    return this.text.slice(start, this.at++);
  }

  /** Passes over all that is left in the present bracket, and gives it as it stands. */
  rest(): string {
    this.peek();
    const start = this.at;
    for (let depth = 0, code = this.peek(); code !== CLOSE || depth > 0; code = this.peek()) {
      if (Number.isNaN(code)) throw this.expected('")"');
      if (code === QUOTE) this.string();
      else if (code !== OPEN && code !== CLOSE) this.scanWord(false);
      else {
        depth += code === OPEN ? 1 : -1;
        if (depth > MAX_NESTING)
          throw this.error(`the SDF nests deeper than the limit of ${MAX_NESTING} levels`);
        this.at++;
      }
    }
    return this.text.slice(start, this.at).trim();
  }

  /** Passes over one word, string or whole bracket. */
  skipItem(): void {
    if (this.peek() === QUOTE) this.string();
    else if (!this.isAtOpen()) this.name();
    else {
      this.at++;
      this.rest();
      this.close();
    }
  }

  /** Goes to the last item of the present bracket, such as the pin that follows a condition. */
  skipToLastItem(): void {
    let last = this.at;
    while (!this.isAtClose()) {
      last = this.at;
      this.skipItem();
    }
    this.at = last;
  }

  /** Passes over the next whole bracket, and gives what it holds. */
  bracket(): string {
    if (!this.isAtOpen()) throw this.expected('a value in brackets');
    this.at++;
    const content = this.rest();
    this.close();
    return content;
  }

  /** The next token's first character, or NaN at the end. */
  private peek(): number {
    const { text } = this;
    for (;;) {
      let code = text.charCodeAt(this.at);
      while (code <= SPACE) code = text.charCodeAt(++this.at);
      if (code !== SLASH) return code;
      const second = text.charCodeAt(this.at + 1);
      if (second !== SLASH && second !== STAR) return code;
      const ending = second === SLASH ? '\n' : '*/';
      const end = text.indexOf(ending, this.at + 2);
      this.at = end < 0 ? text.length : end + ending.length;
    }
  }

  private scanWord(holdsBrackets: boolean): string {
    this.peek();
    const { text, at: start } = this;
    let at = start;
    let depth = 0;
    for (let code = text.charCodeAt(at); code > SPACE; code = text.charCodeAt(++at)) {
      if (code === BACKSLASH) at++;
      else if (code === OPEN && holdsBrackets) depth++;
      else if (code === OPEN) break;
      else if (code === CLOSE && depth-- === 0) break;
    }
    this.at = at;
    return text.slice(start, at);
  }
}
