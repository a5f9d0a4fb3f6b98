import { parseKeepOut } from '../../../engine/buffering/keep-out.ts';
import type { DeviceRoutes } from '../../../engine/buffering/on-device.ts';
import type { RouteProblem, RouteResult } from '../../../engine/buffering/problem.ts';
import { checkRouteProblem, holdsDesign, readRouteProblem } from '../../../engine/buffering/read-problem.ts';
import { inFile, InputError } from '../../../engine/support/errors.ts';
import { fileOf } from '../../io/design-files.ts';
import type { Input } from '../../io/design-files.ts';
import type { InputFile } from '../../io/files.ts';
import { designStage } from '../../tools/implement.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import { routed } from '../timing/job.ts';
import type { RouteDesignRequest, RouteRequest } from './request.ts';

export type { DeviceRoutes, RoutedConnection } from '../../../engine/buffering/on-device.ts';
export type * from '../../../engine/buffering/problem.ts';
export { drawConnections, drawProblem, routeTitles } from '../../../engine/report/svg/routes.ts';

export function isDesign(file: InputFile): boolean {
  return inFile(file.name, () => holdsDesign(file.bytes));
}

export function loadRouteProblem(source: Input): RouteProblem {
  const file = fileOf(source);
  return inFile(file.name, () => readRouteProblem(file.bytes));
}

/** The problem is checked again, as it may have been edited since it was loaded. */
export async function routeProblem(request: RouteRequest, control?: JobControl): Promise<RouteResult> {
  return runInWorker('route', { ...request, problem: checkRouteProblem(request.problem) }, control);
}

/** A design that is not routed, or comes without its SDF, goes through the embedded nextpnr first. */
export async function routeDesign(
  request: RouteDesignRequest,
  control: JobControl = {},
): Promise<DeviceRoutes> {
  if (!['placed', 'routed'].includes(designStage(request.design))) {
    const cure = 'Place it with nextpnr, and give the file from --write';
    throw new InputError({ file: request.design.name }, 'the design is not placed', cure);
  }
  // A mistyped region should not wait for nextpnr to be noticed.
  request.keepOut?.forEach((text) => parseKeepOut(text));
  return runInWorker('route-design', await routed(request, control), control);
}
