// What a path must meet, by SDC's rules, given the clocks and exceptions at its two ends.
import type { Checks, Effect } from '../../formats/sdc/statements.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { DeadlineTerms, Requirement } from '../analysis/path-groups.ts';
import { lineOf } from '../clocks/clock.ts';
import type { Clock } from '../clocks/clock.ts';
import { relate } from '../clocks/relation.ts';
import type { Relation, TimedEdge } from '../clocks/relation.ts';
import { effectsOn, namesEdge } from './exceptions.ts';
import type { Exception, NamedEnd, PathPoints } from './exceptions.ts';

type Check = keyof Checks;

/** What the members of a path group have in common. */
export interface PathEnd extends NamedEnd {
  /** One for each clock that reaches a register, and for each input or output delay of a pad. */
  edges: Record<Check, TimedEdge[]>;
}

export interface Latency {
  earlyPs?: number;
  latePs?: number;
}

/** The SDC with its names looked up. */
export interface Rules {
  exceptions: Exception[];
  /** For each `set_clock_groups`, its groups. */
  clockGroups: Set<Clock>[][];
  uncertainties: (Checks & { from?: PathPoints; to: PathPoints; uncertaintyPs: number })[];
  latencies: Record<'source' | 'network', Map<Clock, Latency>>;
  propagated: Set<Clock>;
}

/** What the shortest path from one group to another must take, beyond its end's hold time. */
export interface HoldRequirement {
  leastPs: number;
  terms: DeadlineTerms;
  /** Where a multicycle path with no `-hold` has moved the check: its line, and what that added. */
  moved?: { line: number; byPs: number };
}

/** The paths between one edge and another, under one check. */
interface Pairing {
  from?: TimedEdge;
  to?: TimedEdge;
  relation?: Relation;
  effect<K extends Effect['kind']>(
    kind: K,
  ): (Extract<Effect, { kind: K }> & { line: number; rank: number }) | undefined;
}

export class Requirements {
  constructor(
    private readonly rules: Rules,
    /** By clock net. */
    private readonly targetsPs: ReadonlyMap<NodeId, number>,
  ) {}

  setup(launch: PathEnd, capture: PathEnd): Requirement {
    const requirements = this.pairings(launch, capture, 'setup').map((pairing): Requirement => {
      const { relation, effect } = pairing;
      const limit = effect('max-delay');
      const terms = this.terms(pairing, 'setup', limit);
      const offsetPs = terms.skewPs - terms.uncertaintyPs - outsidePs(pairing);
      if (limit) return { kind: 'max-delay', delayPs: limit.delayPs + offsetPs, terms };
      if (!relation) return { kind: 'unconstrained' };
      const window = relation.gaps.setup + moveOf(relation, effect('multicycle'), -1);
      if (relation.net === NO_NODE || window <= 0)
        return { kind: 'max-delay', delayPs: window * (relation.unitPs ?? 0) + offsetPs, terms };
      // A net that carries several clocks has the fastest one's target.
      const cycles =
        window * ((relation.unitPs ?? 1) / (this.targetsPs.get(relation.net) ?? relation.unitPs ?? 1));
      return { kind: 'cycles', clock: relation.net, cycles, offsetPs, terms };
    });
    return requirements.reduce((a, b) => (this.leniency(b) < this.leniency(a) ? b : a), {
      kind: 'false-path',
    });
  }

  /** Undefined where hold is not checked. */
  hold(launch: PathEnd, capture: PathEnd): HoldRequirement | undefined {
    const requirements = this.pairings(launch, capture, 'hold').flatMap((pairing): HoldRequirement[] => {
      const { relation, effect } = pairing;
      const limit = effect('min-delay');
      const terms = this.terms(pairing, 'hold', limit);
      const offsetPs = terms.skewPs + terms.uncertaintyPs - outsidePs(pairing);
      if (limit) return [{ leastPs: limit.delayPs + offsetPs, terms }];
      if (!relation || effect('max-delay')?.liftsHold) return [];
      const [forward, stated] = [effect('multicycle'), effect('hold-multicycle')];
      const back = stated && !(forward?.isForHoldToo && forward.rank > stated.rank) ? stated : undefined;
      const move = moveOf(relation, forward, -1) - moveOf(relation, back, 0);
      const window = relation.gaps.hold + move;
      if (relation.unitPs === undefined && window < 0) return [];
      const unitPs = relation.unitPs ?? 0;
      const moved = forward && !back ? { line: forward.line, byPs: move * unitPs } : undefined;
      return [{ leastPs: window * unitPs + offsetPs, terms, moved }];
    });
    return requirements.sort((a, b) => b.leastPs - a.leastPs)[0];
  }

  /** Those that are no false paths. A false path beats a delay, which beats a multicycle path. */
  private pairings(launch: PathEnd, capture: PathEnd, check: Check): Pairing[] {
    const orNone = ({ edges }: PathEnd) => (edges[check].length > 0 ? edges[check] : [undefined]);
    return orNone(launch).flatMap((from) =>
      orNone(capture).flatMap((to): Pairing[] => {
        if (from && to && this.areApart(from, to)) return [];
        const effects = effectsOn(this.rules.exceptions, [launch, from], [capture, to]);
        if (effects.some(({ effect }) => effect.kind === 'false-path' && effect[check])) return [];
        const effect = ((kind) => {
          const found = effects.find((own) => own.effect.kind === kind);
          return found && { ...found.effect, line: found.line, rank: found.rank };
        }) as Pairing['effect'];
        return [{ from, to, relation: from && to && relate(from, to), effect }];
      }),
    );
  }

  /** A `set_clock_groups` with one group sets it apart from all other clocks. */
  private areApart(from: TimedEdge, to: TimedEdge): boolean {
    // A gate that may pass a clock in either sense passes it in one at a time.
    if (from.net === to.net && from.clock === to.clock && from.isInverted !== to.isInverted) return true;
    return this.rules.clockGroups.some((groups) => {
      const [ofA, ofB] = [from, to].map(({ clock }) => groups.findIndex((group) => group.has(clock)));
      return ofA !== ofB && (groups.length === 1 || (ofA >= 0 && ofB >= 0));
    });
  }

  private terms(
    { from, to: end }: Pairing,
    check: Check,
    limit?: { ignoresLatency: boolean },
  ): DeadlineTerms {
    // A delay limit at an output counts up to the pin, whatever clocks the part behind it.
    const to = limit && (limit.ignoresLatency || end?.net === NO_NODE) ? undefined : end;
    const [launchAt, captureAt] =
      check === 'setup' ? (['latePs', 'earlyPs'] as const) : (['earlyPs', 'latePs'] as const);
    const isReal = from !== undefined && to !== undefined && this.haveRealLatency(from, to);
    const [fromSource, toSource] = [from, to].map((edge) => edge && this.sourceLatency(edge.clock));
    const latencyPs = (edge: TimedEdge | undefined, at: keyof Latency, source?: Latency): number => {
      if (!edge || limit?.ignoresLatency) return 0;
      // What two ends share of a clock's way is not both early and late.
      const sourcePs = source?.[fromSource === toSource ? launchAt : at] ?? 0;
      const isShared = from?.net === to?.net && from?.clock === to?.clock;
      if (isReal || this.isPropagated(edge.clock)) return sourcePs + edge[isShared ? launchAt : at];
      return sourcePs + (this.rules.latencies.network.get(edge.clock)?.[at] ?? 0);
    };
    const launchPs = latencyPs(from, launchAt, fromSource);
    const stated = this.rules.uncertainties.filter(
      (own) => own[check] && namesEdge(own.to, to) && (!own.from || namesEdge(own.from, from)),
    );
    return {
      startPs: launchPs + (from?.outsidePs ?? 0),
      skewPs: latencyPs(to, captureAt, toSource) - launchPs,
      uncertaintyPs: (stated.findLast((own) => own.from) ?? stated.at(-1))?.uncertaintyPs ?? 0,
    };
  }

  /** Between registers the clocks come when they do. Only for clocks from two sources may the SDC say otherwise. */
  private haveRealLatency(from: TimedEdge, to: TimedEdge): boolean {
    if (from.net === NO_NODE || to.net === NO_NODE) return false;
    const isIdeal = ({ clock }: TimedEdge) =>
      this.rules.latencies.network.has(clock) && !this.isPropagated(clock);
    return from.clock.family === to.clock.family || !(isIdeal(from) || isIdeal(to));
  }

  private sourceLatency(clock: Clock): Latency | undefined {
    return lineOf(clock)
      .map((own) => this.rules.latencies.source.get(own))
      .find(Boolean);
  }

  private isPropagated(clock: Clock): boolean {
    return lineOf(clock).some((own) => this.rules.propagated.has(own));
  }

  /** Orders the requirements that several clocks, or a pad's several delays, give. */
  private leniency(requirement: Requirement): number {
    if (requirement.kind === 'max-delay') return requirement.delayPs;
    if (requirement.kind !== 'cycles') return requirement.kind === 'false-path' ? Infinity : Number.MAX_VALUE;
    return (
      requirement.cycles * (this.targetsPs.get(requirement.clock) ?? UNTARGETED_PS) + requirement.offsetPs
    );
  }
}

/** Longer than any target. */
const UNTARGETED_PS = 1e12;

function outsidePs({ from, to }: Pairing): number {
  return (from?.outsidePs ?? 0) + (to?.outsidePs ?? 0);
}

function moveOf(
  { periods }: Relation,
  multicycle: { cycles: number; ofClock: 'launch' | 'capture' } | undefined,
  extraCycles: number,
): number {
  return multicycle ? (multicycle.cycles + extraCycles) * periods[multicycle.ofClock] : 0;
}
