import { literalOf, mapped, NO_LITERAL, nodeOf, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { MergeListener, Merges } from '../../logic/aig/unroll.ts';

const NONE = -1;

/**
 * Like `copyFrame`, for the first frame of an induction step, where the registers are free.
 *
 * A retimed register equals a gate of the other circuit. As a hypothesis, that would have to be solved for in
 * every query; here the register is replaced by the gate, so that it holds by construction (van Eijk's functional
 * dependencies). Each class takes the literal of the first member that can be computed, and a register becomes
 * its variable in `freeState` only if its class has no gate, or has none that can be computed without it.
 */
export function copyFirstFrame(
  source: Aig,
  frames: Aig,
  inputs: readonly Literal[],
  freeState: readonly Literal[],
  merges: Merges,
  onMerge: MergeListener,
): Int32Array {
  const { left, right, registers, size } = source;
  /** By leader. */
  const map = new Int32Array(size).fill(NO_LITERAL);
  // By leader, a list of the gates that wait for its class.
  const firstWaiting = new Int32Array(size).fill(NONE);
  const nextWaiting = new Int32Array(size);
  const awaitedBy = new Int32Array(size);
  /** By leader: the first gate of its class, or 0. */
  const firstGates = new Int32Array(size);
  const ready: number[] = [];

  const define = (leader: number, literal: Literal): void => {
    map[leader] = literal;
    for (let gate = firstWaiting[leader]; gate !== NONE; gate = nextWaiting[gate]) ready.push(gate);
  };
  const compute = (gate: number): void => {
    const a = mapped(merges, left[gate]);
    const b = mapped(merges, right[gate]);
    const awaited = map[nodeOf(a)] < 0 ? nodeOf(a) : map[nodeOf(b)] < 0 ? nodeOf(b) : NONE;
    if (awaited !== NONE) {
      nextWaiting[gate] = firstWaiting[awaited];
      firstWaiting[awaited] = gate;
      awaitedBy[gate] = awaited;
      return;
    }
    const own = frames.and(mapped(map, a), mapped(map, b));
    if (map[nodeOf(merges[gate])] < 0) define(nodeOf(merges[gate]), own ^ (merges[gate] & 1));
    else onMerge(gate, own, mapped(map, merges[gate]));
  };
  const computeReady = (): void => {
    for (let i = 0; i < ready.length; i++) compute(ready[i]);
    ready.length = 0;
  };
  const setFree = (register: number): void => {
    define(register, freeState[source.indexOf(register)]);
    computeReady();
  };
  /** Follows what the class of `leader` waits for until it comes round, and then on to a register. */
  const registerOnCycle = (leader: number): number => {
    const visited = new Set<number>();
    for (; !visited.has(leader); leader = awaitedBy[firstGates[leader]]) visited.add(leader);
    while (!source.isRegister(leader)) leader = awaitedBy[firstGates[leader]];
    return leader;
  };

  map[0] = ZERO;
  source.inputs.forEach((node, index) => (map[node] = inputs[index]));
  for (let node = size - 1; node > 0; node--) if (left[node] >= 0) firstGates[nodeOf(merges[node])] = node;
  const leaders = registers.filter((register) => merges[register] === literalOf(register));
  for (const register of leaders) if (firstGates[register] === 0) setFree(register);
  for (let node = 1; node < size; node++) {
    if (left[node] >= 0) compute(node);
    if (ready.length > 0) computeReady();
  }
  for (const register of leaders) while (map[register] < 0) setFree(registerOnCycle(register));
  for (let node = 1; node < size; node++) map[node] = mapped(map, merges[node]);
  return map;
}
