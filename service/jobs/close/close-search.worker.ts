import { constrainDesign } from '../../io/constrained-design.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { SearchRequest } from './request.ts';
import { Search } from './search.ts';

await serveInWorker(async (request: SearchRequest, onProgress) => {
  const design = constrainDesign(readPlacedDesign(request.design, request.sdf, request.nextpnrPath), request);
  return (await Search.open(design, request, onProgress)).whole();
});
