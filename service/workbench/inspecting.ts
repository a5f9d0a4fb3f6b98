// Questions that need a whole design read, and so a worker.
import { netLines, pathLines } from '../../engine/report/net-routes.ts';
import type { DesignRouting, Polyline } from '../../engine/report/net-routes.ts';
import type { Change, Params } from '../contract.ts';
import { Role } from '../project/recording.ts';
import { runInWorker } from '../workers/workers.ts';
import { closureReport } from './closing.ts';
import type { Inspection } from './inspection.ts';
import { RecentAnswers } from './recent.ts';
import type { Session } from './session.ts';
import { fileIfAny, requiredFile, routedFiles, storedDesign, storedRun } from './stored.ts';

/** Enough for a run's two designs, and one more. */
const routings = new RecentAnswers<DesignRouting>(3);

export async function routesOf(
  { project, background }: Session,
  { designId, cells = [], nets = [] }: Params<'routes'>,
): Promise<Polyline[]> {
  const { files } = storedDesign(project, designId);
  const routing = await routings.get(files.map(({ sha256 }) => sha256).join(), () =>
    runInWorker<Inspection, DesignRouting>(
      'inspect',
      { kind: 'routing', design: requiredFile(project, files, Role.Netlist) },
      background,
    ),
  );
  return [...pathLines(routing, cells), ...nets.flatMap((net) => netLines(routing, net))];
}

/** A run of an earlier release has no list, but the project holds both its designs. */
export async function changesOf({ project, background }: Session, runId: number): Promise<Change[]> {
  const { changeList } = closureReport(project, runId);
  if (changeList) return changeList;
  const { designId, resultDesignId, files, options } = storedRun(project, runId);
  const constraints = {
    sdc: fileIfAny(project, files, Role.Sdc),
    freqMhz: Number(options.freq) || undefined,
  };
  const [before, after] = [designId, resultDesignId].map((id) => routedFiles(project, id));
  return runInWorker<Inspection, Change[]>(
    'inspect',
    { kind: 'changes', before, after, constraints },
    background,
  );
}
