import { solveRoute } from '../../../engine/buffering/solve.ts';
import type { RouteRequest } from './job.ts';
import { serveInWorker } from '../../workers/workers.ts';

await serveInWorker(({ problem, useBound }: RouteRequest, onProgress) =>
  solveRoute(problem, { useBound, onProgress }),
);
