import { parse } from 'node:path';
import type { InputFile } from '../../io/files.ts';
import { designStage, implement, refuseOtherPart } from '../../tools/implement.ts';
import type { ImplementRequest } from '../../tools/implement.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';
import type { RoutedTimingRequest, TimingRequest, TimingResult } from './request.ts';

/** Times a design. One that is not routed, or comes without its SDF, goes through the embedded tools first. */
export async function timeDesign(request: TimingRequest, control: JobControl = {}): Promise<TimingResult> {
  return timeRoutedDesign(await routed(request, control), control);
}

export async function timeRoutedDesign(
  request: RoutedTimingRequest,
  control: JobControl = {},
): Promise<TimingResult> {
  const report = await runInWorker<RoutedTimingRequest, TimingResult>('timing', request, control);
  return { ...report, design: designName(request.design), notes: request.notes ?? [] };
}

/** nextpnr calls every design `top`, so a design goes by its file. */
export function designName({ name }: InputFile): string {
  return parse(name.replace(/\.gz$/i, '')).name;
}

/** The request with a routed design and its SDF, which the embedded tools make if need be. */
export async function routed<Request extends ImplementRequest & { sdf?: InputFile }>(
  request: Request,
  control: JobControl,
): Promise<Request & { sdf: InputFile; notes?: string[] }> {
  const { design, sdf } = request;
  refuseOtherPart(request);
  if (sdf && designStage(design) === 'routed') return { ...request, sdf };
  const made = await implement(request, control);
  return {
    ...request,
    design: { name: design.name, bytes: made.json },
    sdf: { name: "nextpnr's SDF", bytes: made.sdf },
    notes: made.notes,
  };
}
