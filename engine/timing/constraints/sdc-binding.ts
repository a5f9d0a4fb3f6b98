// Resolves the names in an SDC file against a design. Whatever comes to nothing is noted with its line.
import type { ClockStatement, PadDelayStatement, Sdc, Statement } from '../../formats/sdc/reader.ts';
import type { ObjectQuery } from '../../formats/sdc/values.ts';
import { quoted } from '../../formats/text/text.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { clockAncestors, clockNets } from '../analysis/clock-tree.ts';
import type { ClockedDesign } from '../analysis/clock-tree.ts';
import { NO_GROUP } from '../analysis/path-groups.ts';
import { clocksOfNets } from './clocks.ts';
import type { Clock, ClockEdge } from './clocks.ts';
import type { DesignObjects } from './design-objects.ts';
import type { Exception, PathPoints, TimedEdge } from './requirements.ts';

export type Side = 'launch' | 'capture';

export class SdcBinding {
  readonly unapplied: Sdc['unapplied'];
  /** By clock net. */
  readonly netClocks: Map<NodeId, ClockEdge>;
  /** By the pin of a pad. */
  readonly padEdges = new Map<NodeId, TimedEdge[]>();
  readonly exceptions: (Exception & Statement)[];
  readonly clockGroups: Set<Clock>[][];
  private readonly clocks = new Set<Clock>();

  constructor(
    private readonly design: ClockedDesign,
    private readonly objects: DesignObjects,
    sdc: Sdc,
    defaultPeriodPs: number | undefined,
  ) {
    this.unapplied = [...sdc.unapplied];
    this.netClocks = clocksOfNets(design, this.declareClocks(sdc.clocks), defaultPeriodPs);
    for (const { clock } of this.netClocks.values()) this.clocks.add(clock);
    for (const statement of sdc.padDelays) this.delayPads(statement);
    this.exceptions = sdc.exceptions.map((statement) => ({
      ...statement,
      from: statement.from && this.pathPoints(statement, statement.from, 'launch'),
      to: statement.to && this.pathPoints(statement, statement.to, 'capture'),
    }));
    this.clockGroups = sdc.clockGroups.map((statement) =>
      statement.groups.map(
        (group) => new Set(this.resolve(statement, group, 'clock', (query) => this.findClocks(query))),
      ),
    );
    this.unapplied.sort((a, b) => a.line - b.line);
  }

  groupOf(node: NodeId, side: Side): number {
    const { netlist, groups } = this.design;
    return side === 'launch' ? groups.launchOf(netlist, node) : groups.captureOf(netlist, node);
  }

  private declareClocks(statements: ClockStatement[]): Map<NodeId, Clock> {
    const declared = new Map<NodeId, Clock>();
    const made = statements.map((statement) => {
      const { name, periodPs, sources } = statement;
      const nodes = this.resolve(statement, sources, 'port, net or pin', (query) => this.findSources(query));
      const names = name ? [name] : nodes.map((node) => this.design.netlist.nameOf(node));
      const clock = { names, periodPs, isDeclared: true };
      for (const node of nodes) declared.set(node, clock);
      return { statement, clock, nodes };
    });
    const inUse = new Set(
      clockNets(this.design)
        .flatMap((net) => clockAncestors(this.design, net, (node) => declared.has(node)))
        .map(({ node }) => declared.get(node)),
    );
    for (const { statement, clock, nodes } of made) {
      const isReplaced = nodes.length > 0 && nodes.every((node) => declared.get(node) !== clock);
      if (isReplaced) this.note(statement, 'a later create_clock on the same source replaces it');
      else if (nodes.length > 0 && !inUse.has(clock)) this.note(statement, 'the clock reaches no register');
      if (!isReplaced) this.clocks.add(clock);
    }
    return declared;
  }

  /** An output port stands for the signal that it shows. */
  private findSources(query: ObjectQuery): NodeId[] {
    const { netlist, periphery } = this.design;
    return this.objects.find(query).flatMap((node) => {
      if (!netlist.outputs.includes(node)) return [node];
      return (periphery.padPins.get(node) ?? []).flatMap((pin) => netlist.fanins(pin));
    });
  }

  private findClocks({ kind, pattern }: ObjectQuery): Clock[] {
    if (kind !== 'clock' && kind !== 'any') return [];
    const matches = this.objects.matcher(pattern);
    return [...this.clocks].filter(({ names }) => names.some(matches));
  }

  private delayPads(statement: PadDelayStatement): void {
    const { direction, fallingEdge, delayPs, adds } = statement;
    const side = direction === 'input' ? 'launch' : 'capture';
    const [clock] = this.resolve(statement, statement.clock, 'clock', (query) => this.findClocks(query));
    if (!clock) return;
    if (clock.periodPs === undefined) return this.note(statement, 'its clock has no period');
    const isUnclocked = (pin: NodeId) => this.design.groups.groups[this.groupOf(pin, side)].clock === NO_NODE;
    const pins = this.resolve(
      statement,
      statement.ports,
      `${direction} with a path through the fabric`,
      (query) => this.findTerminals(query, side).filter(isUnclocked),
    );
    for (const pin of new Set(pins)) {
      const earlier = adds ? (this.padEdges.get(pin) ?? []) : [];
      this.padEdges.set(pin, [...earlier, { clock, isFalling: fallingEdge, outsidePs: delayPs }]);
    }
  }

  private pathPoints(statement: Statement, queries: ObjectQuery[], side: Side): PathPoints {
    const what = side === 'launch' ? 'clock, input, register or block' : 'clock, output, register or block';
    if (queries.length === 0) this.note(statement, `${side === 'launch' ? '-from' : '-to'} names nothing`);
    const found = this.resolve<Clock | NodeId>(statement, queries, what, (query) => {
      const clocks = this.findClocks(query);
      return clocks.length > 0 ? clocks : this.findTerminals(query, side);
    });
    return {
      clocks: new Set(found.filter((point) => typeof point !== 'number')),
      nodes: new Set(found.filter((point) => typeof point === 'number')),
    };
  }

  /** The nodes at which the timed paths of the named objects start or end. */
  private findTerminals(query: ObjectQuery, side: Side): NodeId[] {
    return this.objects
      .find(query)
      .flatMap((node) => this.design.periphery.padPins.get(node) ?? [node])
      .filter((node) => this.groupOf(node, side) !== NO_GROUP);
  }

  private resolve<T>(
    statement: Statement,
    queries: ObjectQuery[],
    what: string,
    find: (query: ObjectQuery) => T[],
  ): T[] {
    return queries.flatMap((query) => {
      const found = find(query);
      if (found.length === 0) this.note(statement, `${quoted(query.pattern)} matches no ${what}`);
      return found;
    });
  }

  private note({ line, command }: Statement, reason: string): void {
    this.unapplied.push({ line, command, reason });
  }
}
