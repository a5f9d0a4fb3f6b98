// Between a product machine and the miter that starts after its start-up: traces, and the words of the claim.
import { nodeOf } from '../logic/aig/aig.ts';
import type { Aig, Literal } from '../logic/aig/aig.ts';
import type { Stimulus } from './engine.ts';
import { listed } from './model/pairing.ts';
import type { Product } from './model/product.ts';
import { afterStartUp } from './model/start-up.ts';
import type { StartUp } from './model/start-up.ts';

/** A run of a product machine. */
export interface Run {
  stimulus: Stimulus;
  /** By register of its graph: 1 where it powers up unlike its initial value, or unlike 0 if it has none. */
  flipped: Uint8Array;
}

/** The value of a constant or an input of `aig` in one cycle of a stimulus. */
export function inputValue(aig: Aig, values: Uint8Array, literal: Literal): number {
  return (nodeOf(literal) === 0 ? 0 : values[aig.indexOf(nodeOf(literal))]) ^ (literal & 1);
}

/** The run from power-up that a stimulus for `problemOf(product)` stands for. */
export function runOf({ aig, targets, startUp }: Product, stimulus: Stimulus): Run {
  if (!startUp) return { stimulus, flipped: new Uint8Array(aig.registers.length) };
  const started = afterStartUp(aig, targets, startUp);
  const chosen = (literals: Literal[]): Uint8Array =>
    Uint8Array.from(literals, (literal) => inputValue(started.aig, stimulus[0], literal));
  return {
    stimulus: [
      ...started.prefix.map(chosen),
      ...stimulus.map((values) => values.slice(0, aig.inputs.length)),
    ],
    flipped: chosen(started.powerUp),
  };
}

/** What is known from power-up, once the first `safeCycles` after the start-up are known to be safe. */
export const safeFromPowerUp = ({ startUp }: Product, safeCycles: number): number =>
  safeCycles > 0 ? safeCycles + (startUp?.held.length ?? 0) : 0;

const cyclesInWords = (count: number): string => (count === 1 ? '1 cycle' : `${count} cycles`);

/** The cycles in which outputs are compared, as the end of "in every cycle". */
export function comparedCycles(startUp: StartUp | undefined): string {
  const cycles = startUp?.cycles ?? [];
  const resetCycles = cycles.findLastIndex((values) => values.length > 0) + 1;
  const freeCycles = cycles.length - resetCycles;
  if (cycles.length === 0) return 'from power-up';
  if (resetCycles === 0) return `after the first ${cyclesInWords(freeCycles)}`;
  return `after the reset sequence of ${cyclesInWords(resetCycles)}${freeCycles > 0 ? ` and ${freeCycles} more` : ''}`;
}

const LISTED_STEPS = 8;

/** What a claim with a start-up rests on, and what it leaves out. */
export function startUpAssumptions({ points, clocking }: Product, startUp: StartUp | undefined): string[] {
  if (!startUp || startUp.cycles.length === 0) return [];
  const steps: { held: string; count: number }[] = [];
  for (const values of startUp.cycles) {
    const held = listed(values.map(([name, bit]) => `${name}=${bit}`)) || 'any inputs';
    if (steps.at(-1)?.held === held) steps[steps.length - 1].count++;
    else steps.push({ held, count: 1 });
  }
  const shown = steps.slice(0, LISTED_STEPS).map(({ held, count }) => `${held} for ${cyclesInWords(count)}`);
  const sentences = [
    `This is weaker than equivalence from power-up: outputs may differ before cycle ${startUp.cycles.length}.`,
    `The run begins with ${shown.join(', then ')}${steps.length > LISTED_STEPS ? ', and so on' : ''}.`,
  ];
  if (clocking.domains.some(({ tick, isDerived }) => !isDerived && nodeOf(tick) !== 0))
    sentences.push('In each of those cycles every clock edge comes, except those of clocks made by logic.');
  if (points.some(({ kind }) => kind !== 'output'))
    sentences.push('Pins of boxes and clocks made by logic are compared in those cycles too.');
  return sentences;
}

/** The registers that a run has power up at 1, for its report. */
export function describePowerUp({ aig, sides, startUp }: Product, { flipped }: Run): string[] {
  if (!startUp?.unknown.size) return [];
  const lists = sides.flatMap(({ netlist, registers }, side) => {
    const ones = registers.filter(({ state }) => flipped[aig.indexOf(nodeOf(state))]);
    const names = listed(ones.map(({ node }) => netlist.nameOf(node)));
    return ones.length > 0 ? [`${names} in the ${side === 0 ? 'first' : 'second'} netlist`] : [];
  });
  const exceptions = lists.length > 0 ? `, except ${lists.join(' and ')}` : '';
  return [`In this run the registers with no defined initial value power up at 0${exceptions}.`];
}
