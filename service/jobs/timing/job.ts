import { parse } from 'node:path';
import type { Limit } from '../../../engine/report/model/closure.ts';
import type { TimingReportOptions } from '../../../engine/report/timing/details.ts';
import type { TimingReport } from '../../../engine/report/model/timing.ts';
import type { UserConstraints } from '../../io/constrained-design.ts';
import type { InputFile } from '../../io/files.ts';
import { designStage, implement, refuseOtherPart } from '../../tools/implement.ts';
import type { ImplementRequest } from '../../tools/implement.ts';
import { runInWorker } from '../../workers/workers.ts';
import type { JobControl } from '../../workers/workers.ts';

export interface TimingRequest extends ImplementRequest, UserConstraints, TimingReportOptions {
  sdf?: InputFile;
  /** Also say what limits each clock. */
  explain?: boolean;
}

export interface TimingResult extends TimingReport {
  limits?: Limit[];
}

export type RoutedTimingRequest = TimingRequest & { sdf: InputFile };

/** Times a design. One that is not routed, or comes without its SDF, goes through the embedded tools first. */
export async function timeDesign(request: TimingRequest, control: JobControl = {}): Promise<TimingResult> {
  return timeRoutedDesign(await routed(request, control), control);
}

export async function timeRoutedDesign(
  request: RoutedTimingRequest,
  control: JobControl = {},
): Promise<TimingResult> {
  const report = await runInWorker<RoutedTimingRequest, TimingResult>('timing', request, control);
  return { ...report, design: designName(request.design) };
}

/** nextpnr calls every design `top`, so a design goes by its file. */
export function designName({ name }: InputFile): string {
  return parse(name.replace(/\.gz$/i, '')).name;
}

/** The request with a routed design and its SDF, which the embedded tools make if need be. */
export async function routed<Request extends ImplementRequest & { sdf?: InputFile }>(
  request: Request,
  control: JobControl,
): Promise<Request & { sdf: InputFile }> {
  const { design, sdf } = request;
  refuseOtherPart(request);
  if (sdf && designStage(design) === 'routed') return { ...request, sdf };
  const made = await implement(request, control);
  return {
    ...request,
    design: { name: design.name, bytes: made.json },
    sdf: { name: "nextpnr's SDF", bytes: made.sdf },
  };
}
