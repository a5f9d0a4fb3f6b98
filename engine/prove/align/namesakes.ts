import { obligationsOf } from '../certificate/obligations.ts';
import type { Lemma, Proof } from '../certificate/lemma.ts';
import type { Product } from '../model/product.ts';

/**
 * The proof for two netlists that differ only in the order of their pins, as a design and its own bitstream do:
 * registers of one name are equal. Undefined unless hashing alone settles every obligation of the checker.
 */
export function proofByNamesakes(product: Product): Proof | undefined {
  if (product.boxes.unpaired.flat().length > 0) return undefined;
  const [first, second] = product.sides;
  const states = new Map(first.registers.map(({ node, state }) => [first.netlist.nameOf(node), state]));
  const equalities = second.registers.flatMap(({ node, state }): Lemma['equalities'] => {
    const partner = states.get(second.netlist.nameOf(node));
    return partner === undefined ? [] : [[state & ~1, partner ^ (state & 1)]];
  });
  const lemmas = [
    { method: 'sites', auxiliary: [], equalities, clauses: [], depth: 1, distinctStates: false },
  ];
  for (const { failures } of obligationsOf(product, lemmas)) if (failures.length > 0) return undefined;
  return { comparison: { portsByOrder: false, clockGroups: product.clocking.groups }, lemmas };
}
