import { beforeAll, expect, test } from 'vitest';
import { closeLocally, closeWhole } from '../../../engine/closure/close.ts';
import { periodOf } from '../../../engine/closure/objectives.ts';
import { loadSolver } from '../../../engine/logic/sat/solver.ts';
import { constrainDesign } from '../../../service/io/constrained-design.ts';
import { readDesignFiles } from '../../../service/io/design-files.ts';
import { readPlacedDesign } from '../../../service/io/placed-design.ts';
import { closureProblem } from '../../../service/jobs/close/problem.ts';
import { exampleFiles } from '../../support/projects.ts';

let problem, settings, free, objective, beforePs, reachedPs;
const resultOf = ({ rounds }) => rounds.at(-1);
const periodPs = (closure) => periodOf(objective, resultOf(closure).longest);
const wanting = (targetPs, work = settings.work) => ({
  ...settings,
  work,
  targetsPs: new Map([[objective.clock, targetPs]]),
});
const changedWires = ({ routes }) =>
  routes.filter((via, wire) => via !== settings.wiring.inputRoutes[wire]).length;

beforeAll(async () => {
  const files = readDesignFiles(exampleFiles(), {});
  const opened = closureProblem(constrainDesign(readPlacedDesign(files.design, files.sdf)), {});
  ({ problem } = opened);
  settings = {
    wiring: opened.editable.wiring,
    targetsPs: new Map(),
    improvesAll: false,
    newSolver: await loadSolver(),
    seed: 1,
    work: 1.5e6,
    isOutOfTime: () => false,
    onProgress() {},
  };
  free = closeWhole(problem, settings);
  [objective] = free.objectives;
  [beforePs, reachedPs] = [periodOf(objective, free.rounds[0].longest), periodPs(free)];
});

test('a target a percent up is met with a handful of changes, and few routes', () => {
  const closure = closeLocally(problem, wanting(beforePs / 1.01, 2e7));
  expect(periodPs(closure)).toBeLessThanOrEqual(beforePs / 1.01);
  expect(resultOf(closure).touchedCells).toBeLessThanOrEqual(5);
  expect(changedWires(resultOf(closure))).toBeLessThan(0.1 * changedWires(resultOf(free)));
});

test('the small stages give up on a target that is out of their reach, and have nothing to do without one', () => {
  expect(closeLocally(problem, wanting(beforePs / 10))).toBeUndefined();
  expect(closeLocally(problem, settings)).toBeUndefined();
});

test('whatever the whole search reaches without a target, it meets as one, and a nearer one with fewer changes', () => {
  expect(reachedPs).toBeLessThan(beforePs / 1.2);
  const targetsPs = [(2 * beforePs + reachedPs) / 3, reachedPs];
  const closures = targetsPs.map((targetPs) => closeWhole(problem, wanting(targetPs)));
  closures.forEach((closure, index) => expect(periodPs(closure)).toBeLessThanOrEqual(targetsPs[index]));
  expect(resultOf(closures[0]).touchedCells).toBeLessThan(resultOf(closures[1]).touchedCells);
});

test('the same seed gives the same routes', () => {
  expect(resultOf(closeWhole(problem, settings)).routes).toEqual(resultOf(free).routes);
});
