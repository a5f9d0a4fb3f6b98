// The values of parameters and attributes. The netlist holds them as Yosys JSON spells them.

/** The value's bits, most significant first, unless it is text. A number has 32. */
export function bitsOf(value: string | number): string | undefined {
  if (typeof value === 'string') return /^[01xz]+$/.test(value) ? value : undefined;
  if (!Number.isInteger(value)) return undefined;
  return (value < 0 ? value >>> 0 : value).toString(2).padStart(32, '0');
}

/** Text that looks like bits is told from them by one more space at its end. */
const LOOKS_LIKE_BITS = /^[01xz]* *$/;

/** A value that is text, in quotes and with the escapes that BLIF and Verilog share. */
export function stringLiteral(value: string | number): string {
  const spelling = String(value);
  const text = LOOKS_LIKE_BITS.test(spelling) ? spelling.replace(/ $/, '') : spelling;
  const escaped = (c: string): string =>
    `\\${/["\\]/.test(c) ? c : c.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${text.replace(/["\\\p{Cc}]/gu, escaped)}"`;
}

/** The inverse of `stringLiteral`. */
export function valueOfLiteral(literal: string): string {
  const unescaped = (_: string, code: string): string =>
    code.length > 1 ? String.fromCharCode(parseInt(code, 8)) : code;
  const text = literal.slice(1, -1).replace(/\\([0-7]{3}|.)/g, unescaped);
  return LOOKS_LIKE_BITS.test(text) ? `${text} ` : text;
}
