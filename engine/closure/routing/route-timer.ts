// Timing as the router sees it: the exact delays of the present routes, and how urgent each connection is.
import type { Wiring } from '../../arch/wiring.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Negotiator } from '../../route/negotiator.ts';
import { deadlinesOf, overrunOf, periodOf } from '../objectives.ts';
import type { ByPair, Objective } from '../objectives.ts';
import type { DesignState } from '../state/design-state.ts';
import { writeRoutedDelays } from './routed-delays.ts';
import { entranceOf } from './terminals.ts';
import type { Terminal } from './terminals.ts';

export interface RoutingGoal {
  objective: Objective;
  limitsPs: ByPair;
  /** Detours are left alone once the period is this short. */
  enoughPs: number;
}

export interface Standing {
  periodPs: number;
  overrun: number;
}

export const isBetter = (a: Standing, b: Standing): boolean =>
  a.overrun === b.overrun ? a.periodPs < b.periodPs : a.overrun < b.overrun;

/** Criticality falls with slack over these shares of the period: steeply, then with a long low tail. */
const PEAK_SLACK = 0.025;
const TAIL_SLACK = 0.1;
const TAIL_HEIGHT = 0.25;
/** A connection that breaks a limit outbids any that does not. */
const MOST_CRITICALITY = 2;
/** A connection that was critical stays nearly so, or two would take one wire from each other by turns. */
const MEMORY = 0.9;

/** Paths this close to the period, as a share of it, often become the longest by the LUT pins that they really take. */
const NEAR_CRITICAL = 0.06;

export class RouteTimer {
  /** Counts the times that all routes were timed. */
  timings = 0;
  /** The period that slacks are measured against. */
  wantedPs = 0;
  /** Those into a LUT that keeps its logical pins, whose delay includes what a slower physical pin adds. */
  private readonly byPhysicalPin = new Set<Terminal>();

  constructor(
    private readonly state: DesignState,
    private readonly wiring: Wiring,
    private readonly negotiator: Negotiator,
    private readonly terminals: readonly Terminal[],
    private readonly goal: RoutingGoal,
  ) {}

  /** Times the present routes. Slacks are then against `wantedPs`, or else against the period that these routes give. */
  time(wantedPs?: number): Standing {
    const { analyser } = this.state;
    const { objective, limitsPs, enoughPs } = this.goal;
    this.updateArrivals();
    const longest = analyser.longestPaths();
    const periodPs = periodOf(objective, longest);
    this.wantedPs = Math.max(wantedPs ?? periodPs, enoughPs);
    analyser.require(deadlinesOf(objective, this.wantedPs, limitsPs));
    this.timings++;
    return { periodPs, overrun: overrunOf(longest, limitsPs, objective) };
  }

  /** The same, and true for the silicon too: on the objective's longer paths, slower physical pins count from now on. */
  timeByPhysicalPins(): Standing {
    this.time();
    this.requireObjectiveAlone();
    for (const terminal of this.terminals)
      if (this.slackPs(terminal) < NEAR_CRITICAL * this.wantedPs) this.countPhysicalPin(terminal);
    this.countDecidingPins();
    return this.time();
  }

  /** Counts the slower pins of each path that they would make the longest, whatever slack it seems to have. Slacks are then stale. */
  countDecidingPins(): void {
    const hidden = this.terminals.filter(
      (terminal) =>
        terminal.path &&
        terminal.lutPin?.isFree === false &&
        !this.byPhysicalPin.has(terminal) &&
        this.penaltyPs(terminal) > 0,
    );
    if (hidden.length === 0) return;
    this.updateArrivals();
    this.wantedPs = Math.max(
      periodOf(this.goal.objective, this.state.analyser.longestPaths()),
      this.goal.enoughPs,
    );
    for (const terminal of hidden) this.countPhysicalPin(terminal);
    this.updateArrivals();
    this.requireObjectiveAlone();
    const harmless = hidden.filter((terminal) => this.slackPs(terminal) >= 0);
    for (const terminal of harmless) {
      this.byPhysicalPin.delete(terminal);
      terminal.timedPath = undefined;
    }
  }

  countPhysicalPin(terminal: Terminal): void {
    if (terminal.lutPin?.isFree !== false || this.byPhysicalPin.has(terminal)) return;
    this.byPhysicalPin.add(terminal);
    terminal.timedPath = undefined;
  }

  /** As of the last timing. */
  slackPs({ edges }: Terminal): number {
    let slackPs = Infinity;
    for (const edge of edges) slackPs = Math.min(slackPs, this.state.analyser.edgeSlackPs(edge));
    return slackPs;
  }

  /** Lets the terminals' criticalities follow their slacks, and sorts them: the most critical first. */
  rank(terminals: Terminal[]): Terminal[] {
    for (const terminal of terminals) {
      const now = criticalityOf(this.slackPs(terminal) / this.wantedPs);
      terminal.criticality = Math.max(now, MEMORY * terminal.criticality + (1 - MEMORY) * now);
    }
    return terminals.sort((a, b) => b.criticality - a.criticality);
  }

  /** Of the terminal's present route or another, with what a slow LUT pin adds. */
  delayPs(terminal: Terminal, path = terminal.path): number {
    const countsPin = terminal.lutPin?.isFree || this.byPhysicalPin.has(terminal);
    return (
      this.negotiator.delayPs(path) +
      (countsPin ? this.penaltyPs(path === terminal.path ? terminal : { ...terminal, path }) : 0)
    );
  }

  private updateArrivals(): void {
    const { analyser, netlist } = this.state;
    const sinks: NodeId[] = [];
    const reloaded = this.negotiator.takeReloadedNets();
    for (const terminal of this.terminals) {
      if (!terminal.path || (terminal.path === terminal.timedPath && !reloaded.has(terminal.source)))
        continue;
      terminal.timedPath = terminal.path;
      const pinPs = this.byPhysicalPin.has(terminal) ? this.penaltyPs(terminal) : 0;
      if (
        writeRoutedDelays(this.state, this.wiring, terminal, this.negotiator.delayPs(terminal.path) + pinPs)
      )
        sinks.push(...terminal.edges.map((edge) => netlist.sink(edge)));
    }
    analyser.update(sinks);
  }

  private requireObjectiveAlone(): void {
    const { objective, limitsPs } = this.goal;
    const noLimits = limitsPs.map(() => Infinity);
    this.state.analyser.require(deadlinesOf(objective, this.wantedPs, noLimits));
  }

  private penaltyPs(terminal: Terminal): number {
    return terminal.entrances[entranceOf(this.wiring, terminal)].penaltyPs;
  }
}

/** The slack is a share of the period. */
function criticalityOf(slack: number): number {
  const tail = TAIL_HEIGHT * Math.exp(-slack / TAIL_SLACK);
  return Math.min(MOST_CRITICALITY, Math.max(Math.exp(-slack / PEAK_SLACK), tail));
}
