import { expect, test } from 'vitest';
import { isKeptOut, parseKeepOut } from '../../../engine/buffering/keep-out.ts';
import { repeatWire, siteCell, siteRegister } from '../../../engine/buffering/tile-search.ts';
import { Random } from '../../../engine/support/random.ts';

const [WIDTH, HEIGHT] = [9, 6];
const TILES = Array.from({ length: WIDTH * HEIGHT }, (_, tile) => [tile % WIDTH, Math.floor(tile / WIDTH)]);

/** Wires that grow faster than their length, and unevenly, so that repeaters often win. */
function randomConnections() {
  return Array.from({ length: 60 }, (_, seed) => {
    const random = new Random(seed);
    const noise = TILES.map((_, distance) => distance && random.below(200));
    const wireDelayPs = (dx, dy) =>
      100 + 40 * dx * dx + 25 * dy * dy + noise[Math.abs(dy) * WIDTH + Math.abs(dx)];
    const free = TILES.filter(() => random.fraction() < 0.3);
    return {
      device: { width: WIDTH, height: HEIGHT, wireDelayPs },
      source: random.pick(TILES),
      sink: random.pick(TILES),
      takesCell: (x, y) => free.some((at) => at[0] === x && at[1] === y),
      wirePs: (from, to) => wireDelayPs(to[0] - from[0], to[1] - from[1]),
      free,
      random,
    };
  });
}

test('a cell goes on the free tile that gives the least delay', () => {
  for (const connection of randomConnections()) {
    const { source, sink, wirePs, free } = connection;
    const throughPs = (at) => wirePs(source, at) + 300 + wirePs(at, sink);
    const site = siteCell(connection, 300);
    expect(free).toContainEqual(site.at);
    expect([site.delayPs, throughPs(site.at)]).toEqual(Array(2).fill(Math.min(...free.map(throughPs))));
  }
});

test('a register goes where its worse side has the most slack', () => {
  for (const connection of randomConnections()) {
    const { source, sink, wirePs, free, random } = connection;
    const [budgetBeforePs, budgetAfterPs] = [random.below(3000), random.pick([random.below(3000), Infinity])];
    const slackPs = (at) =>
      Math.min(budgetBeforePs - wirePs(source, at) - 400, budgetAfterPs - 500 - wirePs(at, sink));
    const site = siteRegister(connection, {
      setupPs: 400,
      clockToOutputPs: 500,
      budgetBeforePs,
      budgetAfterPs,
    });
    expect(free).toContainEqual(site.at);
    expect([site.slackPs, slackPs(site.at)]).toEqual(Array(2).fill(Math.max(...free.map(slackPs))));
    expect(site.delayPs).toBe(wirePs(source, site.at) + 900 + wirePs(site.at, sink));
  }
});

test('repeaters give the least delay of any chain, and appear only where they win', () => {
  const counts = new Set();
  for (const connection of randomConnections()) {
    const { source, sink, wirePs, free } = connection;
    let outputPs = free.map(() => Infinity);
    const arrivalPs = (to) =>
      Math.min(wirePs(source, to), ...free.map((from, index) => outputPs[index] + wirePs(from, to)));
    free.forEach(() => (outputPs = free.map((at) => arrivalPs(at) + 50)));

    const { repeaters, delayPs } = repeatWire(connection, 50);
    const stops = [source, ...repeaters, sink];
    expect(delayPs).toBe(arrivalPs(sink));
    expect(stops.slice(1).reduce((sum, to, hop) => sum + wirePs(stops[hop], to) + 50, -50)).toBe(delayPs);
    expect(repeaters.every((at) => connection.takesCell(...at))).toBe(true);
    expect(repeaters.length > 0).toBe(delayPs < wirePs(source, sink));
    counts.add(repeaters.length);
  }
  expect([...counts]).toEqual(expect.arrayContaining([0, 1, 2]));
});

test('a full device has no site', () => {
  const connection = { ...randomConnections()[0], takesCell: () => false };
  expect(siteCell(connection, 300)).toBeUndefined();
  expect(repeatWire(connection, 0).repeaters).toEqual([]);
});

test('a keep-out region holds both corners, in any order, and is cut to the device', () => {
  const region = parseKeepOut(' 40, 2,5,3', { width: 34, height: 34 });
  expect(region).toEqual([5, 2, 33, 3]);
  expect(
    [
      [5, 2],
      [33, 3],
      [4, 2],
      [5, 4],
    ].map((at) => isKeptOut([region], ...at)),
  ).toEqual([true, true, false, false]);
});

test.each(['', '1,2,3', '1,2,3,4,5', '1,2,3,x', '1,2,3,', '-1,2,3,4', '1.5,2,3,4', '40,0,50,5'])(
  'the keep-out region "%s" is refused',
  (text) => expect(() => parseKeepOut(text, { width: 34, height: 34 })).toThrow(`--keep-out "${text}"`),
);
