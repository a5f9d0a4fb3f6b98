// One clock's paths as a plain circuit on which the retimer can find its bound: enables and resets are data,
// and whatever cannot move is a port.
import { Delays, NO_ARC } from '../../arch/delays.ts';
import { LogicFunction } from '../../netlist/logic-function.ts';
import { Netlist } from '../../netlist/netlist.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { NEVER } from '../../timing/analysis/analyser.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';

/** What retiming is taken to be free to do. */
export interface Freedom {
  /** Registers that stay as they are. */
  fixed: ReadonlySet<NodeId>;
  /** Registers that must go on existing, though copies of them may move forward. */
  anchored: ReadonlySet<NodeId>;
  /** End points that get one more register before them, and what each costs. */
  pipelined: ReadonlySet<NodeId>;
  registerPs: number;
}

/** The time that a stage has: so many periods of the clock, and so much more. */
export interface Allowance {
  cycles: number;
  fixedPs: number;
}

/** An edge of the model. */
export interface Link {
  source: NodeId;
  delayPs: number;
  /** The design's edge that it stands for. */
  origin?: EdgeId;
  /** For the last edge of a stage. */
  allowance?: Allowance;
}

export class StageModel {
  readonly netlist = new Netlist();
  /** By edge of the model. */
  readonly links: Link[] = [];

  /** By start of the design: the model's node that launches it. */
  private readonly starts = new Map<NodeId, NodeId>();
  /** By end point of the design. */
  private readonly arrivals = new Map<NodeId, Link[]>();

  constructor(
    private readonly analyser: TimingAnalyser,
    private readonly clock: NodeId,
    private readonly freedom: Freedom,
  ) {
    const longestPs = analyser.longestPaths();
    for (let launch = 0; launch < analyser.groupCount; launch++) {
      const allowances = analyser.groups.groups.map((_, capture) =>
        this.allowance(launch, capture, longestPs[launch * analyser.groupCount + capture]),
      );
      if (allowances.some(Boolean)) this.copyLogic(launch, allowances);
    }
    for (const [end, links] of this.arrivals) this.addEnd(end, links);
    for (const [start, node] of this.starts) {
      if (!this.isMovable(start) || !this.arrivals.has(start)) this.netlist.defineInput(node);
    }
  }

  /** Each stage is lengthened or shortened so that it fits `periodPs` just if it fits its allowance. */
  delaysAt(periodPs: number): Delays {
    const delays = new Delays(this.netlist);
    this.links.forEach(({ delayPs, allowance }, edge) => {
      delays.cellPs[edge] = delayPs + (allowance ? (1 - allowance.cycles) * periodPs - allowance.fixedPs : 0);
    });
    return delays;
  }

  /** Paths at the pads and between clocks may stay as long as they are, and no longer. */
  private allowance(launch: number, capture: number, longestPs: number): Allowance | undefined {
    const { groups } = this.analyser;
    const requirement = groups.between(launch, capture);
    const isOurs = [launch, capture].some((group) => groups.groups[group].clock === this.clock);
    if (!isOurs || longestPs === NEVER || requirement.kind === 'false-path') return undefined;
    if (requirement.kind === 'cycles') return { cycles: requirement.cycles, fixedPs: requirement.offsetPs };
    return {
      cycles: 0,
      fixedPs: Math.max(longestPs, requirement.kind === 'max-delay' ? requirement.delayPs : 0),
    };
  }

  /** Each launch group gets its own copy of the logic, since the time that a path has depends on both its ends. */
  private copyLogic(launch: number, allowances: (Allowance | undefined)[]): void {
    const { analyser } = this;
    const { netlist, delays } = analyser;
    const copies = new Map<NodeId, NodeId>();
    const isReached = (edge: EdgeId): boolean => analyser.arrivalThroughPs(edge, launch) !== NEVER;
    const linkOf = (edge: EdgeId): Link => {
      const source = netlist.source(edge);
      const copy = copies.get(source);
      const launchPs = copy === undefined ? delays.launchPs[source] : 0;
      return { source: copy ?? this.startOf(source), delayPs: launchPs + delays.edgePs(edge), origin: edge };
    };
    for (const node of analyser.sequence) {
      const links = netlist.isGate(node)
        ? netlist
            .fanins(node)
            .map((_, pin) => netlist.faninEdge(node, pin))
            .filter(isReached)
            .map(linkOf)
        : this.waysThroughBlock(node).flatMap(({ edge, arcPs }) => {
            const link = isReached(edge) ? linkOf(edge) : undefined;
            return link ? { ...link, delayPs: link.delayPs + arcPs } : [];
          });
      if (links.length > 0) copies.set(node, this.addGate(links));
    }
    for (const end of analyser.ends.filter(isReached)) {
      const allowance = allowances[analyser.captureGroups[netlist.sink(end)]];
      if (allowance) appendTo(this.arrivals, netlist.sink(end), { ...linkOf(end), allowance });
    }
  }

  /** The way through a block counts as one gate. */
  private waysThroughBlock(output: NodeId): { edge: EdgeId; arcPs: number }[] {
    const { analyser } = this;
    const arcs = analyser.arcsAt(output).filter(({ to }) => to === output);
    return arcs.map((arc) => ({ edge: analyser.netlist.faninEdge(arc.from, 0), arcPs: analyser.arcPs(arc) }));
  }

  private addEnd(end: NodeId, links: Link[]): void {
    const { anchored, pipelined, registerPs } = this.freedom;
    let source = this.addGate(links);
    if (pipelined.has(end)) {
      const allowance = { cycles: 1, fixedPs: 0 };
      source = this.addGate([
        { source: this.addRegister(this.netlist.declare(), source), delayPs: registerPs, allowance },
      ]);
    }
    if (!this.isMovable(end) || anchored.has(end)) this.addOutput(source, 0);
    // The retimer sees only logic that an output reads, so a movable register gets an untimed one.
    if (this.isMovable(end)) this.addOutput(this.addRegister(this.startOf(end), source), NO_ARC);
  }

  private addOutput(source: NodeId, delayPs: number): void {
    this.link(this.netlist.addOutput('', source), [{ source, delayPs }]);
  }

  private isMovable(node: NodeId): boolean {
    const { netlist } = this.analyser;
    return (
      netlist.isRegister(node) && netlist.register(node).clock === this.clock && !this.freedom.fixed.has(node)
    );
  }

  private startOf(node: NodeId): NodeId {
    const start = this.starts.get(node) ?? this.netlist.declare();
    this.starts.set(node, start);
    return start;
  }

  /** Only the connections matter, so any function that reads all its inputs will do. */
  private addGate(links: Link[]): NodeId {
    const all = LogicFunction.fromCover(links.length, { cubes: ['1'.repeat(links.length)], value: 1 });
    return this.link(
      this.netlist.addGate(
        all,
        links.map(({ source }) => source),
      ),
      links,
    );
  }

  private addRegister(node: NodeId, data: NodeId): NodeId {
    return this.link(this.netlist.defineRegister(node, { data }), [{ source: data, delayPs: 0 }]);
  }

  private link(node: NodeId, links: Link[]): NodeId {
    links.forEach((link, pin) => (this.links[this.netlist.faninEdge(node, pin)] = link));
    return node;
  }
}
