import type { SolverFactory } from '../../logic/sat/solver.ts';
import { present } from '../../support/errors.ts';
import { evaluateLags } from '../apply/apply-lags.ts';
import type { Evaluation } from '../apply/apply-lags.ts';
import type { Retiming } from '../graph/retiming.ts';
import type { Conflict, Lags } from '../problem.ts';
import { PeriodSearch } from './meet-period.ts';
import { optimiseLags } from './optimise.ts';
import type { Objective } from './optimise.ts';

export interface Plan {
  /** Ready for `rewrite`; undefined if the period cannot be met. */
  realisation?: Evaluation;
  /** The conflicts of values that were avoided at some cost or, without a realisation, that forbid the period. */
  conflicts: Conflict[];
}

/**
 * The best lags that meet a period and have initial values. On a conflict it forbids a crossing of the
 * unsatisfiable core and searches again, as Even, Spillinger and Stok do. It never forbids one that the
 * period needs, so it fails only if every retiming for the period has a conflict.
 */
export function planPeriod(
  retiming: Retiming,
  periodPs: number,
  objective: Objective,
  newSolver: SolverFactory,
): Plan {
  const { graph, bounds } = retiming;
  retiming.bounds = bounds.copy();
  try {
    const start = meetBackwardFirst(retiming, periodPs, objective) ?? meetForwardFirst(retiming, periodPs);
    if (!start) return { conflicts: [] };
    const avoided: Conflict[] = [];
    for (let needed: Lags | undefined; ;) {
      optimiseLags(retiming, objective, periodPs);
      const lags = retiming.lags.slice();
      const realisation = evaluateLags(graph, lags, newSolver);
      // A split costs a register, and no move.
      const splits = objective === 'registers' ? realisation.splits : [];
      if (realisation.conflicts.length + splits.length === 0) return { realisation, conflicts: avoided };

      const least = (needed ??= meetForwardFirst(retiming, periodPs) ?? start);
      const avoidableOf = ({ crossings }: Conflict) => crossings.find(({ gate, lag }) => lag > least[gate]);
      const forced = realisation.conflicts.filter((conflict) => !avoidableOf(conflict));
      if (forced.length > 0) return { conflicts: forced };
      const avoidable = [...realisation.conflicts, ...splits.filter(avoidableOf)];
      retiming.setLags(lags);
      if (avoidable.length === 0) return { realisation, conflicts: [...avoided, ...splits] };
      for (const conflict of avoidable) {
        avoided.push(conflict);
        retiming.bounds.forbid(present(avoidableOf(conflict), 'an avoidable crossing'));
      }
      retreat(retiming, periodPs, least);
    }
  } finally {
    retiming.bounds = bounds;
  }
}

/** The fewest moves take no gate further back than it goes here, so for that objective this sets the bounds too. */
function meetBackwardFirst(retiming: Retiming, periodPs: number, objective: Objective): Lags | undefined {
  retiming.setLags();
  const search = new PeriodSearch(retiming);
  if (!search.push(periodPs, 'backward')) return undefined;
  const furthest = retiming.lags.slice();
  if (!retiming.meets(periodPs) && !search.meet(periodPs, ['forward'])) return undefined;
  if (objective === 'moves') retiming.bounds.reach.backward.set(furthest);
  return retiming.lags.slice();
}

/** Reversed retiming. Every retiming that meets the period makes all the backward moves that this one does. */
function meetForwardFirst(retiming: Retiming, periodPs: number): Lags | undefined {
  retiming.setLags();
  return new PeriodSearch(retiming).meet(periodPs, ['forward', 'backward'])
    ? retiming.lags.slice()
    : undefined;
}

/** Brings the lags within their new bounds, as near to where they were as the period allows. */
function retreat(retiming: Retiming, periodPs: number, fallback: Lags): void {
  const { backward } = retiming.bounds.reach;
  retiming.setLags(retiming.lags.map((lag, vertex) => Math.min(lag, backward[vertex])));
  if (!new PeriodSearch(retiming).meet(periodPs, ['forward', 'backward'])) retiming.setLags(fallback);
}
