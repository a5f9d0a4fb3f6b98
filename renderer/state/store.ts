import { create } from 'zustand';
import type {
  CloseLimits,
  ClosurePreview,
  OpenRequest,
  ProjectContents,
  RouteProblem,
  ViewName,
  WorkbenchState,
} from '../../service/contract.ts';
import { call, CallError, watchState } from './host.ts';

export interface Notice {
  tone: 'good' | 'bad';
  text: string;
}

export type Prompt =
  | { kind: 'project-path' }
  | { kind: 'export' | 'delete'; runId: number }
  | { kind: 'part'; design: string; request: OpenRequest };

/** What all views share: an index into `allPaths` of the design shown, and a cell's name. */
interface Selection {
  pathIndex: number;
  cell?: string;
}

interface Store extends Selection {
  /** The design that the views show, where it is not the one that the next run starts from. */
  shownDesignId?: number;
  /** The explored curve of the design that the next run starts from. */
  preview?: ClosurePreview;
  /** Constraints that are edited and not yet applied. */
  sdcDraft?: string;
  service?: WorkbenchState;
  isLost: boolean;
  view: ViewName;
  runId?: number;
  windowPercent: number;
  limits: CloseLimits;
  /** A routing problem that was opened from a file, as edited since. */
  problem?: { name: string; problem: RouteProblem };
  notice?: Notice;
  prompt?: Prompt;
}

const NO_SELECTION: Selection = { pathIndex: 0, cell: undefined };

export const useStore = create<Store>(() => ({
  ...NO_SELECTION,
  isLost: false,
  view: 'start',
  windowPercent: 10,
  limits: {},
}));

export const update = useStore.setState;
export const show = (view: ViewName): void => update({ view });
export const selectCell = (cell: string | undefined): void => update({ cell });
export const selectPath = (pathIndex: number): void => update({ pathIndex, cell: undefined });

/** Only the views change; the next run starts from where it did. */
export const showDesign = (shownDesignId: number | undefined): void =>
  update({ shownDesignId, ...NO_SELECTION });

export const useShownDesignId = (): number | undefined =>
  useStore(({ service, shownDesignId }) => {
    const { designs = [], workspace } = service?.project ?? {};
    return designs.find(({ id }) => id === shownDesignId)?.id ?? workspace?.designId ?? undefined;
  });

export const useProject = (): ProjectContents | undefined => useStore((store) => store.service?.project);
export const useIsBusy = (): boolean => useStore((store) => store.service?.job !== undefined);

/** A call's answer may overtake the state that it led to. */
export function until(isSo: () => boolean): Promise<void> {
  return new Promise((resolve) => {
    const check = (): void => {
      if (!isSo()) return;
      unsubscribe();
      resolve();
    };
    const unsubscribe = useStore.subscribe(check);
    check();
  });
}

/** Runs something that the user asked for, and tells them if it fails. */
export async function attempt(action: () => Promise<unknown>): Promise<void> {
  update({ notice: undefined });
  try {
    await action();
  } catch (error) {
    const wasCancelled = error instanceof CallError && error.failure.kind === 'cancelled';
    update({ notice: { tone: wasCancelled ? 'good' : 'bad', text: (error as Error).message } });
  }
}

function receive(incoming: WorkbenchState): void {
  const { project: old, needsPart: asked } = useStore.getState().service ?? {};
  // Progress arrives often; a project that keeps its identity redraws nothing.
  const project = JSON.stringify(old) === JSON.stringify(incoming.project) ? old : incoming.project;
  const { job, needsPart } = incoming;
  const hasDesign = Boolean(project?.workspace.designId);
  const differs = (partOf: (of: ProjectContents) => unknown): boolean =>
    JSON.stringify(old && partOf(old)) !== JSON.stringify(project && partOf(project));
  const isOtherProject = differs(({ path }) => path);
  update({
    service: { ...incoming, project },
    isLost: false,
    ...(differs(({ path, workspace }) => [path, workspace.designId]) && {
      shownDesignId: undefined,
      ...NO_SELECTION,
    }),
    ...(differs(({ constraintFiles }) => constraintFiles) && NO_SELECTION),
    // A target does not bear on the curve, which goes past all of them.
    ...(differs(({ path, workspace, constraintFiles }) => [
      path,
      { ...workspace, targetMhz: null },
      constraintFiles,
    ]) && { preview: undefined }),
    ...(job?.kind === 'preview' && job.curve && { preview: job.curve }),
    ...(needsPart && !asked && { prompt: { kind: 'part', ...needsPart } }),
    ...(isOtherProject && { runId: undefined, sdcDraft: undefined }),
    ...(isOtherProject && (hasDesign || !project) && { view: hasDesign ? 'overview' : 'start' }),
  });
}

export function followService(): void {
  watchState(receive, () => update({ isLost: true }));
  // The command line may have recorded a run meanwhile.
  window.addEventListener('focus', () => void call('refresh', {}).catch(() => undefined));
}
