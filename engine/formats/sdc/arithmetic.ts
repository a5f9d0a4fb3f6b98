interface Operand {
  value: number;
  isInteger: boolean;
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|double|\S/gi;
const MAX_TOKENS = 1000;

/** The value of a Tcl `expr` made of numbers, `+ - * /`, brackets and `double`; else undefined. */
export function evaluateArithmetic(expression: string): string | undefined {
  const tokens = (expression.match(TOKEN) ?? []).reverse();
  if (tokens.length > MAX_TOKENS) return undefined;
  const accept = (...wanted: string[]) => (wanted.includes(tokens.at(-1) ?? '') ? tokens.pop() : undefined);

  function factor(): Operand {
    const sign = accept('-', '+');
    if (sign) return combine({ value: 0, isInteger: true }, sign, factor());
    if (accept('double')) return { value: factor().value, isInteger: false };
    if (accept('(')) {
      const inner = sum();
      return accept(')') ? inner : { value: NaN, isInteger: false };
    }
    const token = tokens.pop();
    return { value: Number(token), isInteger: /^\d+$/.test(token ?? '') };
  }

  function chain(operand: () => Operand, ...operators: string[]): Operand {
    let result = operand();
    for (let operator; (operator = accept(...operators));) result = combine(result, operator, operand());
    return result;
  }

  const product = (): Operand => chain(factor, '*', '/');
  const sum = (): Operand => chain(product, '+', '-');

  const { value, isInteger } = sum();
  if (tokens.length > 0 || !Number.isFinite(value)) return undefined;
  return !isInteger && Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** Tcl divides whole numbers without remainder, so that other tools read `1000 / 48` as 20. */
function combine(left: Operand, operator: string, right: Operand): Operand {
  const isInteger = left.isInteger && right.isInteger;
  const [a, b] = [left.value, right.value];
  if (operator === '+') return { value: a + b, isInteger };
  if (operator === '-') return { value: a - b, isInteger };
  if (operator === '*') return { value: a * b, isInteger };
  return { value: isInteger ? Math.floor(a / b) : a / b, isInteger };
}
