// Baumgartner, Tripp, Aziz, Singhal and Andersen, "An Abstraction Algorithm for the Verification of Generalized
// C-Slow Designs".
import { nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { liftFolding } from './reductions/lifts.ts';
import { reducingEngine } from './reductions/reduction.ts';

const LONGEST_STRIDE = 64;

/** Keeps one of the c layers of registers of a c-slow circuit, and none of a pipeline without feedback. */
export const fold = reducingEngine('fold', (reduction) => {
  const { aig } = reduction.problem;
  const depth = pipelineDepth(aig);
  const stride = depth ?? slowness(aig);
  if (stride < (depth === undefined ? 2 : 1) || stride > LONGEST_STRIDE) return false;
  reduction.context.budget.spend(4 * stride * aig.size);
  return reduction.ifSmaller(() => reduction.reshape({ kind: 'fold', stride }, liftFolding));
});

/** The most registers on any path. Undefined if there is a loop, or a path too long to fold. */
function pipelineDepth(aig: Aig): number | undefined {
  const depths = new Int32Array(aig.size);
  for (let depth = 0; depth <= LONGEST_STRIDE; depth++) {
    const nextDepths = aig.nexts.map((next) => depths[nodeOf(next)] + 1);
    if (!nextDepths.includes(depth + 1)) return depth;
    aig.registers.forEach((register, index) => (depths[register] = nextDepths[index]));
    for (let gate = 1; gate < aig.size; gate++) {
      if (aig.isGate(gate))
        depths[gate] = Math.max(depths[nodeOf(aig.left[gate])], depths[nodeOf(aig.right[gate])]);
    }
  }
  return undefined;
}

/**
 * The largest c such that signals can be coloured modulo c, with each register one colour after what it loads.
 * Logic on inputs alone has no colour, since the fold copies it for each cycle.
 */
export function slowness(aig: Aig): number {
  const neighbours = new Map<number, [node: number, delay: number][]>();
  for (const register of aig.registers) neighbours.set(register, []);
  const link = (fanin: Literal, node: number, delay: number): void => {
    if (!neighbours.has(nodeOf(fanin))) return;
    if (!neighbours.has(node)) neighbours.set(node, []);
    neighbours.get(nodeOf(fanin))?.push([node, delay]);
    neighbours.get(node)?.push([nodeOf(fanin), -delay]);
  };
  for (let gate = 1; gate < aig.size; gate++) {
    if (aig.isGate(gate)) for (const fanin of [aig.left[gate], aig.right[gate]]) link(fanin, gate, 0);
  }
  for (const register of aig.registers) link(aig.nextOf(register), register, 1);

  const colours = new Int32Array(aig.size);
  const isColoured = new Uint8Array(aig.size);
  let c = 0;
  for (const seed of aig.registers) {
    if (isColoured[seed]) continue;
    isColoured[seed] = 1;
    const queue = [seed];
    for (const node of queue) {
      for (const [other, delay] of neighbours.get(node) ?? []) {
        if (isColoured[other]) c = gcd(c, Math.abs(colours[node] + delay - colours[other]));
        else {
          isColoured[other] = 1;
          colours[other] = colours[node] + delay;
          queue.push(other);
        }
      }
    }
  }
  return c;
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
