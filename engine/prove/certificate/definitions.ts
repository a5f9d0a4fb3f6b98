import { Aig, mapped, NO_LITERAL, nodeOf, ONE, ZERO } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import type { Obligation } from './obligations.ts';

/**
 * Where an assumption says that a free variable equals some logic, as a retimed register does, puts the logic in its
 * place. Under any values that satisfy the assumptions every signal keeps its value, so no way to fail is lost.
 */
export function withDefinitions(obligation: Obligation): Obligation {
  const { frames: source, assumptions, failures } = obligation;
  const definitions = definitionsIn(source, assumptions);
  if (definitions.size === 0) return obligation;
  const frames = new Aig();
  const map = new Int32Array(source.size).fill(NO_LITERAL);
  map[0] = ZERO;
  const isNew = (literal: Literal): boolean => map[nodeOf(literal)] === NO_LITERAL;
  const entered = new Set<number>();
  const copy = (root: Literal): Literal => {
    for (const stack = [nodeOf(root)]; stack.length > 0;) {
      const node = stack[stack.length - 1];
      const definition = source.isGate(node) ? undefined : definitions.get(node);
      if (map[node] !== NO_LITERAL) stack.pop();
      else if (source.isGate(node)) {
        const [a, b] = [source.left[node], source.right[node]];
        if (isNew(a) || isNew(b)) stack.push(nodeOf(isNew(a) ? a : b));
        else map[node] = frames.and(mapped(map, a), mapped(map, b));
      } else if (definition !== undefined && !isNew(definition)) map[node] = mapped(map, definition);
      // A variable that its own definition leads back to stays free.
      else if (definition === undefined || entered.has(node)) map[node] = frames.addInput();
      else {
        entered.add(node);
        stack.push(nodeOf(definition));
      }
    }
    return mapped(map, root);
  };
  return {
    ...obligation,
    frames,
    failures: failures.map(copy).filter((failure) => failure !== ZERO),
    assumptions: assumptions.map(copy).filter((assumption) => assumption !== ONE),
  };
}

/** By input: the literal that it is assumed to equal. */
function definitionsIn(aig: Aig, assumptions: readonly Literal[]): Map<number, Literal> {
  const definitions = new Map<number, Literal>();
  for (const assumption of assumptions) {
    const operands = aig.xorOperands(nodeOf(assumption));
    const variable = operands?.find((operand) => aig.isInput(nodeOf(operand)));
    if (!operands || variable === undefined || definitions.has(nodeOf(variable))) continue;
    const other = operands[0] === variable ? operands[1] : operands[0];
    // A plain assumption says that the operands differ, and a complemented one that they agree.
    definitions.set(nodeOf(variable), other ^ (variable & 1) ^ (assumption & 1) ^ 1);
  }
  return definitions;
}
