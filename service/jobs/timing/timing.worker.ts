import { explainLimits } from '../../../engine/report/explain/limits.ts';
import { reportTiming } from '../../../engine/report/timing/details.ts';
import { judgeTiming, refuseIfIncomplete } from '../../../engine/report/timing/verdict.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { RoutedTimingRequest, TimingResult } from './request.ts';

await serveInWorker((request: RoutedTimingRequest): TimingResult => {
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf), request);
  const report = reportTiming(design, request);
  if (request.strict) refuseIfIncomplete(report);
  return {
    verdict: judgeTiming(report),
    ...report,
    ...(request.explain && { limits: explainLimits(design) }),
  };
});
