// Checks on a finished result that the registers which must stay have stayed. It shares no reasoning with
// `findProtections`: it writes down what each of the two designs does at its delicate places, and compares the lists.
import { essenceOf } from '../netlist/essence.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { gateOrder } from '../netlist/order.ts';
import { FALSE, Kind, RegisterPin, TRUE } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';
import { wildcardMatcher } from '../support/wildcards.ts';
import type { PlacedPins } from './protected-pins.ts';

export interface Audited extends PlacedPins {
  placement: { siteName(node: NodeId): string | undefined };
}

/** Each entry completes "The result was dropped because …". `pinned` has the names that the user protects. */
export function findBrokenRules(before: Audited, after: Audited, pinned: readonly string[] = []): string[] {
  const [was, is] = [new Survey(before, pinned), new Survey(after, pinned)];
  const lost = [...was.lasting, ...was.exact].filter((fact) => !is.lasting.has(fact) && !is.exact.has(fact));
  const gained = [...is.exact].filter((fact) => !was.exact.has(fact));
  const copies = [...is.stages].filter(
    ([fact, source]) => was.bareSources.has(source) && !was.stages.has(fact),
  );
  return [
    ...lost.map((fact) => `it is no longer so that ${fact}`),
    ...[...gained, ...copies.map(([fact]) => fact)].map((fact) => `it is new that ${fact}`),
  ];
}

class Survey {
  /** What must go on being true, and what must besides have been true before. */
  readonly lasting = new Set<string>();
  readonly exact = new Set<string>();
  /** The facts about the stages of synchronisers, each with what the stage reads. */
  readonly stages = new Map<string, string>();
  /** Those of these sources that nothing but their stages reads. */
  readonly bareSources = new Set<string>();

  private readonly netlist: Netlist;
  private readonly registers: NodeId[];
  private readonly gates: NodeId[];
  /** By gate: what it depends on, and its table over those. */
  private readonly logic = new Map<NodeId, { fanins: NodeId[]; table: number }>();
  /** By node: the signal or constant that it is, through any buffers and inverters. */
  private readonly origins: NodeId[];

  constructor(
    private readonly design: Audited,
    pinned: readonly string[],
  ) {
    this.netlist = design.netlist;
    this.registers = this.netlist.nodesOfKind(Kind.Register);
    this.gates = gateOrder(this.netlist);
    this.origins = Array.from({ length: this.netlist.nodeCount }, (_, node) => node as NodeId);
    for (const gate of this.gates) this.simplify(gate);
    this.noteMarked(pinned);
    this.noteGlitchSensitive();
    this.noteSynchronisers(this.noteCrossings());
  }

  private simplify(gate: NodeId): void {
    const { netlist, origins } = this;
    const signals = netlist.fanins(gate).map((fanin) => (origins[fanin] <= TRUE ? origins[fanin] : fanin));
    const { fn, fanins } = essenceOf(netlist.functionOf(gate), signals);
    this.logic.set(gate, { fanins, table: fn.table ?? 0 });
    if (fanins.length > 1 || this.isOnLoop(gate)) return;
    origins[gate] = fanins.length === 1 ? origins[fanins[0]] : fn.table ? TRUE : FALSE;
  }

  private noteMarked(pinned: readonly string[]): void {
    const { netlist } = this;
    const matchers = pinned.map(wildcardMatcher);
    for (const node of [...this.registers, ...this.gates]) {
      const { keep, cell = '' } = netlist.annotation(node) ?? {};
      const isPinned = matchers.some((matches) => matches(netlist.nameOf(node)) || matches(cell));
      if (keep || isPinned) this.lasting.add(`${this.describe(node)} is ${netlist.nameOf(node)}`);
    }
    for (const { name, attributes } of netlist.boxes)
      this.exact.add(`${name} is at ${attributes.NEXTPNR_BEL}`);
  }

  private noteGlitchSensitive(): void {
    const { netlist, design } = this;
    const roots = new Set<NodeId>();
    const watch = (signal: NodeId, role: string): void => {
      if (this.origins[signal] <= TRUE) return;
      roots.add(signal);
      this.exact.add(`${this.describe(signal)} drives ${role}`);
    };
    for (const register of this.registers) {
      const { clock, reset, resetMode } = netlist.register(register);
      watch(clock, 'a clock');
      if (resetMode === 'async') watch(reset, 'an asynchronous reset');
    }
    for (const gate of this.gates) if (this.isOnLoop(gate)) watch(gate, 'a loop');
    const padPins = new Set([...design.periphery.padPins.values()].flat());
    for (const pin of netlist.nodesOfKind(Kind.BoxInput)) {
      const signal = netlist.fanin(pin, 0);
      if (design.boxClocks.has(pin) || netlist.kind(signal) === Kind.Input) continue;
      if (!padPins.has(pin) && !design.delays.blockArcs.has(pin)) watch(signal, this.describe(pin));
      else if (netlist.isRegister(this.origins[signal]))
        this.lasting.add(`${this.describe(this.origins[signal])} drives ${this.describe(pin)}`);
    }
    for (const node of roots) {
      const { fanins, table } = this.logic.get(node) ?? {};
      if (!fanins) continue;
      const inputs = fanins.map((fanin) => this.describe(fanin)).join(', ');
      this.exact.add(`${this.describe(node)}, which must not glitch, has the table ${table} of ${inputs}`);
      for (const fanin of fanins) roots.add(fanin);
    }
  }

  /** Gives the registers that another clock feeds. */
  private noteCrossings(): NodeId[] {
    const { netlist, origins, design } = this;
    const clocks = new Map<NodeId, bigint>();
    // By node: the set of clocks that can change it, as a mask.
    const domains = new Map<NodeId, bigint>();
    const assign = (node: NodeId, signal: NodeId): void => {
      if (origins[signal] <= TRUE) return;
      if (!clocks.has(origins[signal])) clocks.set(origins[signal], 1n << BigInt(clocks.size));
      domains.set(node, clocks.get(origins[signal]) ?? 0n);
    };
    for (const register of this.registers) assign(register, netlist.fanin(register, RegisterPin.Clock));
    for (const [pin, clockPin] of design.boxClocks) assign(pin, netlist.fanin(clockPin, 0));
    if (clocks.size < 2) return [];
    const ends = [...domains].filter(([node]) => netlist.faninCount(node) > 0);
    for (const [gate, { fanins }] of this.logic)
      domains.set(
        gate,
        fanins.reduce((mask, fanin) => mask | (domains.get(fanin) ?? 0n), 0n),
      );

    const receivers: NodeId[] = [];
    for (const [end, own] of ends) {
      const isForeign = (node: NodeId): boolean => ((domains.get(node) ?? 0n) & ~own) !== 0n;
      const path = new Set(this.sampledBy(end).filter(isForeign));
      for (const node of path)
        for (const fanin of this.logic.get(node)?.fanins.filter(isForeign) ?? []) path.add(fanin);
      const gateCount = [...path].filter((node) => netlist.isGate(node) && origins[node] === node).length;
      for (const sender of [...path].filter((node) => !netlist.isGate(node)))
        this.exact.add(
          `${this.describe(sender)} sends to ${this.describe(end)}, on another clock, through ${gateCount} gates`,
        );
      if (path.size > 0 && netlist.isRegister(end)) receivers.push(end);
    }
    return receivers;
  }

  private sampledBy(end: NodeId): NodeId[] {
    if (!this.netlist.isRegister(end)) return this.netlist.fanins(end);
    const { data, enable, reset, resetMode } = this.netlist.register(end);
    return resetMode === 'async' ? [data, enable] : [data, enable, reset];
  }

  private noteSynchronisers(receivers: NodeId[]): void {
    const { netlist, origins, design } = this;
    const padPins = new Set([...design.periphery.padPins.values()].flat());
    const isAsynchronous = (node: NodeId): boolean =>
      netlist.kind(node) === Kind.BoxOutput
        ? padPins.has(node) || !(design.boxClocks.has(node) || design.delays.blockArcs.has(node))
        : this.isOnLoop(node);
    const sourceOf = (register: NodeId): NodeId => origins[netlist.fanin(register, RegisterPin.Data)];
    const sampling = this.registers.filter((register) => isAsynchronous(sourceOf(register)));
    const firstStages = new Set([...sampling, ...receivers]);
    const readByLogic = new Set(
      [...this.logic].flatMap(([gate, { fanins }]) =>
        origins[gate] === gate ? fanins.map((fanin) => origins[fanin]) : [],
      ),
    );
    for (const register of [...sampling, ...this.registers.filter((own) => firstStages.has(sourceOf(own)))]) {
      const source = this.describe(sourceOf(register));
      const fact = `${this.describe(register)} is fed straight from ${source}`;
      this.lasting.add(fact);
      this.stages.set(fact, source);
      if (!readByLogic.has(sourceOf(register))) this.bareSources.add(source);
    }
  }

  private isOnLoop(node: NodeId): boolean {
    return this.netlist.annotation(node)?.isOnLoop === true;
  }

  /** By what a result keeps: the sites of logic, and the names of blocks. */
  private describe(node: NodeId): string {
    const { netlist } = this;
    if (netlist.isGate(node) || netlist.isRegister(node))
      return `the ${netlist.isGate(node) ? 'gate' : 'register'} at ${this.design.placement.siteName(node)}`;
    if (netlist.kind(node) === Kind.Input) return netlist.nameOf(node);
    const { box, pin } = netlist.boxPin(node);
    return `pin ${pin} of ${box.name}`;
  }
}
