// nextpnr can feed a carry cell by pins that its carry logic does not read: with the router2 of 0.4, and in every
// version when it routes a design that it has read in placed. Routing with it again is therefore no cure.
import { Objectives, periodOf } from '../../../engine/closure/objectives.ts';
import { reroute } from '../../../engine/closure/routing/reroute.ts';
import { DesignState } from '../../../engine/closure/state/design-state.ts';
import { writeSdf } from '../../../engine/formats/sdf/writer.ts';
import { topModule, writeYosysDocument } from '../../../engine/formats/yosys/document.ts';
import { nameCells } from '../../../engine/place/cell-names.ts';
import { inFile, InputError } from '../../../engine/support/errors.ts';
import type { ConstrainedDesign } from '../../io/constrained-design.ts';
import { closureProblem } from './problem.ts';
import type { RoutedCloseRequest } from './request.ts';

/** The request with those connections routed anew, and all else as it was. */
export function withSoundRoutes(request: RoutedCloseRequest, design: ConstrainedDesign): RoutedCloseRequest {
  const { problem, editable } = inFile(request.design.name, () => closureProblem(design, request));
  const { wiring } = editable;
  const state = new DesignState(problem, problem.input);
  const longest = state.analyser.longestPaths();
  const anyPath = { clock: undefined, cycles: longest.map(() => 1), targetPs: undefined };
  const [objective = anyPath] = new Objectives(state.analyser, new Map()).ranked;
  const { routes } = reroute(state, {
    wiring,
    routes: wiring.inputRoutes,
    objective,
    limitsPs: longest.map(() => Infinity),
    enoughPs: periodOf(objective, longest),
    revertsRoutes: false,
    work: 0,
    isOutOfTime: () => false,
  });
  if (!routes) {
    const problem = 'its routes reach carry logic by the wrong pins, and there is no room for right ones';
    throw new InputError(
      { file: request.design.name },
      problem,
      'Place and route it in one run of nextpnr, with router1',
    );
  }
  const { placement } = state;
  const document = editable.write({
    placement,
    routes,
    cellNames: nameCells(placement, design.placement, design.family.madeUpName),
  });
  const writer = design.writerOf(topModule(document).module);
  return {
    ...request,
    design: { name: request.design.name, bytes: writeYosysDocument(document) },
    sdf: { name: request.sdf.name, bytes: writeSdf(writer.delays(design.sdf, wiring)) },
    wasRouted: false,
  };
}
