// The ways to colour a floorplan, each with its legend.
import type { ReactNode } from 'react';
import type { TimedCell, TimingReport } from '../../../service/contract.ts';
import { groupBy } from '../../collections.ts';
import { Legend } from '../../components/controls.tsx';
import { HeatLegend, heatScale } from '../../components/heat.tsx';
import * as format from '../../format.ts';
import type { Palette } from '../../state/theme.ts';
import { isLogicSite } from './geometry.ts';
import { layersOf } from './paint.ts';
import type { Layers } from './paint.ts';

type Token = keyof Palette;

export interface Colouring {
  layers: Layers;
  legend: ReactNode;
}

const MODULE_COLOURS = 7;
const FILL_CLASSES = ['≤ 25%', '≤ 50%', '≤ 75%', 'more'];

function bySlack(timing: TimingReport): Colouring {
  const scale = heatScale(timing);
  return {
    layers: layersOf(timing, ({ slackPs }) => scale.tokenOf(slackPs)),
    legend: <HeatLegend scale={scale} />,
  };
}

/** The largest modules get a colour each. Any other takes that of the nearest one above it, but for the top. */
function byModule(timing: TimingReport): Colouring {
  const largest = [...groupBy(timing.cells, ({ module = '' }) => module)]
    .sort(([, a], [, b]) => b.length - a.length)
    .slice(0, MODULE_COLOURS)
    .map(([module]) => module);
  const tokenOf = ({ module = '' }: Pick<TimedCell, 'module'>): Token => {
    if (largest.includes(module)) return `module-${largest.indexOf(module)}` as Token;
    return module.includes('.')
      ? tokenOf({ module: module.slice(0, module.lastIndexOf('.')) })
      : 'line-strong';
  };
  const layers = layersOf(timing, tokenOf);
  const entries = Object.fromEntries(
    largest.map((module) => [format.moduleName(module), `--${tokenOf({ module })}`]),
  );
  return {
    layers,
    legend: (
      <Legend entries={{ ...entries, ...(layers.has('line-strong') && { Others: '--line-strong' }) }} />
    ),
  };
}

function byUtilisation(timing: TimingReport): Colouring {
  const { tiles, cellsPerTile } = timing.floorplan;
  const sites = timing.cells.flatMap(({ site }) => (site && isLogicSite(site) ? site : []));
  const byTile = groupBy(sites, ({ x, y }) => `${x},${y}`);
  const usedIn = (x: number, y: number): number => byTile.get(`${x},${y}`)?.length ?? 0;
  const tokenOf = (used: number): Token | undefined =>
    used > 0 ? (`fill-${Math.ceil((FILL_CLASSES.length * used) / cellsPerTile) - 1}` as Token) : undefined;
  const used = timing.logicCells ?? sites.length;
  const all = tiles.filter(({ kind }) => kind === 'logic').length * cellsPerTile;
  const count = (kind: TimedCell['kind']): number => timing.cells.filter((cell) => cell.kind === kind).length;
  const legend = (
    <>
      <Legend entries={Object.fromEntries(FILL_CLASSES.map((label, index) => [label, `--fill-${index}`]))} />
      <span className="muted">
        {format.whole(used)} of {format.counted(all, 'logic site')} ({Math.round((100 * used) / all)}%),{' '}
        {format.counted(count('block'), 'block')}, {format.counted(count('pad'), 'pad')}
      </span>
    </>
  );
  const layers = layersOf(
    timing,
    ({ kind }) => (kind === 'block' || kind === 'pad' ? 'faint' : undefined),
    ({ x, y }) => tokenOf(usedIn(x, y)),
  );
  return { layers, legend };
}

export const COLOURINGS = { slack: bySlack, module: byModule, utilisation: byUtilisation };
