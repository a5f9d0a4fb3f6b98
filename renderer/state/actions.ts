// What the user can do from more than one place.
import type { OpenRequest, Params, RunRecord } from '../../service/contract.ts';
import { call, desktop, pickFiles, upload } from './host.ts';
import { attempt, showDesign, until, update, useStore } from './store.ts';

export function open(request: OpenRequest): Promise<void> {
  return attempt(async () => {
    const opened = await call('open', request);
    if (opened.kind === 'needs-part') update({ prompt: { kind: 'part', design: opened.design, request } });
    else if (opened.kind !== 'constraints') update({ view: 'overview' });
    if ('note' in opened && opened.note) update({ notice: { tone: 'good', text: opened.note } });
  });
}

/** By path where the host tells it, so that a project opens in place and an SDF file is found beside its design. */
export async function openFiles(files: File[]): Promise<void> {
  if (files.length === 0) return;
  const paths = files.map((file) => desktop?.pathOf(file) ?? '');
  if (paths.every(Boolean)) return open({ paths });
  await attempt(async () => open({ uploads: await Promise.all(files.map(upload)) }));
}

export async function chooseAndOpen(): Promise<void> {
  if (!desktop) return openFiles(await pickFiles({ multiple: true }));
  const paths = await desktop.choosePaths('open');
  if (paths.length > 0) await open({ paths });
}

export function openExample(): Promise<void> {
  return attempt(async () => {
    await call('openExample', {});
    update({ view: 'overview' });
  });
}

export const cancelJob = (): Promise<void> => call('cancel', {}).then(undefined, () => undefined);
export const closeProject = (): Promise<void> => attempt(() => call('closeProject', {}));

export function updateWorkspace(change: Params<'updateWorkspace'>): Promise<void> {
  return attempt(() => call('updateWorkspace', change));
}

export async function continueFrom({ resultDesignId }: RunRecord): Promise<void> {
  await updateWorkspace({ designId: resultDesignId ?? undefined });
  update({ view: 'overview' });
}

export function inspect({ resultDesignId }: RunRecord): void {
  showDesign(resultDesignId ?? undefined);
  update({ view: 'overview' });
}

export function closeDesign(stopAt?: Params<'closeDesign'>['stopAt']): Promise<void> {
  return attempt(async () => {
    const runId = await call('closeDesign', { ...useStore.getState().limits, stopAt });
    const resultOf = () =>
      useStore.getState().service?.project?.runs.find(({ id }) => id === runId)?.resultDesignId;
    await until(() => resultOf() !== undefined);
    update({ runId });
    showDesign(resultOf() ?? undefined);
  });
}

export const applyConstraints = (text: string): Promise<void> =>
  attempt(async () => {
    await call('setConstraints', { text });
    update({ sdcDraft: undefined });
  });

export function togglePin(cell: string): Promise<void> {
  const pinned = useStore.getState().service?.project?.workspace.pinned ?? [];
  return updateWorkspace({
    pinned: pinned.includes(cell) ? pinned.filter((other) => other !== cell) : [...pinned, cell],
  });
}

export function exportTo(runId: number, folder: string): Promise<void> {
  return attempt(async () => {
    const written = await call('exportRun', { runId, folder });
    update({ notice: { tone: 'good', text: `Exported ${written.count} files to ${written.folder}` } });
  });
}

export async function exportRun(runId: number): Promise<void> {
  if (!desktop) return update({ prompt: { kind: 'export', runId } });
  const [folder] = await desktop.choosePaths('export');
  if (folder) await exportTo(runId, folder);
}
