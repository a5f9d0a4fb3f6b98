import { expect, test } from 'vitest';
import { pathDelayPs } from '../../../engine/arch/routing-graph.ts';
import { Ice40Device } from '../../../engine/families/ice40/device.ts';
import { PARTS } from '../../../engine/families/ice40/parts.ts';
import { Negotiator } from '../../../engine/route/negotiator.ts';
import { Random } from '../../../engine/support/random.ts';
import { readChipDatabase } from '../../../service/tools/ice40/chip-database.ts';

const { fabric } = new Ice40Device('lp384', PARTS.get('lp384'), readChipDatabase);

const connectionOf = (from, [x, y, slot], pins, criticality) => ({
  source: fabric.tileWire(from[0], from[1], `lutff_${from[2]}:out`),
  entrances: pins.map((pin) => ({ wire: fabric.tileWire(x, y, `lutff_${slot}:in_${pin}`), penaltyPs: 0 })),
  path: undefined,
  isLocked: false,
  criticality,
});

/** Bellman and Ford, over every switch. */
function leastDelaysPs(source) {
  const delaysPs = new Float64Array(fabric.wireCount).fill(Infinity);
  delaysPs[source] = 0;
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    fabric.switchPs.forEach((delayPs, via) => {
      const reachedPs = delaysPs[fabric.switchSource[via]] + delayPs;
      if (reachedPs >= delaysPs[fabric.switchTarget[via]] || fabric.isThroughCell(via)) return;
      delaysPs[fabric.switchTarget[via]] = reachedPs;
      hasChanged = true;
    });
  }
  return delaysPs;
}

test('a critical connection alone on the die gets a route within a tenth of the fastest', () => {
  const random = new Random(1);
  const cell = () => [1 + random.below(6), 1 + random.below(8), random.below(8)];
  for (let trial = 0; trial < 25; trial++) {
    const connection = connectionOf(cell(), cell(), [random.below(4)], 1);
    new Negotiator(fabric).reroute(connection);
    const leastPs = leastDelaysPs(connection.source)[connection.entrances[0].wire];
    expect(pathDelayPs(fabric, connection.path)).toBeLessThanOrEqual(1.1 * leastPs);
  }
});

test('within a budget a connection takes a detour round a rival, and without one it stays', () => {
  const detourPs = (extraPs) => {
    const negotiator = new Negotiator(fabric);
    const own = connectionOf([1, 2, 0], [6, 7, 0], [0], 0);
    negotiator.reroute(Object.assign(own, { criticality: 1 }));
    const firstPs = pathDelayPs(fabric, own.path);
    // A rival on every wire of every route that is as fast.
    negotiator.sharingPricePs = 10_000;
    for (let rival = 1; pathDelayPs(fabric, own.path) === firstPs && rival < 200; rival++) {
      negotiator.lay({ source: -rival }, own.path.slice(0, -2));
      negotiator.rerouteWithin(own, extraPs);
    }
    return pathDelayPs(fabric, own.path) - firstPs;
  };
  expect(detourPs(0)).toBeLessThanOrEqual(0);
  expect(detourPs(1000)).toBeGreaterThan(0);
  expect(detourPs(1000)).toBeLessThanOrEqual(1000);
});

test('a crowd of connections negotiates until no wire carries two nets', () => {
  const random = new Random(2);
  const cell = () => [2 + random.below(4), 2 + random.below(4), random.below(8)];
  const sinks = [3, 4].flatMap((x) =>
    [3, 4].flatMap((y) => [0, 1, 2, 3, 4, 5, 6].map((slot) => [x, y, slot])),
  );
  const connections = sinks.flatMap((sink) =>
    [0, 1, 2, 3].map(() => connectionOf(cell(), sink, [0, 1, 2, 3], random.fraction())),
  );
  const negotiator = new Negotiator(fabric);
  for (const connection of connections) negotiator.reroute(connection);
  const contested = () => connections.filter((connection) => negotiator.isContested(connection));
  expect(contested().length).toBeGreaterThan(0);
  for (let round = 1; round < 100 && contested().length > 0; round++) {
    negotiator.sharingPricePs = 30 * round;
    for (const connection of contested()) negotiator.raiseHistory(connection, 10);
    for (const connection of contested()) negotiator.reroute(connection);
  }

  const owners = new Map();
  for (const { source, entrances, path } of connections) {
    const wires = [source, ...path.map((via) => fabric.switchTarget[via])];
    expect(path.map((via) => fabric.switchSource[via])).toEqual(wires.slice(0, -1));
    expect(entrances.map(({ wire }) => wire)).toContain(wires.at(-1));
    for (const wire of wires) expect(owners.set(wire, owners.get(wire) ?? source).get(wire)).toBe(source);
  }
});

test('a branch leads back to its source, though the estimate from the source is over the budget', () => {
  const [first, second] = [6, 7].map((y) => connectionOf([1, 2, 0], [6, y, 0], [0], 1));
  const gloomy = Object.create(fabric);
  gloomy.leastOnwardPs = (wire, x, y) => (wire === first.source ? 1e6 : fabric.leastOnwardPs(wire, x, y));
  const [planner, negotiator] = [new Negotiator(fabric), new Negotiator(gloomy)];
  for (const connection of [first, second]) {
    planner.reroute(connection);
    negotiator.lay(connection, connection.path);
  }
  negotiator.rerouteWithin(second, 1000);
  expect(fabric.switchSource[second.path[0]]).toBe(second.source);
});
