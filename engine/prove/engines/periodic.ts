// Stoffel, "Formal Verification of Sequential Circuits Using Reasoning Techniques".
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import type { Budget } from '../budget.ts';
import { liftRetiming, liftUnfolding } from './reductions/lifts.ts';
import { reducingEngine } from './reductions/reduction.ts';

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
 * The lead goes into a stump and a whole period into one cycle, so that each phase has signals of its own to match.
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
