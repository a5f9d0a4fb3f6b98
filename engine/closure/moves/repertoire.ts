import type { SolverFactory } from '../../logic/sat/solver.ts';
import { Sampler } from '../../support/sampler.ts';
import { controlsIntoLogic } from './controls.ts';
import { bypassGlobalBuffer, copyDriver, shareDriver } from './copy.ts';
import type { Move } from './move.ts';
import { plannedRetiming } from './planned-retiming.ts';
import { placePins, restructure, swapPins } from './restructure.ts';
import { resubstitute } from './resubstitute.ts';
import { retimeBackward, retimeForward } from './retime.ts';

export type MoveKinds = 'pin swaps' | 'placement' | 'retiming' | 'all';

export interface Repertoire {
  relocates: boolean;
  /** The changes to the logic, each with its share of the tries. */
  logic: Sampler<Move>;
}

/** With `isRetimingOnly`, the logic changes only by retiming, which incremental placement follows, down to LUT pins. */
export function repertoire(kinds: MoveKinds, isRetimingOnly: boolean, newSolver: SolverFactory): Repertoire {
  const retiming: [Move, number][] = [
    [retimeForward, 6],
    [retimeBackward, 4],
    [plannedRetiming(newSolver), 0.1],
  ];
  const others: [Move, number][] = [
    [restructure, 10],
    [resubstitute, 5],
    [swapPins, 3],
    [copyDriver, 3],
    [shareDriver, 2],
    [controlsIntoLogic, 3],
    [bypassGlobalBuffer, 2],
  ];
  const allowed = retiming.concat(isRetimingOnly ? [[placePins, 3]] : others);
  const swaps = allowed.filter(([move]) => move === swapPins);
  const shares = new Map({ 'pin swaps': swaps, placement: [], retiming, all: allowed }[kinds]);
  return {
    relocates: kinds === 'placement' || kinds === 'all',
    logic: new Sampler(shares.keys(), (move) => shares.get(move) ?? 0),
  };
}
