import { InputError } from '../support/errors.ts';
import type { Engine, Turn } from './engine.ts';
import { bmc } from './engines/bmc.ts';
import { registers, signals, t1, t2, ts, tst } from './engines/correspondence.ts';
import { distinguish } from './engines/distinguish.ts';
import { codes, lags } from './engines/extensions.ts';
import { implications, unique } from './engines/invariants.ts';
import { moves } from './engines/moves.ts';
import { names } from './engines/names.ts';
import { pdr } from './engines/pdr.ts';
import { fold, periodic } from './engines/phases.ts';
import { hash, retime, share } from './engines/retime.ts';
import { simulation } from './engines/simulation.ts';

/** Every engine that `--engine` can choose. */
export const ENGINES: readonly Engine[] = [
  simulation,
  bmc,
  moves,
  names,
  registers,
  signals,
  lags,
  codes,
  t1,
  t2,
  ts,
  tst,
  pdr,
  unique,
  implications,
  periodic,
  distinguish,
  hash,
  share,
  retime,
  fold,
];

const DEFAULT_SCHEDULE: readonly Turn[] = [
  { engine: moves, share: 48, isAllOrNothing: true },
  { engine: names, share: 24, isAllOrNothing: true },
  { engine: simulation, share: 1 },
  { engine: signals, share: 16 },
  { engine: retime, share: 12, isAllOrNothing: true, lastPass: 1 },
  { engine: codes, share: 12, isAllOrNothing: true },
  { engine: bmc, share: 2 },
  { engine: lags, share: 16, isAllOrNothing: true },
  // These three are cheap where they fit, so they come before the engines that can use up any budget.
  { engine: fold, share: 2, isAllOrNothing: true },
  { engine: periodic, share: 4, isAllOrNothing: true },
  { engine: implications, share: 4 },
  { engine: signals, share: 8, isAllOrNothing: true, firstPass: 1 },
  { engine: lags, share: 8, firstPass: 1 },
  { engine: pdr, share: 16, firstPass: 1 },
];

const refutes = ({ engine }: Turn): boolean => engine === simulation || engine === bmc;

/** The default schedule in two halves, for two threads. The first pass is whole, since most pairs need no more. */
const HALVES = {
  proof: DEFAULT_SCHEDULE.map((turn) => (refutes(turn) ? { ...turn, lastPass: 0 } : turn)),
  refutation: DEFAULT_SCHEDULE.filter(refutes),
};
export type Half = keyof typeof HALVES;

const LONE_SHARE = 24;

/** The default schedule or one half of it, or else the chosen engines alone: `signals`, or `signals,bmc`. */
export function scheduleFor(choice: string | undefined, half?: Half): readonly Turn[] {
  if (choice === undefined) return half ? HALVES[half] : DEFAULT_SCHEDULE;
  return choice.split(',').flatMap((name) => {
    const engine = ENGINES.find((candidate) => candidate.name === name.trim().toLowerCase());
    if (engine === undefined) {
      const known = ENGINES.map((candidate) => candidate.name).join(', ');
      throw new InputError({ place: '--engine' }, `there is no engine "${name}"`, `Choose from ${known}`);
    }
    const turns = DEFAULT_SCHEDULE.filter((turn) => turn.engine === engine);
    return turns.length > 0
      ? turns.map((turn) => ({ ...turn, share: LONE_SHARE, lastPass: undefined }))
      : [{ engine, share: LONE_SHARE }];
  });
}
