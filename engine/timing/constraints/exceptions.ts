// Which of the SDC's exceptions governs a path.
import type { Effect, Statement } from '../../formats/sdc/statements.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Clock, ClockEdge } from '../clocks/clock.ts';

/** The `-from` or `-to` of an exception. */
export interface PathPoints {
  clocks: Set<Clock>;
  nodes: Set<NodeId>;
  /** The one edge of the clocks that is meant. */
  isFalling?: boolean;
}

/** One `-through`: the signals that paths may pass, and the pins that they may end at. */
export interface ThroughPoints {
  signals: Set<NodeId>;
  ends: Set<NodeId>;
  /** It names nets, which a path passes after the pins that drive them. */
  isOfNets: boolean;
}

export interface Exception extends Statement {
  effect: Effect;
  /** Undefined stands for everything. */
  from: PathPoints | undefined;
  throughs: ThroughPoints[];
  to: PathPoints | undefined;
}

/** One end of a path, as exceptions see it. */
export interface NamedEnd {
  /** Any one member of its group, where exceptions name the members. */
  member?: NodeId;
  /** For a start, by exception: how many of its `-through`s the path has passed. */
  progress?: number[];
}

/** How many of the `-through`s a path has passed once it has passed this node too. */
export function progressAfter(
  throughs: ThroughPoints[],
  passed: number,
  node: NodeId,
  as: 'signals' | 'ends',
): number {
  const [first, second] = throughs.slice(passed);
  if (!first?.[as].has(node)) return passed;
  return !first.isOfNets && second?.isOfNets && second[as].has(node) ? passed + 2 : passed + 1;
}

export function namesEdge({ clocks, isFalling }: PathPoints, edge: ClockEdge | undefined): boolean {
  return edge !== undefined && clocks.has(edge.clock) && (isFalling ?? edge.isFalling) === edge.isFalling;
}

/** Between the ranks of an end's object and of its clock. */
const THROUGH_RANK = 4;

/** The effects on the paths between two ends, the most specific first. */
export function effectsOn(
  exceptions: readonly Exception[],
  [launch, from]: [NamedEnd, ClockEdge | undefined],
  [capture, to]: [NamedEnd, ClockEdge | undefined],
): { effect: Effect; rank: number; line: number }[] {
  const ranked = exceptions.flatMap(({ effect, throughs, line, ...points }, index) => {
    const passed = launch.progress?.[index] ?? 0;
    const atEnd =
      capture.member === undefined ? passed : progressAfter(throughs, passed, capture.member, 'ends');
    const starts = specificity(points.from, launch, from, { object: 16, clock: 2 });
    const ends = specificity(points.to, capture, to, { object: 8, clock: 1 });
    if (starts === undefined || ends === undefined || atEnd < throughs.length) return [];
    const rank = starts + ends + (throughs.length > 0 ? THROUGH_RANK : 0);
    const shape =
      throughs.length > 0 ? index : [effect.kind, rank, points.from?.isFalling, points.to?.isFalling].join();
    return { effect, line, rank, shape: effect.kind === 'false-path' ? index : shape };
  });
  // A later exception that names the same two ends in the same way replaces an earlier one.
  const standing = new Map(ranked.map((own) => [own.shape, own]));
  return [...standing.values()].sort((a, b) => b.rank - a.rank || tightness(b.effect) - tightness(a.effect));
}

/** How closely the points name this end of a path; undefined if they do not. */
function specificity(
  points: PathPoints | undefined,
  { member }: NamedEnd,
  edge: ClockEdge | undefined,
  ranks: { object: number; clock: number },
): number | undefined {
  if (!points) return 0;
  if (member !== undefined && points.nodes.has(member)) return ranks.object;
  return namesEdge(points, edge) ? ranks.clock : undefined;
}

/** Higher for the effect that asks for more. */
function tightness(effect: Effect): number {
  if ('cycles' in effect) return -effect.cycles;
  return 'delayPs' in effect ? (effect.kind === 'min-delay' ? effect.delayPs : -effect.delayPs) : 0;
}
