import type { Project } from '../../db/project.ts';
import { decodeText } from '../../engine/formats/text/text.ts';
import type { SourceLine, TimingReport } from '../../engine/report/model/timing.ts';
import { sha256 } from '../io/files.ts';
import { timeRoutedDesign } from '../jobs/timing/job.ts';
import type { RoutedTimingRequest } from '../jobs/timing/request.ts';
import { Role } from '../project/recording.ts';
import type { JobControl } from '../workers/workers.ts';

/** One report serves every position of the window slider and a screenful of paths. */
const DETAIL = { paths: 100, windowPercent: 50 };
const REPORTS_KEPT = 6;

/** By content, so an entry can never be stale. */
const reports = new Map<string, TimingReport>();

/** The timing of a design as the views need it. Recent answers are kept. */
export async function timingOf(
  { design, sdf, sdc, freqMhz }: RoutedTimingRequest,
  control: JobControl,
): Promise<TimingReport> {
  const key = [...[design, sdf, sdc].map((file) => file && sha256(file.bytes)), design.name, freqMhz].join();
  const report =
    reports.get(key) ?? (await timeRoutedDesign({ design, sdf, sdc, freqMhz, ...DETAIL }, control));
  reports.delete(key);
  reports.set(key, report);
  for (const oldest of [...reports.keys()].slice(0, -REPORTS_KEPT)) reports.delete(oldest);
  return report;
}

/** The text of a line, where a design of the project was made from that very file. */
export function sourceLine(project: Project, { file, line }: SourceLine): string | null {
  const sources = project
    .contents()
    .designs.flatMap(({ files }) => files.filter(({ role }) => role === Role.Source));
  const entry = sources.find(({ name }) => name === file.replace(/^.*[/\\]/, ''));
  return (entry && decodeText(project.read(entry).bytes).split('\n')[line - 1]?.trim()) ?? null;
}
