import { readYosysDocument, topModule } from '../../engine/formats/yosys/document.ts';
import { listChanges } from '../../engine/report/changes/change-list.ts';
import { readRouting } from '../../engine/report/net-routes.ts';
import { constrainDesign } from '../io/constrained-design.ts';
import { readPlacedDesign } from '../io/placed-design.ts';
import { serveInWorker } from '../workers/workers.ts';
import type { Inspection } from './inspecting.ts';

await serveInWorker((request: Inspection) => {
  if (request.kind === 'routing')
    return readRouting(topModule(readYosysDocument(request.design.bytes)).module);
  const { before, after, constraints } = request;
  const input = constrainDesign(readPlacedDesign(before.design, before.sdf), constraints);
  return listChanges(input, constrainDesign(readPlacedDesign(after.design, after.sdf), constraints, input));
});
