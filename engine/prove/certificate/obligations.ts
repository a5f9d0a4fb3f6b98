import { Aig, mapped, not, ONE, ZERO } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { sequentialCone } from '../../logic/aig/reduce.ts';
import { copyFrame, freeLiterals, initialState, nextState } from '../../logic/aig/unroll.ts';
import type { Miter } from '../model/product.ts';
import { afterStartUp } from '../model/start-up.ts';
import { afterLemma, witnessOf } from './lemma.ts';
import type { Lemma, Witness } from './lemma.ts';
import { reshape } from './reshape.ts';

/** Holds if no values of the inputs of `frames` make all `assumptions` and any one of `failures` true. */
export interface Obligation {
  name: string;
  /** What it shows, in a sentence. */
  meaning: string;
  frames: Aig;
  assumptions: Literal[];
  failures: Literal[];
}

/** All that must hold for the targets of `product` to be 0 for ever. Each is built when it is asked for. */
export function* obligationsOf(product: Miter, lemmas: readonly Lemma[]): Generator<Obligation> {
  let miter: Miter = product.startUp ? afterStartUp(product.aig, product.targets, product.startUp) : product;
  for (const [index, lemma] of lemmas.entries()) {
    if (lemma.reshaping) miter = reshape(miter, lemma.reshaping);
    const witness = witnessOf(miter, lemma);
    if (lemma.depth > 0) yield base(`base-${index + 1}`, witness, lemma);
    yield step(`step-${index + 1}`, witness, lemma);
    miter = afterLemma(miter, witness);
  }
  const meaning = 'With the equalities of every lemma merged, no compared point differs in any state.';
  yield { name: 'outputs', meaning, frames: miter.aig, assumptions: [], failures: possible(miter.targets) };
}

function base(name: string, witness: Witness, lemma: Lemma): Obligation {
  const frames = new Aig();
  const { violations } = unroll(witness, lemma, frames, initialState(witness.aig), lemma.depth);
  const meaning = `The lemma holds in the first ${lemma.depth} cycle(s) after power-up.`;
  return { name, meaning, frames, assumptions: [], failures: possible(violations.flat()) };
}

function step(name: string, witness: Witness, lemma: Lemma): Obligation {
  const { aig, merges } = witness;
  const frames = new Aig();
  // The first state is any in which the equalities between registers hold.
  const start = freeLiterals(frames, aig.registers);
  const leaves = new Int32Array(aig.size);
  aig.registers.forEach((node, index) => {
    const isTied = lemma.depth > 0 && merges[node] >> 1 !== node && !aig.isInput(merges[node] >> 1);
    leaves[node] = start[index] = isTied ? mapped(leaves, merges[node]) : start[index];
  });
  const { violations, states } = unroll(witness, lemma, frames, start, lemma.depth + 1);
  const assumptions = possible(violations.slice(0, -1).flat()).map(not);
  if (lemma.distinctStates) assumptions.push(allDistinct(witness, lemma, frames, states));
  const meaning = `The lemma holds in any cycle that follows ${lemma.depth} cycle(s) in which it held.`;
  return { name, meaning, frames, assumptions, failures: possible(violations[lemma.depth]) };
}

/**
 * Unrolls the witness with its equalities merged, and lists for each cycle the ways in which the lemma can fail.
 * Merging hides no failure: the first equality of a run to fail has only true ones merged before it.
 */
function unroll({ aig, merges }: Witness, { clauses }: Lemma, frames: Aig, start: Literal[], cycles: number) {
  const states = [start];
  const violations: Literal[][] = [];
  for (let cycle = 0; cycle < cycles; cycle++) {
    const found: Literal[] = [];
    const inputs = freeLiterals(frames, aig.inputs);
    const map = copyFrame(aig, frames, inputs, states[cycle], merges, (_, own, replacement) => {
      found.push(frames.xor(own, replacement));
    });
    for (const clause of clauses) found.push(not(frames.any(clause.map((literal) => mapped(map, literal)))));
    violations.push(found);
    if (cycle + 1 < cycles) states.push(nextState(aig, map));
  }
  return { states, violations };
}

/** A shortest run to a failure repeats no state of the registers on which the lemma depends. */
function allDistinct({ aig }: Witness, lemma: Lemma, frames: Aig, states: Literal[][]): Literal {
  const cone = sequentialCone(aig, [...lemma.equalities.flat(), ...lemma.clauses.flat()]);
  const indices = [...aig.registers.keys()].filter((index) => cone[aig.registers[index]]);
  let distinct = ONE;
  for (const [cycle, state] of states.entries()) {
    for (const earlier of states.slice(0, cycle)) {
      distinct = frames.and(distinct, frames.any(indices.map((i) => frames.xor(earlier[i], state[i]))));
    }
  }
  return distinct;
}

/** Leaves out repeats, and what hashing has already shown to be impossible. */
function possible(conditions: readonly Literal[]): Literal[] {
  return [...new Set(conditions.filter((condition) => condition !== ZERO))];
}
