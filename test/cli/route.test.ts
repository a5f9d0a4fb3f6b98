import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { paperProblem } from '../engine/buffering/problems.ts';
import { measure } from '../engine/buffering/reference.ts';
import { corpus, lacks, reflop, ROOT, scratchFolder } from '../support/environment.ts';

const EXAMPLE = join(ROOT, 'examples', 'blocks.route.json');

function saved(problem) {
  const file = join(scratchFolder(), 'my próblem.json');
  writeFileSync(file, JSON.stringify(problem));
  return file;
}

describe('a problem file', () => {
  test('gives a route whose delay can be recomputed, and a drawing of all three', () => {
    const svg = join(scratchFolder(), 'routes.svg');
    const { status, stdout } = reflop(['route', EXAMPLE, '--json', '--svg', svg]);
    const result = JSON.parse(stdout);
    const routes = [result, result.baselines.shortest, result.baselines.avoiding];
    const drawing = readFileSync(svg, 'utf8');
    expect(status).toBe(0);
    for (const route of routes) {
      expect(measure(JSON.parse(readFileSync(EXAMPLE, 'utf8')), route).delayPs).toBeCloseTo(route.delayPs, 6);
      expect(drawing).toContain(`${route.delayPs.toFixed(1)} ps`);
    }
    expect(drawing.match(/<title>b1 at/g)).toHaveLength(routes.flatMap((route) => route.buffers).length);
  });

  test('trades delay for congestion under --max-delay', () => {
    const { status, stdout } = reflop(['route', EXAMPLE, '--max-delay', '4600']);
    expect(status).toBe(0);
    expect(stdout).toMatch(/Least congestion within 4600 ps +45\d\d\.\d\d .* 0\n/);
  });

  test('with an impossible bound exits with 4, the fastest route and a bound that can be met', () => {
    const { status, stdout, stderr } = reflop(['route', EXAMPLE, '--max-delay', '100', '--json']);
    expect([status, JSON.parse(stdout).status]).toEqual([4, 'too-slow']);
    expect(reflop(['route', EXAMPLE, '--max-delay', /Allow (\S+) ps/.exec(stderr)[1]]).status).toBe(0);
  });

  test('with a walled-in sink exits with 4', () => {
    const { status, stderr } = reflop([
      'route',
      saved(paperProblem(9, 9, [0, 0], [8, 8], { noWire: [[6, 0, 6, 8]] })),
    ]);
    expect(status).toBe(4);
    expect(stderr).toContain('The sink at (8, 8) is walled in');
  });

  test('with a bad field exits with 2 and names the file and the field', () => {
    const file = saved(paperProblem(9, 9, [0, 0], [9, 8]));
    expect(reflop(['route', file])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${file}: field "sink.at"`),
    });
  });

  test('is not overwritten by its drawing, and takes no options of a design', () => {
    const file = saved(paperProblem(9, 9, [0, 0], [8, 8]));
    expect(reflop(['route', file, '--svg', file]).status).toBe(2);
    expect(reflop(['route', file, '--keep-out', '1,1,2,2']).stderr).toContain('--keep-out does not apply');
    expect(JSON.parse(readFileSync(file, 'utf8')).width).toBe(9);
  });

  test("keeps a buffer's name from becoming markup", () => {
    const buffers = [{ name: '<b>&', ohms: 1000, fF: 1, ps: 57 }];
    const svg = join(scratchFolder(), 'routes.svg');
    reflop(['route', saved(paperProblem(60, 1, [0, 0], [59, 0], { buffers })), '--svg', svg]);
    expect(readFileSync(svg, 'utf8')).toContain('<title>&lt;b&gt;&amp; at');
  });
});

describe.skipIf(lacks('shared'))('a placed design', () => {
  const design = corpus('placed', 'serv.json.gz');
  const routed = (...options) => JSON.parse(reflop(['route', design, '--json', ...options]).stdout);
  const isIn = ([x, y], [x1, y1, x2, y2]) => x >= x1 && x <= x2 && y >= y1 && y <= y2;
  let worst;
  beforeAll(() => {
    worst = routed();
  });

  test("by default routes the longest wires of nextpnr's critical path", () => {
    const { critical_paths: paths } = JSON.parse(readFileSync(corpus('placed', 'serv.report.json'), 'utf8'));
    const wires = paths[0].path.filter((step) => step.type === 'routing');
    const longest = wires.reduce((best, step) => (step.delay > best.delay ? step : best));
    expect(worst.connections.map(({ slackPs }) => slackPs)).toEqual(Array(6).fill(0));
    expect(worst.connections).toContainEqual(
      expect.objectContaining({
        from: { cell: longest.from.cell, at: longest.from.loc },
        to: { cell: longest.to.cell, at: longest.to.loc },
        routedPs: Math.round(longest.delay * 1000),
      }),
    );
  });

  test('blocks the RAM columns and exactly those logic tiles that are full', () => {
    const [module] = Object.values(JSON.parse(gunzipSync(readFileSync(design))).modules);
    const used = new Map();
    for (const cell of Object.values(module.cells)) {
      const tile = /\d+\/Y\d+/.exec(cell.attributes.NEXTPNR_BEL)[0];
      used.set(tile, (used.get(tile) ?? 0) + (cell.type === 'ICESTORM_LC' ? 1 : 8));
    }
    expect(new Set(used.values())).toContain(8);
    for (const [tile, count] of used) {
      const at = tile.split('/Y').map(Number);
      expect(
        worst.noBuffer.some((area) => isIn(at, area)),
        tile,
      ).toBe(count >= 8);
    }
  });

  test('routes between two named cells, and sites no cell where it is kept out', () => {
    const [{ from, to, bestSite }] = worst.connections;
    const region = [0, 0, bestSite.at[0], worst.height - 1];
    const { connections } = routed('--from', from.cell, '--to', to.cell, '--keep-out', region.join());
    expect(connections).toMatchObject([{ from, to }]);
    expect([connections[0].path[0], connections[0].path.at(-1)]).toEqual([from.at, to.at]);
    expect(isIn(connections[0].bestSite.at, region)).toBe(false);
    expect(connections[0].bestSite.delayPs).toBeGreaterThanOrEqual(bestSite.delayPs);
  });

  test('suggests a name for a cell that it does not have', () => {
    const { cell } = worst.connections[0].to;
    const { status, stderr } = reflop(['route', design, '--to', cell.slice(0, -1)]);
    expect(status).toBe(2);
    expect(stderr).toContain(JSON.stringify(cell));
  });

  test('must be placed', () => {
    expect(reflop(['route', corpus('odd', 'serv-unplaced.json.gz')]).stderr).toContain(
      'the design is not placed',
    );
  });
});
