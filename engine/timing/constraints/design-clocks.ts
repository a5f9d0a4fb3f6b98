// All the clocks of a design with their targets: those that the user states, and those that follow from them.
import type { ClockStatement, Statement } from '../../formats/sdc/statements.ts';
import type { ObjectQuery } from '../../formats/sdc/values.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { clockNets } from '../analysis/clock-tree.ts';
import { lineOf } from '../clocks/clock.ts';
import type { Clock, TargetSource } from '../clocks/clock.ts';
import { traceClocks } from '../clocks/network.ts';
import type { ClockedDesign, Wave } from '../clocks/network.ts';
import { DeclaredClocks } from './declared-clocks.ts';
import type { Definition, Frequency } from './declared-clocks.ts';
import type { DesignObjects } from './design-objects.ts';
import type { Findings } from './findings.ts';

/** A frequency for a port or net, from a file of pin constraints or from a build's own flow. */
export interface StatedFrequency {
  name: string;
  mhz: number;
  source: TargetSource;
  /** Where to point if the name matches nothing. Without it, such a name is passed over. */
  statement?: Statement & { file: string };
}

export interface StatedClocks {
  clocks: ClockStatement[];
  frequencies: StatedFrequency[];
  /** The target of every clock that has no other. */
  freqMhz?: number;
}

export class DesignClocks {
  /** By clock net, and by each signal on the way to one. */
  readonly waves: ReadonlyMap<NodeId, Wave[]>;
  /** By clock net: that of its fastest clock. */
  readonly targets = new Map<NodeId, NonNullable<Clock['target']>>();
  /** By clock: the names of the clock nets that carry it. */
  private readonly netNames = new Map<Clock, string[]>();

  constructor(
    private readonly design: ClockedDesign,
    private readonly objects: DesignObjects,
    private readonly findings: Findings,
    { clocks, frequencies, freqMhz }: StatedClocks,
  ) {
    const definitions = this.define(clocks);
    const declared = new DeclaredClocks(
      definitions,
      frequencies.map((stated) => this.frequency(stated)),
    );
    this.waves = traceClocks(design, declared);
    for (const clock of declared.clocks.values()) this.netNames.set(clock, []);
    for (const net of clockNets(design)) {
      for (const clock of this.at([net])) {
        appendTo(this.netNames, clock, design.netlist.nameOf(net));
        if (freqMhz) clock.target ??= { periodPs: 1e6 / freqMhz, source: { kind: 'freq', text: '--freq' } };
        if (clock.target && clock.target.periodPs < (this.targets.get(net)?.periodPs ?? Infinity))
          this.targets.set(net, clock.target);
      }
    }
    this.noteEffects(definitions, declared.clocks);
  }

  /** A clock goes by its name in the SDC, or failing that by a net's. */
  find({ kind, pattern, withGenerated }: ObjectQuery): Clock[] {
    if (kind !== 'clock' && kind !== 'any') return [];
    const matches = this.objects.matcher(pattern);
    const all = [...this.netNames];
    const named = all.filter(([{ names }, nets]) => (names.length > 0 ? names : nets).some(matches));
    const found = (named.length > 0 ? named : all.filter(([, nets]) => nets.some(matches))).map(
      ([clock]) => clock,
    );
    if (!withGenerated) return found;
    return [...this.netNames.keys()].filter((clock) => lineOf(clock).some((own) => found.includes(own)));
  }

  at(signals: NodeId[]): Clock[] {
    return [...new Set(signals.flatMap((signal) => this.waves.get(signal) ?? []).map(({ clock }) => clock))];
  }

  nameOf(clock: Clock): string {
    return clock.names[0] ?? this.design.periphery.plainName(this.netNames.get(clock)?.[0] ?? '');
  }

  /** A clock replaces an earlier one of its name, and without `-add` any on its sources. */
  private define(statements: ClockStatement[]): Definition[] {
    let definitions: Definition[] = [];
    for (const statement of statements) {
      const signals = (queries: ObjectQuery[]): NodeId[] =>
        this.findings.resolve(statement, queries, 'port, net or pin', (query) => this.findSignals(query));
      const nodes = signals(statement.sources);
      const from = 'derivation' in statement ? signals(statement.derivation.from) : [];
      if (nodes.length === 0 && statement.sources.length > 0) continue;
      const names = statement.name ? [statement.name] : nodes.map((node) => this.design.netlist.nameOf(node));
      definitions = definitions.flatMap((old) => {
        const left = old.nodes.filter((node) => statement.adds || !nodes.includes(node));
        const isReplaced = old.names[0] === names[0] || (old.nodes.length > 0 && left.length === 0);
        if (!isReplaced) return { ...old, nodes: left };
        this.findings.note(old.statement, `the clock on line ${statement.line} replaces it`);
        return [];
      });
      definitions.push({ statement, names, nodes, from });
    }
    return definitions;
  }

  private frequency({ name, mhz, source, statement }: StatedFrequency): Frequency {
    const query = { kind: 'net', pattern: name } as const;
    const nodes = statement
      ? this.findings.resolve(statement, [query], 'port or net', (own) => this.findSignals(own))
      : clockNets(this.design).filter((net) => this.design.netlist.nameOf(net) === name);
    return { nodes, target: { periodPs: 1e6 / mhz, source } };
  }

  /** An output port stands for the signal that it shows, and a register's clock pin for its clock. */
  private findSignals(query: ObjectQuery): NodeId[] {
    const { netlist, periphery } = this.design;
    const isClockPin = query.kind === 'pin' && /[/|](C|CK|CLK)$/.test(query.pattern);
    const found = this.objects.find(query);
    const orPort =
      found.length === 0 && query.kind === 'net' ? this.objects.find({ ...query, kind: 'port' }) : found;
    return orPort.flatMap((node) => {
      if (netlist.isRegister(node)) return isClockPin ? netlist.register(node).clock : node;
      const pins = netlist.outputs.includes(node) ? (periphery.padPins.get(node) ?? []) : [node];
      return pins.flatMap((pin) =>
        netlist.kind(pin) === Kind.BoxInput ? netlist.fanins(pin) : pin === node ? pin : [],
      );
    });
  }

  private noteEffects(definitions: Definition[], clocks: ReadonlyMap<Definition, Clock>): void {
    const nets = clockNets(this.design);
    for (const definition of definitions) {
      const { statement, nodes } = definition;
      const clock = clocks.get(definition);
      const reached = nets.filter((net) =>
        this.at([net]).some((own) => clock && lineOf(own).includes(clock)),
      );
      if (!clock) this.findings.note(statement, 'no clock with a period reaches its -source');
      else if (nodes.length > 0 && reached.length === 0 && !('derivation' in statement))
        this.findings.note(statement, 'the clock reaches no register');
      const names = reached.map((net) => this.design.periphery.plainName(this.design.netlist.nameOf(net)));
      if (clock) this.findings.matched(statement, '', { clocks: names.length > 0 ? names : clock.names });
    }
  }
}
