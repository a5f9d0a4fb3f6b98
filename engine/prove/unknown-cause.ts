import { InputError } from '../support/errors.ts';
import { listed } from './model/pairing.ts';
import { buildProduct } from './model/product.ts';
import type { Comparison, Product } from './model/product.ts';
import { readersOfX } from './model/unknowns.ts';
import { replay } from './replay.ts';
import type { Run } from './start-up.ts';

/** A sentence if the run shows a difference only because an x of the first netlist is read as 0. */
export function describeUnknownCause(product: Product, comparison: Comparison, run: Run): string[] {
  const [first, second] = product.sides.map(({ netlist }) => netlist);
  const readers = readersOfX(first);
  if (comparison.dontCare || readers.length === 0) return [];
  try {
    const ternary = buildProduct([first, second], { ...comparison, dontCare: true }, ['', '']);
    // The flags are registers too, which come after the first netlist's own and power up at 0.
    const ownCount = product.sides[0].registers.length;
    const flags = new Uint8Array(ternary.aig.registers.length - run.flipped.length);
    const flipped = Uint8Array.from([
      ...run.flipped.subarray(0, ownCount),
      ...flags,
      ...run.flipped.subarray(ownCount),
    ]);
    if (ternary.aig.inputs.length !== product.aig.inputs.length || replay(ternary, { ...run, flipped }))
      return [];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
  const places = new Set(
    readers.flatMap(
      (node) => /[^/|]+?:[1-9]\d*/.exec(`${first.annotation(node)?.attributes?.src}`)?.[0] ?? [],
    ),
  );
  return [
    `The cause is an x or an undriven wire of the first netlist, which is read as 0${places.size > 0 ? ` (see ${listed([...places])})` : ''}. ` +
      'Synthesis may give it any value, which --dont-care allows.',
  ];
}
