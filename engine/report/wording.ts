// How figures and places are written, alike in the terminal and in reports.
import type { CellSite, ClockTiming, Landmark, SourceLine } from './model/timing.ts';

export const ABSENT = '–';

const MINUS = '−';

export function nanoseconds(ps: number | null): string {
  return ps === null ? ABSENT : (ps / 1000).toFixed(2).replace('-', MINUS);
}

export function signed(value: number, digits = 0): string {
  const size = Math.abs(value).toFixed(digits);
  return Number(size) === 0 ? size : `${value < 0 ? MINUS : '+'}${size}`;
}

export function megahertz(mhz: number | null): string {
  return mhz === null ? ABSENT : mhz.toFixed(2);
}

export function percentChange(before: number | null, after: number | null): string {
  return before && after !== null ? `${signed(100 * (after / before - 1), 1)}%` : ABSENT;
}

/** `1 cell`, `1,200 cells`. */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

export function siteText(site: CellSite | null): string {
  return site ? `X${site.x}/Y${site.y}/${site.slot}` : ABSENT;
}

export function sourceText({ file, line }: SourceLine): string {
  return `${file}:${line}`;
}

/** The most telling line, without its folders; empty if there is none. */
export function briefSource([source]: readonly SourceLine[]): string {
  return source ? sourceText(source).replace(/^.*[/\\]/, '') : '';
}

/** Without what nextpnr adds on the way from the pad through a global buffer, all of which is set off by `$`. */
export function clockLabel(net: string): string {
  return net.replace(/\$glbnet\$/g, '').replace(/^([^$]+?)_?\$.*/, '$1');
}

/** Why a clock's frequency is not nextpnr's; undefined where it is. */
export function againstNextpnr({ nextpnrMhz, whyDifferent }: ClockTiming): string | undefined {
  const figure = nextpnrMhz ? `nextpnr reports ${megahertz(nextpnrMhz)} MHz` : 'nextpnr has no figure';
  return whyDifferent && `${figure}. ${whyDifferent}`;
}

/** Reports of earlier releases have no labels. */
export function labelOf({ label, signal }: Landmark): string {
  return label ?? signal;
}

/** Synthesis makes names of hundreds of characters. Their two ends are what tells them apart. */
export function shortened(name: string, length: number): string {
  if (name.length <= length) return name;
  // In a hierarchical name the last part tells most, so the cut falls in the instance path.
  const lastPart = name.length - name.lastIndexOf('.');
  const tail = Math.max(Math.floor((length - 1) / 2), lastPart < length ? lastPart : 0);
  return `${name.slice(0, length - 1 - tail)}…${name.slice(-tail)}`;
}

/** `a`, `a and b`, `a, b and c`. */
export function listed(items: readonly string[]): string {
  return new Intl.ListFormat('en-GB').format(items);
}

/** For a terminal, which would obey the control characters in a name. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
