// What a path must meet, by SDC's rules, given the clocks and exceptions at its two ends.
import type { Effect } from '../../formats/sdc/reader.ts';
import type { NodeId } from '../../netlist/types.ts';
import { defaultRequirement } from '../analysis/path-groups.ts';
import type { PathGroup, Requirement } from '../analysis/path-groups.ts';
import { edgeSeparationPs } from './clocks.ts';
import type { Clock, ClockEdge } from './clocks.ts';

/** An edge of a clock, and the time that the signal spends outside the chip. */
export interface TimedEdge extends ClockEdge {
  outsidePs: number;
}

/** The `-from` or `-to` of an exception. */
export interface PathPoints {
  clocks: Set<Clock>;
  nodes: Set<NodeId>;
}

export interface Exception {
  effect: Effect;
  /** Undefined stands for everything. */
  from: PathPoints | undefined;
  to: PathPoints | undefined;
}

/** What the members of a path group have in common. */
export interface PathEnd {
  group: PathGroup;
  /** One for a register; for a pad, one for each input or output delay. */
  edges: TimedEdge[];
  /** Any one member, where exceptions name the members. */
  member?: NodeId;
}

const PRECEDENCE: Effect['kind'][] = ['multicycle', 'max-delay', 'false-path'];

export class Requirements {
  constructor(
    private readonly exceptions: Exception[],
    /** For each `set_clock_groups`, its groups. */
    private readonly clockGroups: Set<Clock>[][],
  ) {}

  setup(launch: PathEnd, capture: PathEnd): Requirement {
    const plain = defaultRequirement(launch.group, capture.group);
    const requirements = edgePairs(launch, capture).map(([from, to]): Requirement => {
      const effect = this.strongestEffect(launch, from, capture, to, 'setup');
      const outsidePs = (from?.outsidePs ?? 0) + (to?.outsidePs ?? 0);
      if (effect?.kind === 'false-path') return { kind: 'false-path' };
      if (effect?.kind === 'max-delay') return maxDelay(effect.delayPs - outsidePs);

      const multicycle = effect?.kind === 'multicycle' ? effect : { cycles: 1, ofClock: 'capture' };
      if (plain.kind === 'cycles') return { ...plain, cycles: plain.cycles + multicycle.cycles - 1 };
      if (!from || !to || !areRelated(from.clock, to.clock)) return plain;
      const separationPs = edgeSeparationPs(from, to);
      const periodPs = (multicycle.ofClock === 'launch' ? from : to).clock.periodPs;
      if (separationPs === undefined || periodPs === undefined) return plain;
      return maxDelay(separationPs + (multicycle.cycles - 1) * periodPs - outsidePs);
    });
    return requirements.reduce((a, b) => (leniency(b) < leniency(a) ? b : a));
  }

  checksHold(launch: PathEnd, capture: PathEnd): boolean {
    return edgePairs(launch, capture).some(
      ([from, to]) => this.strongestEffect(launch, from, capture, to, 'hold')?.kind !== 'false-path',
    );
  }

  /** A false path beats a maximum delay, which beats a multicycle; then the more specific wins, then the later. */
  private strongestEffect(
    launch: PathEnd,
    from: ClockEdge | undefined,
    capture: PathEnd,
    to: ClockEdge | undefined,
    check: 'setup' | 'hold',
  ): Effect | undefined {
    if (from && to && this.areGroupedApart(from.clock, to.clock)) {
      return { kind: 'false-path', setup: true, hold: true };
    }
    let strongest: { effect: Effect; rank: number } | undefined;
    for (const { effect, ...points } of this.exceptions) {
      if (effect.kind === 'none' || (effect.kind === 'false-path' && !effect[check])) continue;
      const starts = specificity(points.from, launch, from);
      const ends = specificity(points.to, capture, to);
      if (starts === undefined || ends === undefined) continue;
      const rank = 16 * PRECEDENCE.indexOf(effect.kind) + 2 * starts + ends;
      if (!strongest || rank >= strongest.rank) strongest = { effect, rank };
    }
    return strongest?.effect;
  }

  /** A command with one group sets it apart from all other clocks. */
  private areGroupedApart(a: Clock, b: Clock): boolean {
    return this.clockGroups.some((groups) => {
      const [ofA, ofB] = [a, b].map((clock) => groups.findIndex((group) => group.has(clock)));
      return ofA !== ofB && (groups.length === 1 || (ofA >= 0 && ofB >= 0));
    });
  }
}

const Specificity = { Everything: 0, Clock: 1, Object: 4 };

/** How closely the points name this end of a path; undefined if they do not. */
function specificity(
  points: PathPoints | undefined,
  { member }: PathEnd,
  edge?: ClockEdge,
): number | undefined {
  if (!points) return Specificity.Everything;
  if (member !== undefined && points.nodes.has(member)) return Specificity.Object;
  return edge && points.clocks.has(edge.clock) ? Specificity.Clock : undefined;
}

function edgePairs(launch: PathEnd, capture: PathEnd): [TimedEdge | undefined, TimedEdge | undefined][] {
  const orNone = ({ edges }: PathEnd) => (edges.length > 0 ? edges : [undefined]);
  return orNone(launch).flatMap((from) => orNone(capture).map((to): [typeof from, typeof to] => [from, to]));
}

function areRelated(a: Clock, b: Clock): boolean {
  return a === b || (a.isDeclared && b.isDeclared);
}

/** A deadline stays above 0, even when the delays outside the chip use up the whole period. */
function maxDelay(delayPs: number): Requirement {
  return { kind: 'max-delay', delayPs: Math.max(1, delayPs) };
}

/** Orders the requirements that a pad's several delays give. */
function leniency(requirement: Requirement): number {
  if (requirement.kind === 'max-delay') return requirement.delayPs;
  return requirement.kind === 'false-path' ? Infinity : Number.MAX_VALUE;
}
