// Routes what closure has changed, on the device's own wires, and keeps the rest as it is.
import { NO_SWITCH } from '../../arch/routing-graph.ts';
import type { Routes } from '../../arch/routing-graph.ts';
import type { Wiring } from '../../arch/wiring.ts';
import { Negotiator } from '../../route/negotiator.ts';
import type { DesignState } from '../state/design-state.ts';
import { negotiate } from './negotiate.ts';
import { restoreInputRoutes } from './restore-routes.ts';
import { isBetter, RouteTimer } from './route-timer.ts';
import type { RoutingGoal, Standing } from './route-timer.ts';
import { followPhysicalPins } from './routed-delays.ts';
import { entranceOf, findTerminals, lutSwitchOf, pathIn } from './terminals.ts';
import type { Terminal } from './terminals.ts';

export interface RerouteRequest extends RoutingGoal {
  wiring: Wiring;
  /** The routing to start from. What the state can still use of it is kept. */
  routes: Routes;
  /** Spends the slack that is left on giving connections their routes of the input back. */
  revertsRoutes: boolean;
  /** After this much work, a routing that is nearly as good as shared wires would allow will do. */
  work: number;
  isOutOfTime(): boolean;
}

export interface Rerouted {
  /** Undefined if the state cannot be routed. */
  routes: Routes | undefined;
  work: number;
}

/** How often the critical connections may bid for better wires, and how often in a row in vain. */
const MAX_BIDDINGS = 10;
const MAX_VAIN_BIDDINGS = 3;
/** A period this close to the one with shared wires has no bad detour left in it. */
const NEAR_SHARE = 0.01;
/** A connection bids if its slack is within this share of the period. Wider bidding only stirs up a crowded die. */
const BIDDING_SLACK = 0.008;
const MAX_WAVES = 10;
/** Each bidding starts with sharing cheap, and with this much of the wires' history. */
const FIRST_SHARING_PRICE_PS = 40;
const HISTORY_KEPT = 0.6;

/** Measured costs in microseconds. */
const WORK = { terminal: 20, searchedSwitch: 0.08, timedTerminal: 0.21 };

type Paths = Terminal['path'][];

/** Routes the state and writes the exact delays into it. */
export function reroute(state: DesignState, request: RerouteRequest): Rerouted {
  const rerouter = new Rerouter(state, request);
  return { routes: rerouter.run(), work: rerouter.work };
}

class Rerouter {
  private readonly negotiator: Negotiator;
  private readonly timer: RouteTimer;
  private readonly terminals: Terminal[];
  private readonly wiring: Wiring;

  constructor(
    private readonly state: DesignState,
    private readonly request: RerouteRequest,
  ) {
    this.wiring = request.wiring;
    this.negotiator = Negotiator.emptyOn(this.wiring.graph);
    this.terminals = findTerminals(state, this.wiring);
    this.timer = new RouteTimer(state, this.wiring, this.negotiator, this.terminals, request);
  }

  get work(): number {
    return (
      this.terminals.length * (WORK.terminal + WORK.timedTerminal * this.timer.timings) +
      WORK.searchedSwitch * this.negotiator.work
    );
  }

  run(): Routes | undefined {
    const { state, negotiator, terminals, timer } = this;
    timer.time();
    for (const terminal of timer.rank([...terminals])) {
      const path = pathIn(this.request.routes, state, this.wiring, terminal);
      if (path) negotiator.lay(terminal, path);
      else terminal.isLocked = false;
    }
    const isRouted = this.request.revertsRoutes && terminals.every(({ path }) => path);
    const paths = isRouted ? terminals.map(({ path }) => path) : this.findPaths();
    if (!paths) return undefined;
    negotiator.layAll(terminals, paths);
    restoreInputRoutes({ state, wiring: this.wiring, negotiator, timer, terminals }, this.request);
    const routes = this.routes();
    followPhysicalPins(state, this.wiring, terminals);
    state.analyser.analyse();
    return routes;
  }

  /** Routes what has no route, and lets the critical connections look for faster ones. Gives the best legal state. */
  private findPaths(): Paths | undefined {
    const { negotiator, request, terminals, timer } = this;
    let best: (Standing & { bidding: number; paths: Paths }) | undefined;
    for (let bidding = 0; bidding < MAX_BIDDINGS; bidding++) {
      const hopedFor = this.bid();
      if ((best && !isBetter(hopedFor, best)) || !negotiate(negotiator, timer, terminals)) break;
      const standing = timer.timeByPhysicalPins();
      if (!best || isBetter(standing, best))
        best = { ...standing, bidding, paths: terminals.map(({ path }) => path) };
      const isEnough = best.overrun === 0 && best.periodPs <= request.enoughPs;
      const isNearHope =
        best.overrun <= hopedFor.overrun && best.periodPs < (1 + NEAR_SHARE) * hopedFor.periodPs;
      const isSpent = (isNearHope && this.work > request.work) || bidding - best.bidding >= MAX_VAIN_BIDDINGS;
      if (isEnough || isSpent || request.isOutOfTime()) break;
    }
    return best?.paths;
  }

  /** Gives the standing that the routes would have if wires could be shared. */
  private bid(): Standing {
    const { negotiator, terminals, timer } = this;
    negotiator.sharingPricePs = FIRST_SHARING_PRICE_PS;
    negotiator.fadeHistory(HISTORY_KEPT);
    for (const terminal of timer.rank(terminals.filter(({ path }) => !path))) negotiator.reroute(terminal);

    // Shortening the longest paths lays bare the next, so the bidding goes on while new ones come up.
    const bidders = new Set<Terminal>();
    const bids = (terminal: Terminal): boolean =>
      timer.slackPs(terminal) < BIDDING_SLACK * timer.wantedPs &&
      !bidders.has(terminal) &&
      this.mayShorten(terminal);
    for (let wave = 0; ; wave++) {
      const standing = wave === 0 ? timer.timeByPhysicalPins() : timer.time();
      const joining = wave < MAX_WAVES ? timer.rank(terminals.filter(bids)) : [];
      if (joining.length === 0) return standing;
      for (const terminal of joining) {
        bidders.add(terminal);
        this.tryShortcut(terminal);
      }
    }
  }

  private mayShorten(terminal: Terminal): boolean {
    return !terminal.isLocked && this.timer.delayPs(terminal) > this.state.placement.device.wireDelayPs(0, 0);
  }

  /** Reroutes a connection, and keeps its old route unless the new one is faster. */
  private tryShortcut(terminal: Terminal): void {
    const [oldPath, oldPs] = [terminal.path ?? [], this.timer.delayPs(terminal)];
    this.negotiator.reroute(terminal);
    if (terminal.path && this.timer.delayPs(terminal) < oldPs) return;
    this.negotiator.ripUp(terminal);
    this.negotiator.lay(terminal, oldPath);
  }

  private routes(): Routes {
    const { wiring } = this;
    const routes = new Int32Array(wiring.graph.wireCount).fill(NO_SWITCH);
    for (const terminal of this.terminals) {
      const last = lutSwitchOf(wiring, terminal, entranceOf(wiring, terminal));
      for (const via of terminal.path ?? []) routes[wiring.graph.switchTarget[via]] = via;
      if (last !== undefined) routes[wiring.graph.switchTarget[last]] = last;
    }
    return routes;
  }
}
