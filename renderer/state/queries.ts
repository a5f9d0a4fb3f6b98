import { skipToken, useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import type {
  Method,
  Params,
  Polyline,
  Results,
  RunRecord,
  TimingPath,
  TimingReport,
} from '../../service/contract.ts';
import { call } from './host.ts';
import { useProject, useShownDesignId, useStore } from './store.ts';

/** Asks the service a question about the open project, unless `params` is undefined. `basis` is what else the answer rests on. */
export function useCall<M extends Method>(
  method: M,
  params: Params<M> | undefined,
  basis?: unknown,
): UseQueryResult<Results[M]> {
  const path = useProject()?.path;
  return useQuery({
    queryKey: [path, method, params, basis],
    queryFn: params ? () => call(method, params) : skipToken,
  });
}

/** The id of a deleted design is used again, so answers are kept by its files. */
export const useDesignKey = (designId: number | null | undefined): string | undefined =>
  useProject()?.designs.find(({ id }) => id === designId)?.files[0]?.sha256;

/** Asks about one design under the project's present constraints. */
export function useDesignCall<M extends 'timing' | 'limits' | 'checklist'>(
  method: M,
  designId: number | null | undefined,
): UseQueryResult<Results[M]> {
  const project = useProject();
  const subject = JSON.stringify([project?.path, method, designId, useDesignKey(designId)]);
  return useQuery({
    queryKey: [subject, project?.constraintFiles, project?.workspace.targetMhz],
    queryFn: designId ? () => call(method, { designId } as Params<M>) : skipToken,
    // A new target should change the figures in place, not blank the view.
    placeholderData: (data, query) => (query?.queryKey[0] === subject ? data : undefined),
  });
}

export const useShownTiming = (): UseQueryResult<TimingReport> => useDesignCall('timing', useShownDesignId());

/** The wires that a path takes in a design. */
export function usePathRoutes(
  designId: number | null | undefined,
  path: TimingPath | undefined,
): Polyline[] | undefined {
  const cells = path?.steps.map(({ cell }) => cell);
  return useCall('routes', designId && cells ? { designId, cells } : undefined, useDesignKey(designId)).data;
}

/** The project's SDC file as text; empty if it has none. */
export const useConstraintText = (): UseQueryResult<string> =>
  useCall('constraints', {}, useProject()?.constraintFiles);

/** The selected run if `accepts` takes it, else the newest one that it takes. */
export function useRun(accepts: (run: RunRecord) => boolean = () => true): RunRecord | undefined {
  const runId = useStore((store) => store.runId);
  const runs = useProject()?.runs.filter(accepts);
  return runs?.find((run) => run.id === runId) ?? runs?.[0];
}
