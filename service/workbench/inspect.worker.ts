import { readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import { listChanges } from '../../engine/report/changes/change-list.ts';
import { explainLimits } from '../../engine/report/explain/limits.ts';
import { readRouting } from '../../engine/report/net-routes.ts';
import { reportTiming } from '../../engine/report/timing/details.ts';
import { constrainDesign } from '../io/constrained-design.ts';
import { readPlacedDesign } from '../io/placed-design.ts';
import { designName } from '../jobs/timing/job.ts';
import { serveInWorker } from '../workers/workers.ts';
import type { Inspection, Timed } from './inspection.ts';

await serveInWorker((request: Inspection, onProgress) => {
  switch (request.kind) {
    case 'timing': {
      const design = constrainDesign(readPlacedDesign(request.design, request.sdf), request);
      const timed: Timed = {
        stage: 'Timed',
        timing: { ...reportTiming(design, request), design: designName(request.design) },
      };
      onProgress(timed);
      return explainLimits(design);
    }
    case 'routing':
      return readRouting(topModule(readYosysDocument(request.design.bytes)).module);
    case 'changes': {
      const { before, after, constraints } = request;
      const input = constrainDesign(readPlacedDesign(before.design, before.sdf), constraints);
      return listChanges(
        input,
        constrainDesign(readPlacedDesign(after.design, after.sdf), constraints, input),
      );
    }
  }
});
