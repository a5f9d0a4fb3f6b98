import { InputError } from '../../support/errors.ts';
import { MAX_NESTING } from './limits.ts';
import { lineAndColumnAt, quoted } from './text.ts';

/** `JSON.parse`, with the line and column of a fault. `text` comes from `decodeText`. */
export function parseJson(text: string): unknown {
  checkNesting(text);
  try {
    return JSON.parse(text);
  } catch {
    throw syntaxError(text);
  }
}

export function isJsonObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT, QUOTE, BACKSLASH] = Buffer.from('[]{}"\\');

/** Whatever later copies or writes the value recurses on its depth. */
function checkNesting(text: string): void {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = closingQuote(text, at);
    else if (code === CLOSE_LIST || code === CLOSE_OBJECT) depth--;
    else if ((code === OPEN_LIST || code === OPEN_OBJECT) && ++depth > MAX_NESTING) {
      throw new InputError(
        { place: lineAndColumnAt(text, at) },
        `the JSON nests deeper than the limit of ${MAX_NESTING} levels`,
        'Check that this is the right file',
      );
    }
  }
}

/** The end of the string that opens at `start`, or the end of the text. */
function closingQuote(text: string, start: number): number {
  for (let at = text.indexOf('"', start + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

function syntaxError(text: string): InputError {
  if (text.trim() === '') return new InputError({}, 'the file is empty', 'Write or copy it again');
  const at = faultOffset(text);
  const rest = text.slice(at).trimEnd();
  // A cut may fall inside a string, a number or a word such as `true`.
  const isLastToken = rest.startsWith('"') ? closingQuote(rest, 0) === rest.length : /^[\w.+-]*$/.test(rest);
  const isCutOff = isLastToken && /^\s*[[{]/.test(text) && !isJson(text.slice(0, at));
  return isCutOff
    ? new InputError(
        { place: lineAndColumnAt(text, text.trimEnd().length) },
        'the JSON is cut off',
        'Write or copy the file again',
      )
    : new InputError(
        { place: lineAndColumnAt(text, at) },
        `the JSON is broken at ${quoted(rest.split('\n', 1)[0])}`,
        'Look there for a missing or spare comma, quote or bracket',
      );
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/** Where the first token stands that the grammar forbids. Node's own message does not always say. */
function faultOffset(text: string): number {
  const space = /[ \t\n\r]*/y;
  const scalar = /-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?(?![\w.])|true|false|null/y;
  const closers: string[] = [];
  let at = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  };
  const takeMark = (mark: string): boolean => take(space) && text[at] === mark && ++at > 0;
  const takeString = (): boolean => {
    if (!take(space) || text[at] !== '"') return false;
    const end = closingQuote(text, at) + 1;
    if (!isJson(text.slice(at, end))) return false;
    at = end;
    return true;
  };

  for (;;) {
    if (closers.at(-1) === '}' && !(takeString() && takeMark(':'))) return at;
    const closer = takeMark('{') ? '}' : takeMark('[') ? ']' : undefined;
    if (closer && !takeMark(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && !takeString() && !take(scalar)) return at;
    while (closers.length > 0 && takeMark(closers[closers.length - 1])) closers.pop();
    if (closers.length === 0) take(space);
    if (closers.length === 0 || !takeMark(',')) return at;
  }
}
