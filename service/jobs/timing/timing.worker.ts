import { explainLimits } from '../../../engine/report/explain/limits.ts';
import { reportTiming } from '../../../engine/report/timing/details.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { RoutedTimingRequest, TimingResult } from './request.ts';

await serveInWorker((request: RoutedTimingRequest): TimingResult => {
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf), request);
  return { ...reportTiming(design, request), ...(request.explain && { limits: explainLimits(design) }) };
});
