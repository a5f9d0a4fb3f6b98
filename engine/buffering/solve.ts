import { distancesFrom } from './distances.ts';
import type { Walk } from './fast-path.ts';
import { netOf, pointOf } from './grid.ts';
import type { Net } from './net.ts';
import { contains } from './problem.ts';
import type { Route, RouteProblem, RouteResult } from './problem.ts';
import { routeNet } from './route-net.ts';
import type { RouteOptions } from './route-net.ts';

/** The optimum of a problem, beside the two baselines. */
export function solveRoute(
  problem: RouteProblem,
  options: Omit<RouteOptions, 'maxDelayPs'> = {},
): RouteResult {
  const net = netOf(problem);
  const routed = routeNet(net, { ...options, maxDelayPs: problem.maxDelayPs });
  if (!routed) return { status: 'walled-in', message: whyWalledIn(problem, net) };

  const [best, shortest, avoiding] = [routed.best, routed.shortest, routed.avoiding].map((walk) =>
    routeOf(problem, net, walk),
  );
  const result = { ...best, baselines: { shortest, avoiding }, labels: routed.labels };
  if (routed.isInTime) return { status: 'routed', ...result };
  const reachablePs = Math.ceil(best.delayPs * 100) / 100;
  const message = `No route is within ${problem.maxDelayPs} ps. Allow ${reachablePs} ps, which the fastest route meets.`;
  return { status: 'too-slow', message, ...result };
}

function routeOf(problem: RouteProblem, { graph }: Net, walk: Walk): Route {
  const path = walk.nodes.map((node) => pointOf(problem, node));
  return {
    delayPs: walk.delayPs,
    lengthUm: walk.edges.reduce((sum, edge) => sum + graph.lengthUm[edge], 0),
    congestion: walk.edges.reduce((sum, edge) => sum + graph.congestion[edge], 0),
    path,
    layers: walk.layers,
    buffers: walk.buffers.map(({ step, type }) => ({
      at: path[step],
      type: problem.buffers[type].name,
      step,
    })),
    doublesBack: new Set(walk.nodes).size < walk.nodes.length,
  };
}

/** Blames a pin that a wall covers, or else the one with less room around it. */
function whyWalledIn(problem: RouteProblem, net: Net): string {
  const describe = (pin: 'source' | 'sink'): string => `The ${pin} at (${problem[pin].at.join(', ')})`;
  for (const pin of ['sink', 'source'] as const) {
    const wall = problem.noWire.findIndex((area) => contains(area, ...problem[pin].at));
    if (wall >= 0) {
      return `${describe(pin)} is walled in: it lies inside noWire[${wall}], so no route can reach it. Move one of the two.`;
    }
  }
  const room = (pin: number): number =>
    distancesFrom(net.graph, pin, net.graph.lengthUm).filter(Number.isFinite).length;
  const [pin, other] =
    room(net.sink) <= room(net.source) ? (['sink', 'source'] as const) : (['source', 'sink'] as const);
  const cure = problem.edges ? 'Add edges, or open a gap in noWire' : 'Open a gap in noWire';
  return `${describe(pin)} is walled in: no route leads from it to the ${other}. ${cure}.`;
}
