import type { SolverFactory } from '../../logic/sat/solver.ts';
import { Sampler } from '../../support/sampler.ts';
import { controlsIntoLogic } from './controls.ts';
import { bypassGlobalBuffer, copyDriver, shareDriver } from './copy.ts';
import type { Move } from './move.ts';
import { plannedRetiming } from './planned-retiming.ts';
import { restructure, swapPins } from './restructure.ts';
import { retimeBackward, retimeForward } from './retime.ts';

/** The moves that closure may make, each with its share of the tries. */
export function repertoire(isRetimingOnly: boolean, newSolver: SolverFactory): Sampler<Move> {
  const retiming: [Move, number][] = [
    [retimeForward, 6],
    [retimeBackward, 4],
    [plannedRetiming(newSolver), 0.1],
  ];
  const others: [Move, number][] = [
    [restructure, 10],
    [swapPins, 3],
    [copyDriver, 3],
    [shareDriver, 2],
    [controlsIntoLogic, 3],
    [bypassGlobalBuffer, 2],
  ];
  const shares = new Map(isRetimingOnly ? retiming : [...retiming, ...others]);
  return new Sampler(shares.keys(), (move) => shares.get(move) ?? 0);
}
