import { chooseConnections } from '../../../engine/buffering/connections.ts';
import { parseKeepOut } from '../../../engine/buffering/keep-out.ts';
import { routeOnDevice } from '../../../engine/buffering/on-device.ts';
import { inFile } from '../../../engine/support/errors.ts';
import { findSlacks } from '../../../engine/timing/analysis/slacks.ts';
import { constrainDesign } from '../../io/constrained-design.ts';
import type { InputFile } from '../../io/files.ts';
import { readPlacedDesign } from '../../io/placed-design.ts';
import { serveInWorker } from '../../workers/workers.ts';
import type { RouteDesignRequest } from './request.ts';

const DEFAULT_COUNT = 6;

await serveInWorker((request: RouteDesignRequest & { sdf: InputFile }) => {
  const { sdf, sdc, freqMhz, from, to, count = DEFAULT_COUNT, keepOut = [] } = request;
  const design = constrainDesign(readPlacedDesign(request.design, sdf), { sdc, freqMhz });
  const regions = keepOut.map((text) => parseKeepOut(text, design.device));
  const { analyser } = findSlacks(design);
  const connections = inFile(request.design.name, () =>
    chooseConnections(design.placement, analyser, { from, to, count }),
  );
  return routeOnDevice(design.placement, connections, regions);
});
