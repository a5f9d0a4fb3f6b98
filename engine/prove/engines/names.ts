import { Aig, literalOf, mapped, nodeOf } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { copyFrame, freeLiterals, noMerges, precedes } from '../../logic/aig/unroll.ts';
import type { Merges } from '../../logic/aig/unroll.ts';
import { extendBackward, extendForward, passagesOf } from '../correspondence/lag-extension.ts';
import type { Engine } from '../engine.ts';
import { sideMasks } from '../problem.ts';
import type { Problem, RegisterNote } from '../problem.ts';
import { proveEqualities } from './correspondence.ts';

const LEAST_LAG = 3;
const LEAST_UNCHANGED_SHARE = 0.1;
const BOTH_SIDES = 3;

/**
 * For a netlist that was changed in places, as by timing closure. Registers that kept their name and their logic
 * are compared with their namesake alone, and the logic between them joins by hashing. Only around the changes is
 * every signal compared with every other, so the work follows the size of the change. A wrong name fails the
 * induction like any other wrong guess.
 */
export const names: Engine = {
  name: 'names',
  attempt(problem, context) {
    const { aig, registers } = problem;
    const partners = namesakeRegisters(registers);
    if (partners.size === 0) return { kind: 'nothing', isFinal: true };
    const { image, isNearChange, unchangedCount } = locateChanges(problem, partners);
    // Names that a reader has made up, such as those of AIGER, agree by chance and mislead.
    if (unchangedCount < LEAST_UNCHANGED_SHARE * registers.length) return { kind: 'nothing', isFinal: true };

    const base = aig.clone();
    const same = (literal: Literal): number =>
      literal < 0 ? literal : nodeOf(literal) < aig.size ? mapped(image, literal) : literal + 2 * aig.size;
    const isLonely = ({ state }: RegisterNote): boolean => !partners.has(nodeOf(state));
    for (const passages of passagesOf(registers, same)) extendBackward(base, passages, isLonely, same);
    const groupOf = (node: number): number => {
      if (node >= aig.size || isNearChange[node]) return 0;
      return aig.isRegister(node) ? Math.min(node, partners.get(node) ?? node) : -1;
    };

    // The forward extension is the larger one by far, and is seldom needed.
    const near = registers.filter(({ state }) => isNearChange[nodeOf(state)]);
    for (const lag of [0, 1, Math.max(problem.largestLag, LEAST_LAG)]) {
      const witness = base.clone();
      for (const passages of passagesOf(near)) extendForward(witness, passages, lag);
      const finding = proveEqualities('names', problem, witness, { depth: 1, groupOf }, context);
      if (finding.kind !== 'nothing') return finding;
    }
    return { kind: 'nothing', isFinal: true };
  },
};

/** By node, in both directions. */
function namesakeRegisters(registers: readonly RegisterNote[]): Map<number, number> {
  const firsts = new Map(
    registers.filter(({ side }) => side === 0).map(({ name, state }) => [name, nodeOf(state)]),
  );
  const partners = new Map<number, number>();
  for (const { side, name, state } of registers) {
    const partner = side === 1 && name !== '' ? firsts.get(name) : undefined;
    if (partner !== undefined && !partners.has(partner))
      partners.set(partner, nodeOf(state)).set(nodeOf(state), partner);
  }
  return partners;
}

function tieNamesakes({ aig, namesakes }: Problem, partners: ReadonlyMap<number, number>): Merges {
  const ties = noMerges(aig);
  for (const [node, partner] of partners) if (partner < node) ties[node] = literalOf(partner);
  for (const pair of namesakes) {
    const [early, late] = precedes(aig, nodeOf(pair[0]), nodeOf(pair[1])) ? pair : [pair[1], pair[0]];
    // A buffer's name stands for the register or input behind it, which may well have changed.
    if (aig.isGate(nodeOf(early)) && nodeOf(early) !== nodeOf(late)) ties[nodeOf(late)] = early ^ (late & 1);
  }
  return ties;
}

/**
 * Hashes one cycle with all namesakes tied, which gives each node an `image`. A node has changed if the other
 * netlist has nothing that hashes like it. It is near a change if it has changed or such a node reads its image.
 */
function locateChanges(problem: Problem, partners: ReadonlyMap<number, number>) {
  const { aig, registers } = problem;
  const frame = new Aig();
  const [inputs, state] = [freeLiterals(frame, aig.inputs), freeLiterals(frame, aig.registers)];
  const image = copyFrame(aig, frame, inputs, state, tieNamesakes(problem, partners));
  const masks = sideMasks(problem);
  const ownImage = (gate: number): number =>
    nodeOf(frame.and(mapped(image, aig.left[gate]), mapped(image, aig.right[gate])));
  const gates = [...image.keys()].filter((node) => aig.isGate(node));
  const imageMasks = new Uint8Array(frame.size);
  for (const gate of gates) imageMasks[ownImage(gate)] |= masks[gate] || BOTH_SIDES;

  const isNearImage = new Uint8Array(frame.size);
  const markNear = (...literals: Literal[]): void => {
    for (const literal of literals) if (literal >= 0) isNearImage[nodeOf(mapped(image, literal))] = 1;
  };
  for (const gate of gates) {
    const own = ownImage(gate);
    const isShared = own === nodeOf(image[gate]) && (imageMasks[own] === BOTH_SIDES || !frame.isGate(own));
    if (!isShared) markNear(literalOf(gate), aig.left[gate], aig.right[gate]);
  }
  let unchangedCount = 0;
  const lonelyInputs = new Set<number>();
  for (const { state, output, data } of registers) {
    const partner = partners.get(nodeOf(state));
    const next = aig.nextOf(nodeOf(state));
    if (partner !== undefined && mapped(image, next) === mapped(image, aig.nextOf(partner))) {
      unchangedCount++;
      continue;
    }
    markNear(state, output, data, next);
    if (partner === undefined && data >= 0) lonelyInputs.add(nodeOf(mapped(image, data)));
  }
  // A register with no namesake may be a copy of one that loads the same signal.
  for (const { state, output, data } of registers) {
    if (data >= 0 && lonelyInputs.has(nodeOf(mapped(image, data)))) markNear(state, output);
  }
  return {
    image,
    unchangedCount,
    isNearChange: Uint8Array.from(image, (literal) => isNearImage[nodeOf(literal)]),
  };
}
