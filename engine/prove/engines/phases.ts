// Reductions that make one cycle of several.
import { nodeOf } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { Budget } from '../budget.ts';
import type { Reshaped } from '../certificate/reshape.ts';
import type { Stimulus } from '../engine.ts';
import { inputValue } from '../start-up.ts';
import { liftRetiming, reducingEngine } from './reduction.ts';

const LONGEST_STRIDE = 64;

/**
 * Keeps one of the c layers of registers of a c-slow circuit, and none of a pipeline without feedback (Baumgartner,
 * Tripp, Aziz, Singhal and Andersen, "An Abstraction Algorithm for the Verification of Generalized C-Slow Designs").
 */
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

const MOST_TERNARY_CYCLES = 512;
const MOST_PHASES = 16;
const MOST_NODES = 1e6;

/** The cycles of every run fall into `lead` phases that come once, and then `period` phases that repeat. */
interface Rhythm {
  lead: number;
  period: number;
}

/**
 * For signals that agree only in some phases of a divider or a time slot, or only once the first cycles are over.
 * The lead goes into a stump and a whole period into one cycle, so that each phase has signals of its own to match
 * (Stoffel, "Formal Verification of Sequential Circuits Using Reasoning Techniques").
 */
export const periodic = reducingEngine('periodic', (reduction) => {
  const { aig } = reduction.problem;
  const { budget } = reduction.context;
  const most = Math.max(1, Math.min(MOST_PHASES, Math.floor(MOST_NODES / aig.size)));
  const rhythm = rhythmOf(aig, budget);
  const lead = Math.min(rhythm.lead, most);
  let stride = most;
  while (rhythm.period % stride !== 0) stride--;
  budget.spend(4 * (lead + stride) * aig.size);
  if (lead > 0) {
    const leads = new Array<number>(aig.size).fill(lead);
    reduction.reshape({ kind: 'retime', leads, targetLead: lead }, liftRetiming(aig, leads, lead));
  }
  if (stride > 1) reduction.reshape({ kind: 'unfold', stride }, liftUnfolding);
  return lead > 0 || stride > 1;
});

// Three-valued logic, in which a value is the set of the bits that it may be.
const [LOW, HIGH, UNKNOWN] = [1, 2, 3];
const INVERSES = [0, HIGH, LOW, UNKNOWN];

/** Simulates with unknown inputs until the state repeats. A long counter never does, but its low bits are a guess. */
function rhythmOf(aig: Aig, budget: Budget): Rhythm {
  const values = new Uint8Array(aig.size).fill(LOW);
  for (const input of aig.inputs) values[input] = UNKNOWN;
  const valueOf = (literal: Literal): number =>
    literal & 1 ? INVERSES[values[literal >> 1]] : values[literal >> 1];
  const firstCycles = new Map<string, number>();
  for (let cycle = 0; cycle < MOST_TERNARY_CYCLES; cycle++) {
    budget.spend(aig.size);
    const state = aig.registers.map((register) => values[register]).join('');
    const lead = firstCycles.get(state);
    if (lead !== undefined) return { lead, period: cycle - lead };
    firstCycles.set(state, cycle);
    for (let gate = 1; gate < aig.size; gate++) {
      if (!aig.isGate(gate)) continue;
      const [a, b] = [valueOf(aig.left[gate]), valueOf(aig.right[gate])];
      values[gate] = (a & b & HIGH) | ((a | b) & LOW);
    }
    aig.nexts.map(valueOf).forEach((value, index) => (values[aig.registers[index]] = value));
  }
  return { lead: 0, period: MOST_TERNARY_CYCLES };
}

const chosen = (aig: Aig, values: Uint8Array, inputs: readonly Literal[]): Uint8Array =>
  Uint8Array.from(inputs, (input) => inputValue(aig, values, input));

function liftUnfolding(stimulus: Stimulus, { aig, cycleInputs }: Reshaped): Stimulus {
  return stimulus.flatMap((values) => cycleInputs.map((inputs) => chosen(aig, values, inputs)));
}

function liftFolding(stimulus: Stimulus, { aig, stumpInputs, cycleInputs, choices }: Reshaped): Stimulus {
  const prefix = stumpInputs.filter((_, cycle) => inputValue(aig, stimulus[0], choices[cycle]));
  // The inputs at the end of a stride only feed the targets, and so matter only in the last one.
  const strides = stimulus.flatMap((values, step) =>
    cycleInputs
      .slice(0, step + 1 < stimulus.length ? -1 : undefined)
      .map((inputs) => chosen(aig, values, inputs)),
  );
  return [...prefix.map((inputs) => chosen(aig, stimulus[0], inputs)), ...strides];
}
