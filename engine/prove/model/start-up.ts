// The weaker claims: registers that power up at random, and outputs that count only after a reset.
import { mapped, nodeOf, ONE, ZERO } from '../../logic/aig/aig.ts';
import type { Aig, Literal } from '../../logic/aig/aig.ts';
import { reduce } from '../../logic/aig/reduce.ts';
import type { Bit } from '../../netlist/logic-function.ts';
import { InputError } from '../../support/errors.ts';
import type { Clocking } from './clocks.ts';
import { listed } from './pairing.ts';
import { Restart } from './restart.ts';
import type { Side } from './side.ts';

export const MOST_START_UP_CYCLES = 4096;

/** What happens before outputs are compared. */
export interface StartUp {
  /** A register with no defined initial value may hold anything, whatever the other netlist's registers hold. */
  unknownInit: boolean;
  /** For each cycle in which outputs are not compared, the inputs that are held. The others may be anything. */
  cycles: [input: string, value: Bit][][];
}

/** A start-up in the literals of a product machine. */
export interface StartUpModel {
  /** The nodes of the registers that may hold anything. */
  unknown: Set<number>;
  /** By cycle: the constants that inputs take, by node. */
  held: Map<number, Literal>[];
  /** By target: whether it is compared during the start-up too. */
  isAlwaysCompared: boolean[];
}

interface ProductParts {
  sides: readonly Side[];
  freeSignals: readonly { name: string; role: string; literal: Literal }[];
  clocking: Clocking;
  points: readonly { kind: string }[];
}

export function modelStartUp(
  { unknownInit, cycles }: StartUp,
  { sides, freeSignals, clocking, points }: ProductParts,
): StartUpModel {
  const ports = new Map(
    freeSignals.filter(({ role }) => role === 'input').map(({ name, literal }) => [name, nodeOf(literal)]),
  );
  const portNamed = (name: string, cycle: number): number => {
    const port = ports.get(name);
    if (port !== undefined) return port;
    const where = { place: `cycle ${cycle} of the reset sequence` };
    throw new InputError(where, `there is no input "${name}"`, `Choose from ${listed([...ports.keys()])}`);
  };
  // A reset needs its clocks to run. One that logic makes may be gated off just then, so it stays free.
  const ticks = clocking.domains
    .filter(({ isDerived }) => !isDerived)
    .map(({ tick }): [number, Literal] => [nodeOf(tick), ONE]);
  const undefinedStates = sides
    .flatMap((side) => side.registers)
    .filter(({ initial }) => unknownInit && initial === 'x');
  return {
    unknown: new Set(undefinedStates.map(({ state }) => nodeOf(state))),
    held: cycles.map(
      (values, cycle) =>
        new Map([...ticks, ...values.map(([name, bit]): [number, Literal] => [portNamed(name, cycle), bit])]),
    ),
    // Paired boxes share their outputs, and like clocks their tick. That is right only if they have never differed.
    isAlwaysCompared: points.map(({ kind }) => kind !== 'output'),
  };
}

export interface Started {
  aig: Aig;
  targets: Literal[];
  /** By old node: its literal, or a negative one. For a register that is its output, and `stored` has the register itself. */
  map: Int32Array;
  stored: Literal[];
  /** What each old register powers up with, and each old input is in each cycle of the start-up. */
  powerUp: Literal[];
  prefix: Literal[][];
}

/** The miter whose cycle 0 is the first cycle after the start-up, from any state that this can end in. */
export function afterStartUp(
  source: Aig,
  targets: readonly Literal[],
  { unknown, held, isAlwaysCompared }: StartUpModel,
): Started {
  const restart = new Restart(source);
  const { aig } = restart;
  const powerUp = source.registers.map((node) => (unknown.has(node) ? aig.addInput() : ZERO));
  const prefix = held.map((values) => source.inputs.map((node) => values.get(node) ?? aig.addInput()));
  const { maps: stump, state } = restart.run(prefix, powerUp);
  const registers = state.map((start) => restart.addRegister(start));
  const { map, next } = restart.cycle(
    restart.inputs,
    registers.map(({ output }) => output),
  );
  const stored = registers.map((register) => register.stored);
  stored.forEach((register, index) => aig.setNext(register, next[index]));
  const newTargets = targets.map((target, index) =>
    restart.withStump(mapped(map, target), target, isAlwaysCompared[index] ? stump : []),
  );
  // A reset leaves most of the stump unread.
  const reduced = reduce(aig, newTargets);
  const move = (literal: Literal): Literal => mapped(reduced.map, literal);
  return {
    aig: reduced.aig,
    targets: newTargets.map(move),
    map: map.map(move),
    stored: stored.map(move),
    powerUp: powerUp.map(move),
    prefix: prefix.map((inputs) => inputs.map(move)),
  };
}
