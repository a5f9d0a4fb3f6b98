// nextpnr's log ends with the timing of the routed design. After a closure that part is out of date.
import type { ClockFigures, CriticalPath, NextpnrReport } from './nextpnr-report.ts';

/** In a quiet log the analysis shows only by what fails. */
const ANALYSIS = /^(Info: Critical path report|(ERROR|Warning): (Max frequency|Hold\/min))/m;
const MISSED = /^(ERROR|Warning): Max frequency/m;
const OTHER_ERROR = /^ERROR: (?!Max frequency)/m;
const MISSED_CROSSING = /^\w+: Max frequency for +\w+edge (.+?) +-> \w+edge (.+?) *: [\d.]+ MHz/;
const UTILISATION = /^(Info: \t *(\w+):)( +\d+)(\/ *(\d+))( +\d+)%$/gm;

export const reportsMiss = (log: string): boolean => MISSED.test(log);

/** Closure mends only a missed frequency. */
export const reportsOtherError = (log: string): boolean => OTHER_ERROR.test(log);

/** Where the timing of the routed design starts; the log's length if it has not started. */
export function startOfAnalysis(log: string): number {
  return ANALYSIS.exec(log)?.index ?? log.length;
}

/** The warnings and errors of the analysis that a closure does not answer. */
export function standingComplaints(log: string, isJudged: (from: string, to: string) => boolean): string[] {
  return log
    .slice(startOfAnalysis(log))
    .split(/\r?\n/)
    .filter((line) => {
      const crossing = MISSED_CROSSING.exec(line);
      return crossing ? !isJudged(crossing[1], crossing[2]) : isComplaint(line) && !MISSED.test(line);
    });
}

export const isComplaint = (line: string): boolean => /^(ERROR|Warning): /.test(line);

/** The log with the counts of cells that `report` gives, and with `lines` in place of its analysis. */
export function amendedLog(log: string, { utilization }: NextpnrReport, lines: readonly string[]): string {
  const recounted = (line: string, ...[label, type, count, total, available, share]: string[]): string => {
    const used = utilization[type]?.used;
    if (used === undefined) return line;
    const percent = Math.floor((100 * used) / Number(available));
    return `${label}${String(used).padStart(count.length)}${total}${String(percent).padStart(share.length)}%`;
  };
  const start = log.slice(0, startOfAnalysis(log)).replace(UTILISATION, recounted);
  return `${start}${[...lines, ...footerLines(log, lines)].join('\n')}\n`;
}

export type Severity = 'ERROR' | 'Warning';

/** The analysis in nextpnr's own words, which other programs search for. */
export function analysisLines({ critical_paths, fmax }: NextpnrReport, ofMiss: Severity): string[] {
  const verdict = ([clock, { achieved, constraint }]: [string, ClockFigures]): string => {
    const [severity, word] = achieved >= constraint ? ['Info', 'PASS'] : [ofMiss, 'FAIL'];
    const figures = `${achieved.toFixed(2)} MHz (${word} at ${constraint.toFixed(2)} MHz)`;
    return `${severity}: Max frequency for clock '${clock}': ${figures}`;
  };
  return [...critical_paths.flatMap(pathLines), ...Object.entries(fmax).map(verdict)];
}

function pathLines({ from, to, path }: CriticalPath): string[] {
  const clock = from === to ? /^(\w+edge) (.*)/.exec(from) : null;
  const subject = clock
    ? `clock '${clock[2]}' (${clock[1]} -> ${clock[1]})`
    : `cross-domain path '${from}' -> '${to}'`;
  let totalNs = 0;
  const rows = path.map(({ type, delay, net, to: { cell, port } }) => {
    totalNs += delay;
    const times = [delay, totalNs].map((ns) => ns.toFixed(2).padStart(6)).join('');
    return `${type.padStart(10)}${times} ${net ? `Net ${net}, sink ` : ''}${cell}.${port}`;
  });
  const lines = [`Critical path report for ${subject}:`, '      type  curr total name', ...rows];
  return [...lines.map((line) => `Info: ${line}`), ''];
}

/** What nextpnr prints last, for its log with `lines` in place of the analysis. */
export function footerLines(log: string, lines: readonly string[], isQuiet = false): string[] {
  const all = [...log.slice(0, startOfAnalysis(log)).split('\n'), ...lines];
  const count = (severity: Severity): number => all.filter((line) => line.startsWith(`${severity}: `)).length;
  const counted = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;
  const [warnings, errors] = [count('Warning'), count('ERROR')];
  return [
    ...(warnings + errors === 0 ? [] : [`${counted(warnings, 'warning')}, ${counted(errors, 'error')}`]),
    ...(isQuiet ? [] : ['', 'Info: Program finished normally.']),
  ];
}
