import { solveRoute } from '../../../engine/buffering/solve.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { RouteRequest } from './request.ts';

await serveInWorker(({ problem, useBound }: RouteRequest, onProgress) =>
  solveRoute(problem, { useBound, onProgress }),
);
