import { expect, test } from 'vitest';
import { Objectives } from '../../../engine/closure/objectives.ts';
import { RouteTimer } from '../../../engine/closure/routing/route-timer.ts';
import { findTerminals, pathIn } from '../../../engine/closure/routing/terminals.ts';
import { DesignState } from '../../../engine/closure/state/design-state.ts';
import { Negotiator } from '../../../engine/route/negotiator.ts';
import { constrainDesign } from '../../../service/io/constrained-design.ts';
import { readDesignFiles } from '../../../service/io/design-files.ts';
import { readPlacedDesign } from '../../../service/io/placed-design.ts';
import { closureProblem } from '../../../service/jobs/close/problem.ts';
import { exampleFiles } from '../../support/projects.ts';

test('counting only the deciding LUT pins gives the period that counting all of them does', () => {
  const files = readDesignFiles(exampleFiles(), {});
  const { problem, editable } = closureProblem(
    constrainDesign(readPlacedDesign(files.design, files.sdf)),
    {},
  );
  const { wiring } = editable;
  const state = new DesignState(problem, problem.input);
  const { ranked, limitsPs } = new Objectives(state.analyser, new Map());
  const negotiator = Negotiator.emptyOn(wiring.graph);
  const terminals = findTerminals(state, wiring);
  for (const terminal of terminals)
    negotiator.lay(terminal, pathIn(wiring.inputRoutes, state, wiring, terminal));
  const timer = new RouteTimer(state, wiring, negotiator, terminals, {
    objective: ranked[0],
    limitsPs,
    enoughPs: 0,
  });

  const byLogicalPins = timer.time().periodPs;
  timer.countDecidingPins();
  const byDecidingPins = timer.time().periodPs;
  for (const terminal of terminals) timer.countPhysicalPin(terminal);
  expect(byDecidingPins).toBeGreaterThan(byLogicalPins);
  expect(byDecidingPins).toBe(timer.time().periodPs);
});
