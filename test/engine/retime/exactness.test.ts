import { expect, test } from 'vitest';
import { uniformDelays } from '../../../engine/arch/generic/unit-delays.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { Kind } from '../../../engine/netlist/types.ts';
import { evaluateLags } from '../../../engine/retime/apply/apply-lags.ts';
import { rewrite } from '../../../engine/retime/apply/rewrite.ts';
import { periodBound } from '../../../engine/retime/bound/period-bound.ts';
import { Retiming } from '../../../engine/retime/graph/retiming.ts';
import { pointOf, traceCurve } from '../../../engine/retime/solve/curve.ts';
import { planPeriod } from '../../../engine/retime/solve/plan.ts';
import { Random } from '../../../engine/support/random.ts';
import { firstDifference } from '../../support/exhaustive.ts';
import { allRetimings, best } from './brute-force.ts';
import { randomGraph, registerCount } from './circuits.ts';

const newSolver = await loadSolver();
const SEEDS = Number(process.env.SEEDS ?? 100);
/** No chain between the ports has more registers, so no lag is larger. */
const REACH = 14;

function* cases(options = {}) {
  for (let seed = 0; seed < SEEDS; seed++) {
    const netlist = randomGraph(seed, options);
    const random = new Random(seed);
    const delays = uniformDelays(netlist);
    const gates = netlist.nodesOfKind(Kind.Gate);
    const isUnit = seed % 2 === 0;
    for (const gate of isUnit ? [] : gates)
      netlist
        .fanins(gate)
        .forEach((_, pin) => (delays.cellPs[netlist.faninEdge(gate, pin)] = 100 + random.below(900)));
    const groups = seed % 5 === 4 ? [gates.slice(2, 4)] : [];
    const all = allRetimings(netlist, delays, REACH, groups);
    const periods = [...new Set(all.map(({ period }) => period))].sort((a, b) => a - b);
    yield { label: `seed ${seed}`, problem: { netlist, delays, groups }, all, periods, isUnit };
  }
}

const CASES = [...cases()];
const meeting = (all, limit) => all.filter(({ period }) => period <= limit);

test('the curve ends at the least period, and the bound lies at or below it', () => {
  for (const { label, problem, periods, isUnit } of CASES) {
    const retiming = new Retiming(problem);
    for (const directions of [
      ['forward', 'backward'],
      ['backward', 'forward'],
    ])
      expect(traceCurve(retiming, directions).points.at(-1).periodPs, label).toBe(periods[0]);
    const bound = periodBound(retiming);
    expect(bound.periodPs, label).toBeLessThanOrEqual(periods[0]);
    if (isUnit && problem.groups.length === 0) expect(Math.ceil(bound.periodPs), label).toBe(periods[0]);
    expect(bound.edges.reduce((sum, edge) => sum + problem.delays.edgePs(edge), 0)).toBe(bound.delayPs);
  }
});

test('each point of a one-way curve has the fewest moves that way', () => {
  for (const { label, problem, all } of CASES) {
    for (const direction of ['forward', 'backward']) {
      const oneWay = all.filter(({ moves, backward }) => backward === (direction === 'forward' ? 0 : moves));
      const curve = traceCurve(new Retiming(problem), [direction]);
      expect(curve.points.at(-1).periodPs, label).toBe(best(oneWay, 'period').period);
      curve.points.forEach(({ periodPs, moves, registers }, point) => {
        const least = best(meeting(oneWay, periodPs), 'moves');
        expect({ moves, registers, lags: curve.lagsAt(point) }, label).toEqual({
          moves: least.moves,
          registers: least.registers,
          lags: least.lags,
        });
      });
    }
  }
});

test.each([
  ['moves', 'registers'],
  ['registers', 'moves'],
])('for every period, the %s and then the %s are those of brute force', (first, second) => {
  for (const { label, problem, all, periods } of CASES) {
    expect(planPeriod(new Retiming(problem), periods[0] - 0.5, first, newSolver).realisation).toBeUndefined();
    for (const limit of periods.slice(0, 4)) {
      const netlist = problem.netlist.clone();
      const retiming = new Retiming({ ...problem, netlist });
      const { realisation } = planPeriod(retiming, limit, first, newSolver);
      const { moves, registers, backward } = best(meeting(all, limit), first, second, 'backward');
      expect(pointOf(retiming), label).toMatchObject({ moves, registers });
      expect(retiming.periodPs(), label).toBeLessThanOrEqual(limit);
      expect(realisation.backward.count, label).toBe(backward);
      rewrite(realisation);
      expect(registerCount(netlist), label).toBe(registers);
    }
  }
});

test('under a hold time, the registers are the fewest of brute force', () => {
  let constrained = 0;
  for (const { label, problem, all, periods } of cases({ maxDepth: 1 })) {
    const holdPs = all.find(({ moves }) => moves === 0).shortest;
    if (holdPs === 0 || holdPs === Infinity) continue;
    for (const limit of periods) {
      const retiming = new Retiming({ ...problem, holdPs });
      const { realisation } = planPeriod(retiming, limit, 'registers', newSolver);
      const least = best(
        meeting(all, limit).filter(({ shortest }) => shortest >= holdPs),
        'registers',
      );
      expect(realisation && retiming.registerCount(), label).toBe(least?.registers);
      constrained += least?.registers !== best(meeting(all, limit), 'registers').registers;
    }
  }
  expect(constrained).toBeGreaterThan(0);
});

test('with initial values, a period is refused only if every retiming for it has a conflict', () => {
  let refused = 0;
  for (const { label, problem, all, periods } of cases({ values: true, gates: 5 })) {
    for (const objective of ['moves', 'registers']) {
      const netlist = problem.netlist.clone();
      const retiming = new Retiming({ ...problem, netlist });
      const { realisation, conflicts } = planPeriod(retiming, periods[0], objective, newSolver);
      const isPossible = meeting(all, periods[0]).some(
        ({ lags }) => evaluateLags(retiming.graph, lags, newSolver).conflicts.length === 0,
      );
      expect(realisation !== undefined, label).toBe(isPossible);
      if (realisation) rewrite(realisation);
      else refused += conflicts.length;
      expect(firstDifference(problem.netlist, netlist), label).toBeUndefined();
    }
  }
  expect(refused).toBeGreaterThan(0);
});
