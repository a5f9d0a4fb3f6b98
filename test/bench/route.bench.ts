// `npm run bench -- route [paper] [small] [large] [device]`; all four by default.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chooseConnections } from '../../engine/buffering/connections.ts';
import { manhattan } from '../../engine/buffering/grid.ts';
import { freeTiles } from '../../engine/buffering/on-device.ts';
import { solveRoute } from '../../engine/buffering/solve.ts';
import { repeatWire, siteCell, wireBetweenPs } from '../../engine/buffering/tile-search.ts';
import { percentChange } from '../../engine/report/wording.ts';
import { findSlacks } from '../../engine/timing/analysis/slacks.ts';
import { constrainDesign } from '../../service/io/constrained-design.ts';
import { findSdf } from '../../service/io/design-files.ts';
import { readInput } from '../../service/io/files.ts';
import { readPlacedDesign } from '../../service/io/placed-design.ts';
import { blockedProblem } from '../engine/buffering/problems.ts';
import { corpus, scratchFolder } from '../support/environment.ts';
import { geometricMean, table, timedReflop } from './measure.ts';

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const LONG_TILES = 8;

const verdict = (isMet) => (isMet ? 'met' : 'MISSED');
const percent = (ratio) => percentChange(1, ratio);
const sum = (values) => values.reduce((total, value) => total + value, 0);

function paper() {
  const row = table(
    'Problem',
    'Size (mm)',
    'Blocks',
    'Walls',
    'Optimum (ps)',
    'Shortest path is slower by',
    'Avoiding blocks is slower by',
  );
  const ratios = SEEDS.map((seed) => {
    const problem = blockedProblem(seed);
    const { delayPs, baselines } = solveRoute(problem);
    const slower = [baselines.shortest.delayPs / delayPs, baselines.avoiding.delayPs / delayPs];
    const size = `${problem.width / 10} × ${problem.height / 10}`;
    row(
      seed,
      size,
      problem.noBuffer.length,
      problem.noWire.length,
      delayPs.toFixed(1),
      ...slower.map(percent),
    );
    return slower;
  });
  const [shortest, avoiding] = [0, 1].map((column) =>
    percent(geometricMean(ratios.map((pair) => pair[column]))),
  );
  console.log(
    `\nGeometric means: the shortest path is slower by ${shortest}, and avoiding blocks by ${avoiding}.`,
  );
}

/** The median of three runs in a warm process: the graph, the bound, the search and both baselines. */
function timeSolving(problem, useBound) {
  const runs = [0, 1, 2].map(() => {
    const start = performance.now();
    return { ...solveRoute(problem, { useBound }), ms: performance.now() - start };
  });
  return runs.sort((a, b) => a.ms - b.ms)[1];
}

function small() {
  const row = table('170 × 170', 'With the bound (ms)', 'Labels', 'Without (ms)', 'Labels', 'Speed-up');
  const pairs = SEEDS.map((seed) => {
    const [on, off] = [true, false].map((useBound) => timeSolving(blockedProblem(seed, 170), useBound));
    if (Math.abs(on.delayPs - off.delayPs) > 1e-4)
      throw new Error(`The bound changed the delay of problem ${seed}`);
    row(seed, on.ms.toFixed(0), on.labels, off.ms.toFixed(0), off.labels, (off.ms / on.ms).toFixed(1));
    return { ms: on.ms, speedUp: off.ms / on.ms };
  });
  const slowestMs = Math.max(...pairs.map(({ ms }) => ms));
  const speedUps = pairs.map(({ speedUp }) => speedUp);
  const mean = geometricMean(speedUps);
  console.log(`\nSlowest: ${slowestMs.toFixed(0)} ms; the target of 100 ms is ${verdict(slowestMs < 100)}.`);
  console.log(
    `Speed-up: ${mean.toFixed(1)} in the geometric mean and ${Math.min(...speedUps).toFixed(1)} at least; the target of 5 is ${verdict(mean >= 5)} in the mean.`,
  );
}

function large() {
  const row = table('1000 × 1000', 'Whole process (s)', 'Processor (s)', 'Peak memory (MB)', 'Labels');
  const runs = SEEDS.map((seed) => {
    const file = join(scratchFolder(), 'problem.json');
    writeFileSync(file, JSON.stringify(blockedProblem(seed, 1000)));
    const run = timedReflop(['route', file, '--json']);
    row(
      seed,
      run.seconds.toFixed(2),
      run.cpuSeconds.toFixed(2),
      run.peakMb.toFixed(0),
      JSON.parse(run.stdout).labels,
    );
    return run;
  });
  const seconds = Math.max(...runs.map((run) => run.seconds));
  const peakMb = Math.max(...runs.map((run) => run.peakMb));
  console.log(
    `\nAt worst ${seconds.toFixed(2)} s and ${peakMb.toFixed(0)} MB; the target of 5 s and 1 GB is ${verdict(seconds < 5 && peakMb < 1000)}.`,
  );
}

/** What siting by search saves over the obvious rule, which is the free tile nearest to the middle. */
function sitingGainPs(tiles, free) {
  const middle = [0, 1].map((axis) => (tiles.source[axis] + tiles.sink[axis]) / 2);
  const obvious = free.reduce((best, at) => (manhattan(at, middle) < manhattan(best, middle) ? at : best));
  return (
    wireBetweenPs(tiles, tiles.source, obvious) +
    wireBetweenPs(tiles, obvious, tiles.sink) -
    siteCell(tiles, 0).delayPs
  );
}

function device() {
  if (!existsSync(corpus('placed'))) return console.log('The placed designs are not at hand.');
  const row = table(
    'Design',
    `Connections over ${LONG_TILES} tiles or more`,
    'A repeater wins',
    'Wire saved by siting a cell (ps, mean)',
  );
  const counts = readdirSync(corpus('placed'))
    .filter((file) => file.endsWith('.json.gz'))
    .map((file) => {
      const path = corpus('placed', file);
      const design = constrainDesign(readPlacedDesign(readInput(path), findSdf(path)));
      const { placement, device } = design;
      const takesCell = freeTiles(placement, []);
      const everywhere = Array.from({ length: device.width * device.height }, (_, tile) => [
        tile % device.width,
        Math.floor(tile / device.width),
      ]);
      const free = everywhere.filter((at) => takesCell(...at));
      const long = chooseConnections(placement, findSlacks(design).analyser, { count: Infinity })
        .map(({ from, to }) => ({ device, source: from.at, sink: to.at, takesCell }))
        .filter(({ source, sink }) => manhattan(source, sink) >= LONG_TILES);
      const wins = long.filter(
        (tiles) => repeatWire(tiles, Math.min(...device.cellDelays.lutPs)).repeaters.length > 0,
      ).length;
      const gainPs = sum(long.map((tiles) => sitingGainPs(tiles, free)));
      row(file.replace('.json.gz', ''), long.length, wins, (gainPs / long.length).toFixed(0));
      return [long.length, wins, gainPs];
    });
  const [long, wins, gainPs] = [0, 1, 2].map((column) => sum(counts.map((count) => count[column])));
  console.log(
    `\nBy the wire model, a repeater wins on ${wins} of ${long} long connections. Against the free tile nearest to the middle, the search saves ${(gainPs / long).toFixed(0)} ps of wire on average.`,
  );
}

export default function run(chosen) {
  for (const [name, part] of Object.entries({ paper, small, large, device })) {
    if (chosen.length > 0 && !chosen.includes(name)) continue;
    part();
    console.log();
  }
}
