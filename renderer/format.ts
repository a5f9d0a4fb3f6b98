import type { CellSite, Landmark, SourceLine } from '../service/contract.ts';

const NOTHING = '–';
type Figure = number | null | undefined;

const fixed = (value: Figure, digits: number): string =>
  typeof value === 'number' ? value.toFixed(digits).replace('-', '−') : NOTHING;
const signed = (value: Figure, digits: number): string =>
  (value && value > 0 ? '+' : '') + fixed(value, digits);
const toNs = (ps: Figure): Figure => (typeof ps === 'number' ? ps / 1000 : ps);

export const mhz = (value: Figure): string => fixed(value, 2);
export const ns = (ps: Figure): string => fixed(toNs(ps), 2);
export const slackNs = (ps: Figure): string => signed(toNs(ps), 2);
export const whole = (value: number): string => Math.round(value).toLocaleString('en');
export const difference = (value: Figure, digits = 0): string => signed(value, digits);
export const counted = (count: number, noun: string): string =>
  `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;
export const gain = (before: Figure, after: Figure): string =>
  before && after ? `${signed((after / before - 1) * 100, 1)}%` : NOTHING;

export const baseName = (path: string): string => path.slice(path.search(/[^/\\]*$/));
export const projectName = (path: string): string => baseName(path).replace(/\.reflop$/i, '');
export const sourceLine = (source: SourceLine | undefined): string =>
  source ? `${baseName(source.file)}:${source.line}` : '';
export const site = (at: CellSite | null): string => (at ? `X${at.x} Y${at.y} ${at.slot}` : NOTHING);

/** Without what nextpnr adds on the way from the pad through a global buffer, all of which is set off by `$`. */
export const clockName = (name: string | null): string =>
  name?.replace(/\$glbnet\$/g, '').replace(/^([^$]+?)_?\$.*/, '$1') ?? 'pad';

/** Reports of earlier releases have no labels. */
export const nameOf = ({ label, signal, cell }: Landmark): string => label ?? (signal || cell);

export const moduleName = (module: string | undefined): string => module || '(top)';

export function duration(seconds: number): string {
  if (seconds < 59.5) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return `${Math.floor(Math.round(seconds) / 60)} min ${Math.round(seconds) % 60} s`;
}

export function fileSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(0)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export const dateAndTime = (iso: string): string =>
  new Date(iso).toLocaleString(undefined, {
    month: 'short',
    day: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
  });
