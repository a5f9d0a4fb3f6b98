/** As a quotient where three decimals would give another frequency. */
const periodNs = (mhz: number): string =>
  Number.isInteger(1e6 / mhz) ? (1000 / mhz).toFixed(3) : `[expr {1000.0 / ${mhz}}]`;

const PERIOD = /(\bcreate_clock\b.*-period\s+)(\[[^\]]*\]|\{[^}]*\}|\S+)/;

/**
 * Gives a clock a target in the text of an SDC file. `line` is where its present target stands, if in this file:
 * that command keeps its name and its other options.
 */
export function withTarget(text: string, clock: string, mhz: number, line?: number): string {
  const lines = text.trimEnd() === '' ? [] : text.trimEnd().split('\n');
  if (line !== undefined && PERIOD.test(lines[line - 1] ?? ''))
    lines[line - 1] = lines[line - 1].replace(PERIOD, (_, command: string) => command + periodNs(mhz));
  else lines.push(`create_clock -period ${periodNs(mhz)} [get_nets {${clock}}]`);
  return `${lines.join('\n')}\n`;
}
