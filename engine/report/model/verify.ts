import type { ComparedPoint } from '../../prove/model/compared-point.ts';
import type { Claim, ProofStatistics, Trace, Undecided } from '../../prove/verdict.ts';

export interface ComparedFile {
  name: string;
  sha256: string;
  /** What the reader had to say about the file. */
  notes: string[];
}

export interface LemmaSummary {
  method: string;
  depth: number;
  equalities: number;
  clauses: number;
}

export type ReportedOutcome =
  | { verdict: 'equivalent'; lemmas: LemmaSummary[] }
  /** `cycle` repeats that of the trace, for scripts. */
  | { verdict: 'different'; cycle: number; trace: Trace }
  | Undecided;

/** The result of comparing two files, as `--json` prints it. */
export type VerifyReport = ReportedOutcome & {
  files: [ComparedFile, ComparedFile];
  claim: Claim;
  statistics: ProofStatistics;
  version: string;
};

const LISTED_POINTS = 8;
const POINT_KINDS = { output: 'output', 'box-pin': 'box pin', clock: 'clock', configuration: 'setting' };

/** `output "q", box pin "ram/WE" and 3 more`. */
export function describePoints(points: readonly ComparedPoint[]): string {
  const shown = points
    .slice(0, LISTED_POINTS)
    .map(({ kind, name }) => `${POINT_KINDS[kind]} ${JSON.stringify(name)}`);
  return (
    shown.join(', ') + (points.length > LISTED_POINTS ? ` and ${points.length - LISTED_POINTS} more` : '')
  );
}

/** The verdict in a word, and what it means in a sentence or two. */
export function headlineOf(report: VerifyReport): [verdict: string, meaning: string] {
  if (report.verdict === 'equivalent') return ['Equivalent', report.claim.statement];
  if (report.verdict === 'different') {
    const { cycle, differences, isShortest } = report.trace;
    if (differences[0]?.kind === 'configuration') {
      const faults = differences.slice(0, LISTED_POINTS).map(({ name }) => name);
      const rest = differences.length > LISTED_POINTS ? '; and more' : '';
      return ['Different', `The chip is not configured alike: ${faults.join('; ')}${rest}.`];
    }
    const earliest =
      cycle === 0 ? '' : isShortest ? ' No run differs sooner.' : ' Another run may differ sooner.';
    return [
      'Different',
      `In cycle ${cycle}, counted from 0, they differ at ${describePoints(differences)}.${earliest}`,
    ];
  }
  const safe = report.safeCycles > 0 ? ` No run differs in the first ${report.safeCycles} cycles.` : '';
  return ['Undecided', `${report.reason}${safe}`];
}

/** The summary for a terminal. */
export function describeVerification(report: VerifyReport): string[] {
  const { claim, statistics, files } = report;
  const lines = [headlineOf(report).join('. ')];
  if (report.verdict === 'equivalent') lines.push(...claim.assumptions.map((text) => `  Assumed: ${text}`));
  else if (report.verdict === 'different')
    lines.push(...report.trace.caveats.map((text) => `  Note: ${text}`));
  else
    lines.push(
      `  Open, ${report.open.length} of ${statistics.comparedPoints}: ${describePoints(report.open)}.`,
    );
  return [
    ...lines,
    ...files.flatMap(({ name, notes }) => notes.map((note) => `  ${name}: ${note}`)),
    `  Points compared: ${statistics.comparedPoints}. Registers: ${statistics.registers}. Time: ${statistics.seconds.toFixed(2)} s.`,
  ];
}
