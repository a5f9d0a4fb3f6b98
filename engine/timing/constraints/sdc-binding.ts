// Resolves the names in the constraints against a design. What each line matched, or why it did not, is noted.
import type {
  Checks,
  ExceptionStatement,
  PadDelayStatement,
  PathPointsQuery,
  Sdc,
  Statement,
} from '../../formats/sdc/statements.ts';
import type { ObjectQuery } from '../../formats/sdc/values.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { NO_GROUP } from '../analysis/path-groups.ts';
import type { Clock } from '../clocks/clock.ts';
import type { ClockedDesign } from '../clocks/network.ts';
import type { TimedEdge } from '../clocks/relation.ts';
import type { DesignClocks } from './design-clocks.ts';
import type { DesignObjects } from './design-objects.ts';
import type { Exception, PathPoints } from './exceptions.ts';
import type { Findings } from './findings.ts';
import type { Rules } from './requirements.ts';

export type Side = 'launch' | 'capture';

export class SdcBinding implements Rules {
  /** By the pin of a pad; for a pad with a register, by its port. */
  readonly padEdges = new Map<NodeId, Record<keyof Checks, TimedEdge[]>>();
  readonly exceptions: Exception[];
  readonly clockGroups: Rules['clockGroups'];
  readonly uncertainties: Rules['uncertainties'];
  readonly latencies: Rules['latencies'] = { source: new Map(), network: new Map() };
  readonly propagated: Set<Clock>;

  constructor(
    private readonly design: ClockedDesign,
    private readonly objects: DesignObjects,
    readonly clocks: DesignClocks,
    private readonly findings: Findings,
    sdc: Sdc,
  ) {
    for (const statement of sdc.padDelays) this.delayPads(statement);
    this.exceptions = sdc.exceptions.map((statement) => this.exception(statement));
    this.clockGroups = sdc.clockGroups.map((statement) =>
      statement.groups.map((group) => new Set(this.namedClocks(statement, group, 'group'))),
    );
    this.uncertainties = sdc.uncertainties.map((statement) => {
      const points = ({ queries, isFalling }: PathPointsQuery, role: string): PathPoints => ({
        clocks: new Set(this.namedClocks(statement, queries, role)),
        nodes: new Set(),
        isFalling,
      });
      const from = statement.from && points(statement.from, 'from');
      return { ...statement, from, to: points(statement.to, from ? 'to' : '') };
    });
    for (const statement of sdc.latencies) {
      const latencies = this.latencies[statement.part];
      for (const clock of this.namedClocks(statement, statement.clocks)) {
        const { earlyPs = latencies.get(clock)?.earlyPs, latePs = latencies.get(clock)?.latePs } = statement;
        latencies.set(clock, { earlyPs, latePs });
      }
    }
    this.propagated = new Set(
      sdc.propagated.flatMap((statement) => this.namedClocks(statement, statement.clocks)),
    );
  }

  groupOf(node: NodeId, side: Side): number {
    const { netlist, groups } = this.design;
    return side === 'launch' ? groups.launchOf(netlist, node) : groups.captureOf(netlist, node);
  }

  private namedClocks(statement: Statement, queries: ObjectQuery[], role = ''): Clock[] {
    const found = this.findings.resolve(statement, queries, 'clock', (query) =>
      query.kind === 'clock' || query.kind === 'any'
        ? this.clocks.find(query)
        : this.clocks.at(this.objects.find(query)),
    );
    this.findings.matched(statement, role, { clocks: found.map((clock) => this.clocks.nameOf(clock)) });
    return found;
  }

  private delayPads(statement: PadDelayStatement): void {
    const { direction, fallingEdge: isFalling, delayPs: outsidePs, adds } = statement;
    const side = direction === 'input' ? 'launch' : 'capture';
    const [clock] = this.namedClocks(statement, statement.clock, 'from');
    if (!clock) return;
    if (!clock.target) return this.findings.note(statement, 'its clock has no period');
    const pins = this.findings.resolve(
      statement,
      statement.ports,
      `${direction} with a timed path`,
      (query) => this.objects.find(query).flatMap((port) => this.outsideEnds(port, side)),
    );
    this.findings.matched(statement, 'at', { nodes: pins });
    const [earlyPs, latePs] = [clock.originPs ?? 0, clock.originPs ?? 0];
    const edge = { clock, isInverted: false, earlyPs, latePs, isFalling, outsidePs, net: NO_NODE };
    const isOwn = (other: TimedEdge): boolean => other.clock === clock && other.isFalling === isFalling;
    for (const pin of new Set(pins)) {
      const old = this.padEdges.get(pin);
      const edgesFor = (check: keyof Checks): TimedEdge[] => [
        ...(old?.[check] ?? []).filter((other) => adds || (isOwn(other) && !statement[check])),
        ...(statement[check] ? [edge] : []),
      ];
      this.padEdges.set(pin, { setup: edgesFor('setup'), hold: edgesFor('hold') });
    }
  }

  /** Where the paths from or to a port's pin start or end. Those of a register in the pad are not among them. */
  private outsideEnds(port: NodeId, side: Side): NodeId[] {
    const { netlist, groups, periphery } = this.design;
    const clockAt = (pin: NodeId, own: Side) => groups.groups[this.groupOf(pin, own)]?.clock;
    const direct = (periphery.padPins.get(port) ?? [port]).filter((pin) => clockAt(pin, side) === NO_NODE);
    const isRegistered = (pin: NodeId, own: Side): boolean => (clockAt(pin, own) ?? NO_NODE) !== NO_NODE;
    const meetsRegister =
      side === 'launch'
        ? netlist.kind(port) === Kind.Input &&
          netlist.fanouts(port).some((edge) => isRegistered(netlist.sink(edge), 'capture'))
        : netlist.kind(port) === Kind.Output && isRegistered(netlist.fanin(port, 0), 'launch');
    return meetsRegister && !direct.includes(port) ? [...direct, port] : direct;
  }

  private exception(statement: ExceptionStatement): Exception {
    const { findings } = this;
    const from = statement.from && this.pathPoints(statement, statement.from, 'launch');
    const throughs = statement.throughs.map((queries) => {
      if (queries.length === 0) findings.note(statement, '-through names nothing');
      const found = findings.resolve(statement, queries, 'net or pin', (query) => {
        const points = this.objects.findPassed(query);
        return points.signals.length + points.ends.length > 0 ? [points] : [];
      });
      const [signals, ends] = [found.flatMap((own) => own.signals), found.flatMap((own) => own.ends)];
      findings.matched(statement, 'through', { nodes: [...signals, ...ends] });
      return {
        signals: new Set(signals),
        ends: new Set(ends),
        isOfNets: queries.every(({ kind }) => kind === 'net'),
      };
    });
    return {
      ...statement,
      from,
      throughs,
      to: statement.to && this.pathPoints(statement, statement.to, 'capture'),
    };
  }

  private pathPoints(statement: Statement, { queries, isFalling }: PathPointsQuery, side: Side): PathPoints {
    const [role, port] = side === 'launch' ? ['from', 'input'] : ['to', 'output'];
    if (queries.length === 0) this.findings.note(statement, `-${role} names nothing`);
    // We do not tell rising from falling data, so only a clock's edge can be named.
    const what = isFalling === undefined ? `clock, ${port}, register or block` : 'clock';
    const found = this.findings.resolve<Clock | NodeId>(statement, queries, what, (query) => {
      const clocks = this.clocks.find(query);
      return clocks.length > 0 || isFalling !== undefined ? clocks : this.findTerminals(query, side);
    });
    const clocks = found.filter((point) => typeof point !== 'number');
    const nodes = found.filter((point) => typeof point === 'number');
    this.findings.matched(statement, role, {
      clocks: clocks.map((clock) => this.clocks.nameOf(clock)),
      nodes,
    });
    return { clocks: new Set(clocks), nodes: new Set(nodes), isFalling };
  }

  /** The nodes at which the timed paths of the named objects start or end. */
  private findTerminals(query: ObjectQuery, side: Side): NodeId[] {
    return this.objects.find(query).flatMap((node) => {
      if (this.design.periphery.padPins.has(node)) return this.outsideEnds(node, side);
      return this.groupOf(node, side) === NO_GROUP ? [] : [node];
    });
  }
}
