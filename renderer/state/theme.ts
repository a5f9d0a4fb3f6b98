import { create } from 'zustand';
import type { Theme } from '../../service/contract.ts';
import { call } from './host.ts';
import { attempt, useStore } from './store.ts';

const TOKENS = [
  ...['surface', 'sunken', 'line', 'line-strong', 'text', 'muted', 'faint', 'accent', 'bad', 'mark'],
  ...['tile', 'tile-ram', 'tile-io', 'heat-0', 'heat-1', 'heat-2', 'heat-3', 'heat-4'],
  ...['module-0', 'module-1', 'module-2', 'module-3', 'module-4', 'module-5', 'module-6'],
  ...['fill-0', 'fill-1', 'fill-2', 'fill-3'],
] as const satisfies string[];

/** The style sheet's colours as values, for canvases, which know no CSS variables. */
export type Palette = Record<(typeof TOKENS)[number], string>;

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function applied(theme: Theme): { theme: Theme; palette: Palette } {
  document.documentElement.dataset.theme = theme;
  const style = getComputedStyle(document.documentElement);
  const entries = TOKENS.map((token) => [token, style.getPropertyValue(`--${token}`).trim()]);
  return { theme, palette: Object.fromEntries(entries) as Palette };
}

const wanted = (): Theme => useStore.getState().service?.theme ?? (systemIsDark.matches ? 'dark' : 'light');

export const useTheme = create(() => applied(wanted()));

/** Follows the system's theme until the user picks one. */
export function followTheme(): void {
  const follow = (): void => {
    if (wanted() !== useTheme.getState().theme) useTheme.setState(applied(wanted()));
  };
  systemIsDark.addEventListener('change', follow);
  useStore.subscribe(follow);
}

export const switchTheme = (): Promise<void> =>
  attempt(() => call('setTheme', { theme: wanted() === 'dark' ? 'light' : 'dark' }));
