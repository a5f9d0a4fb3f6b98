import { sha256 } from '../io/files.ts';
import { timeRoutedDesign } from '../jobs/timing/job.ts';
import type { RoutedTimingRequest, TimingResult } from '../jobs/timing/request.ts';
import type { JobControl } from '../workers/workers.ts';
import { RecentAnswers } from './recent.ts';

/** One report serves every position of the window slider, and the list of paths however it is filtered. */
const DETAIL = { paths: 300, windowPercent: 50, explain: true };

const reports = new RecentAnswers<TimingResult>(6);

/** The timing of a design as the views need it. */
export function timingOf(
  { design, sdf, sdc, pcf, freqMhz }: RoutedTimingRequest,
  control: JobControl,
): Promise<TimingResult> {
  const key = [
    ...[design, sdf, sdc, pcf].map((file) => file && sha256(file.bytes)),
    design.name,
    freqMhz,
  ].join();
  return reports.get(key, () => timeRoutedDesign({ design, sdf, sdc, pcf, freqMhz, ...DETAIL }, control));
}
