import { basename } from 'node:path';
import type { Params, Results } from '../contract.ts';
import { installedFile } from '../installation.ts';
import { readInput } from '../io/files.ts';
import { loadRouteProblem, routeDesign } from '../jobs/route/job.ts';
import { uploaded } from './opening.ts';
import type { Session } from './session.ts';
import { designRequest } from './stored.ts';

const CONNECTIONS_SHOWN = 24;

export function routeConnections(
  session: Session,
  { designId, to }: Params<'routeDesign'>,
): Promise<Results['routeDesign']> {
  return routeDesign(
    { ...designRequest(session.project, designId), to, count: CONNECTIONS_SHOWN },
    session.background,
  );
}

export function readProblem({ file }: Params<'readRouteProblem'>): Results['readRouteProblem'] {
  const input = file ? uploaded(file) : readInput(installedFile('examples', 'blocks.route.json'));
  return { name: basename(input.name), problem: loadRouteProblem(input) };
}
