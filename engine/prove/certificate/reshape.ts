// Changes of a miter that need no solver. If the targets of the new miter are always 0, so are those of the old.
import { Aig, mapped, NO_LITERAL, nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Literal } from '../../logic/aig/aig.ts';
import { initialState } from '../../logic/aig/unroll.ts';
import type { Miter } from '../model/product.ts';
import { Restart } from '../model/restart.ts';
import { ProofRefused } from './lemma.ts';
import type { Reshaping } from './lemma.ts';

export interface Reshaped extends Miter {
  /** The inputs that stand for the old ones in each cycle of the stump, and in each cycle that one new cycle spans. */
  stumpInputs: Literal[][];
  cycleInputs: Literal[][];
  /** Of a fold: for each cycle of the stump, the input that says whether the run takes it. */
  choices: Literal[];
}

/** Throws `ProofRefused` if the reshaping does not fit the miter. */
export function reshape(miter: Miter, reshaping: Reshaping): Reshaped {
  if (reshaping.kind === 'retime') return retime(miter, reshaping.leads, reshaping.targetLead);
  if (reshaping.kind === 'regroup') return regroup(miter);
  return (reshaping.kind === 'fold' ? fold : unfold)(miter, reshaping.stride);
}

/**
 * Kuehlmann and Baumgartner's retiming with a stump: each gate and input runs `leads[node]` cycles ahead of the
 * old one. In every cycle t, `ahead(literal, lead)` is what the old literal is in cycle t + lead.
 */
function retime({ aig: source, targets }: Miter, leads: readonly number[], targetLead: number): Reshaped {
  if (leads.length !== source.size) throw new ProofRefused('its retiming does not fit these netlists');
  const restart = new Restart(source);
  const { aig } = restart;
  const length = leads.reduce((most, lead) => Math.max(most, lead), targetLead);
  const stumpInputs = Array.from({ length }, () => restart.newInputs());
  const stump = restart.run(stumpInputs, initialState(source)).maps;

  const own = new Int32Array(source.size).fill(NO_LITERAL);
  source.inputs.forEach((node, index) => (own[node] = restart.inputs[index]));
  const registers = new Map<number, { node: number; lead: number; stored: Literal; output: Literal }>();
  const ahead = (literal: Literal, lead: number): Literal => {
    for (; lead > 0 && source.isRegister(nodeOf(literal)); lead--)
      literal = source.nextOf(nodeOf(literal)) ^ (literal & 1);
    const node = nodeOf(literal);
    if (node === 0) return literal;
    const isRegister = source.isRegister(node);
    if (!isRegister && lead > leads[node])
      throw new ProofRefused('its retiming reads a signal before it is there');
    if (!isRegister && lead === leads[node]) return mapped(own, literal);
    const key = lead * source.size + node;
    const register = registers.get(key) ?? {
      node,
      lead,
      ...restart.addRegister(isRegister ? ZERO : stump[lead][node]),
    };
    registers.set(key, register);
    return register.output ^ (literal & 1);
  };

  const gates = [...own.keys()].filter((node) => source.isGate(node));
  for (const gate of gates.sort((a, b) => leads[a] - leads[b] || a - b))
    own[gate] = aig.and(ahead(source.left[gate], leads[gate]), ahead(source.right[gate], leads[gate]));
  const newTargets = targets.map((target) =>
    restart.withStump(ahead(target, targetLead), target, stump.slice(0, targetLead)),
  );
  // The loop also visits the registers that it adds.
  for (const { node, lead, stored } of registers.values()) aig.setNext(stored, ahead(2 * node, lead + 1));
  return { aig, targets: newTargets, stumpInputs, cycleInputs: [restart.inputs], choices: [] };
}

/**
 * The folding of Baumgartner, Tripp, Aziz, Singhal and Andersen: one new cycle is `stride` old ones, and the run
 * starts after any number of them below that. It holds for any circuit, and sheds registers where that is c-slow.
 */
function fold({ aig: source, targets }: Miter, stride: number): Reshaped {
  const restart = new Restart(source);
  const { aig } = restart;
  const stumpInputs = Array.from({ length: stride - 1 }, () => restart.newInputs());
  const choices = stumpInputs.map(() => aig.addInput());
  let start = initialState(source);
  for (const [cycle, inputs] of stumpInputs.entries()) {
    const { next } = restart.cycle(inputs, start);
    start = start.map((literal, index) => aig.mux(choices[cycle], literal, next[index]));
  }

  const registers = start.map((literal) => restart.addRegister(literal));
  const cycleInputs = Array.from({ length: stride + 1 }, (_, t) =>
    t === 0 ? restart.inputs : restart.newInputs(),
  );
  const { state } = restart.run(
    cycleInputs.slice(0, stride),
    registers.map(({ output }) => output),
  );
  registers.forEach(({ stored }, index) => aig.setNext(stored, state[index]));
  // Targets are read at the end of the stride, where a pipeline no longer depends on its registers.
  const [first, last] = [restart.cycle(restart.inputs, start), restart.cycle(cycleInputs[stride], state)];
  const newTargets = targets.map((target) =>
    restart.withStump(mapped(last.map, target), target, [first.map]),
  );
  return { aig, targets: newTargets, stumpInputs, cycleInputs, choices };
}

/** One new cycle is `stride` old ones, and a target fails if it does in any of them. */
function unfold({ aig: source, targets }: Miter, stride: number): Reshaped {
  const restart = new Restart(source);
  const { aig } = restart;
  const cycleInputs = Array.from({ length: stride }, (_, t) =>
    t === 0 ? restart.inputs : restart.newInputs(),
  );
  const registers = source.registers.map(() => aig.addRegister());
  const { maps, state } = restart.run(cycleInputs, registers);
  registers.forEach((register, index) => aig.setNext(register, state[index]));
  const newTargets = targets.map((target) => aig.any(maps.map((map) => mapped(map, target))));
  return { aig, targets: newTargets, stumpInputs: [], cycleInputs, choices: [] };
}

/** Reorders each tree of AND gates that reads several registers so that these meet first. */
function regroup({ aig: source, targets }: Miter): Reshaped {
  const readers = new Int32Array(source.size);
  const gates = [...readers.keys()].filter((node) => source.isGate(node));
  const fanins = (gate: number): Literal[] => [source.left[gate], source.right[gate]];
  // A complemented edge ends a tree just as a second reader does.
  for (const literal of gates.flatMap(fanins)) readers[nodeOf(literal)] += 1 + (literal & 1);
  for (const literal of [...source.nexts, ...targets]) readers[nodeOf(literal)] += 2;
  const isInner = (node: number): boolean => source.isGate(node) && readers[node] === 1;

  const aig = new Aig();
  const map = new Int32Array(source.size);
  for (const node of source.inputs) map[node] = aig.addInput();
  for (const node of source.registers) map[node] = aig.addRegister();
  for (const gate of gates) {
    const tree = fanins(gate);
    for (const literal of isInner(gate) ? [] : tree)
      if (isInner(nodeOf(literal))) tree.push(...fanins(nodeOf(literal)));
    const registers = tree.filter((literal) => source.isRegister(nodeOf(literal)));
    const others = tree.filter((literal) => !source.isRegister(nodeOf(literal)) && !isInner(nodeOf(literal)));
    const leaves = registers.length > 1 ? [...registers, ...others] : fanins(gate);
    map[gate] = aig.all(leaves.map((literal) => mapped(map, literal)));
  }
  for (const node of source.registers) aig.setNext(map[node], mapped(map, source.nextOf(node)));
  const cycleInputs = [source.inputs.map((node) => map[node])];
  return {
    aig,
    targets: targets.map((target) => mapped(map, target)),
    stumpInputs: [],
    cycleInputs,
    choices: [],
  };
}
