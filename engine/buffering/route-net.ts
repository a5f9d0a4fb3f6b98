import { present } from '../support/errors.ts';
import type { ProgressListener } from '../support/progress.ts';
import { avoidingThenBuffers, shortestThenBuffers } from './baselines.ts';
import { blockBound } from './block-bound.ts';
import { distancesFrom } from './distances.ts';
import { FastPath, withTolerance } from './fast-path.ts';
import type { SearchOptions, Walk } from './fast-path.ts';
import { mirrorNet, mirrorWalk } from './mirror.ts';
import type { DelayBound, Net } from './net.ts';
import { ringBound } from './ring-bound.ts';

export interface RouteOptions {
  /** Seek the least congestion within this delay, and then the least delay. */
  maxDelayPs?: number;
  /** Whether to steer by a lower bound on the remaining delay. On by default; the answer is as good without. */
  useBound?: boolean;
  onProgress?: ProgressListener;
}

export interface RoutedNet {
  /** The fastest walk, if none is within `maxDelayPs`. */
  best: Walk;
  isInTime: boolean;
  shortest: Walk;
  avoiding: Walk;
  labels: number;
}

/** The best buffered walk on any graph of two-way edges. Undefined if no wire can join the pins. */
export function routeNet(net: Net, options: RouteOptions = {}): RoutedNet | undefined {
  // The bound is least sure of the way out of a block. What it misses there is best learnt at the start.
  const { takesBuffer } = net.graph;
  if (takesBuffer[net.source] || !takesBuffer[net.sink]) return routeFromSink(net, options);
  const routed = routeFromSink(mirrorNet(net), options);
  if (!routed) return undefined;
  const [best, shortest, avoiding] = [routed.best, routed.shortest, routed.avoiding].map(mirrorWalk);
  return { ...routed, best, shortest, avoiding };
}

function routeFromSink(
  net: Net,
  { maxDelayPs, useBound = true, onProgress }: RouteOptions,
): RoutedNet | undefined {
  const distanceUm = distancesFrom(net.graph, net.source, net.graph.lengthUm);
  if (distanceUm[net.sink] === Infinity) return undefined;
  const shortest = shortestThenBuffers(net, distanceUm);
  const avoiding = avoidingThenBuffers(net);
  const bound = useBound ? delayBound(net, distanceUm) : undefined;

  let labels = 0;
  const search = (options: SearchOptions): Walk | undefined => {
    const fastPath = new FastPath(net, { ...options, bound });
    const walk = fastPath.run(onProgress);
    labels += fastPath.labels.count;
    return walk;
  };
  const fastest = present(
    search({ maxDelayPs: Math.min(shortest.delayPs, avoiding.delayPs) }),
    'a walk as fast as the baselines',
  );
  // The search for least congestion is the dearer one, so it runs only if it can improve on the fastest.
  const isInTime = maxDelayPs === undefined || fastest.delayPs <= withTolerance(maxDelayPs);
  const mayTrade =
    maxDelayPs !== undefined && isInTime && fastest.edges.some((edge) => net.graph.congestion[edge] > 0);
  const best = (mayTrade && search({ maxDelayPs, leastCongestion: true })) || fastest;
  return { best, isInTime, shortest, avoiding, labels };
}

/** The greater of two bounds that are each tight where the other is not. */
function delayBound(net: Net, distanceUm: Float64Array): DelayBound {
  const byBlocks = blockBound(net, distanceUm);
  const byRings = ringBound(net, distanceUm);
  return byRings ? (node, loadFf) => Math.max(byBlocks(node, loadFf), byRings(node, loadFf)) : byBlocks;
}
