// A proof sees neither glitches nor metastability, so what guards against them must not be retimed.
import { labelOf } from '../netlist/naming.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { isConstant, liveEdges, traceWire } from '../netlist/pins.ts';
import type { Wire } from '../netlist/pins.ts';
import { Kind, RegisterPin } from '../netlist/types.ts';
import type { EdgeId, NodeId } from '../netlist/types.ts';
import { InputError } from '../support/errors.ts';
import { wildcardMatcher } from '../support/wildcards.ts';
import { findClockCrossings } from './clock-crossings.ts';

export type ProtectionKind =
  'keep' | 'named' | 'pad' | 'crossing' | 'synchroniser' | 'clock' | 'async-reset' | 'unsampled';

export interface Protection {
  kind: ProtectionKind;
  /** Completes "It stays because it …". */
  reason: string;
}

export interface Protections {
  /** Registers that are never moved, copied or bypassed, and gates that are never crossed or changed. */
  nodes: Map<NodeId, Protection>;
  /** Connections that keep the register that drives them. It may be copied for its other readers. */
  edges: Map<EdgeId, Protection>;
}

export interface ProtectionOptions {
  /** The ports and box pins that are pads, inputs and outputs alike. */
  pads?: Iterable<NodeId>;
  /** Inputs that may or may not be pads. Only a bare chain of two registers on one is protected. */
  possiblePads?: Iterable<NodeId>;
  /** For each clocked pin of a box, input or output, the input pin of that box that clocks it. */
  boxClocks?: ReadonlyMap<NodeId, NodeId>;
  /** The input pins of boxes that a clock is known to sample: by default, those of `boxClocks`. Any other keeps its register. */
  sampledPins?: Iterable<NodeId>;
  /** Input pins of boxes on which a glitch may do harm, so that the logic before them stays too. */
  asynchronousPins?: Iterable<NodeId>;
  /** Names of signals or cells, in which `*` and `?` are wildcards. Each must match something. */
  names?: readonly string[];
}

/** Finds all that retiming must leave as it is. Of several reasons for one node, the first found is given. */
export function findProtections(netlist: Netlist, options: ProtectionOptions = {}): Protections {
  const finder = new ProtectionFinder(netlist);
  const { boxClocks = new Map<NodeId, NodeId>() } = options;
  const pads = new Set(options.pads);
  finder.protectMarked(options.names ?? []);
  const loops = netlist.nodesOfKind(Kind.Gate).filter((gate) => netlist.annotation(gate)?.isOnLoop);
  finder.protectSynchronisers(new Set([...pads, ...loops]), new Set(options.possiblePads), boxClocks);
  finder.protectPadDrivers(pads);
  finder.protectClocksAndResets(boxClocks);
  finder.protectLoopDrivers(loops);
  finder.protectUnsampledPins(
    new Set(options.sampledPins ?? boxClocks.keys()),
    new Set(options.asynchronousPins),
  );
  return { nodes: finder.nodes, edges: finder.edges };
}

class ProtectionFinder {
  readonly nodes = new Map<NodeId, Protection>();
  readonly edges = new Map<EdgeId, Protection>();
  private readonly registers: NodeId[];

  constructor(private readonly netlist: Netlist) {
    this.registers = netlist.nodesOfKind(Kind.Register);
  }

  protectMarked(patterns: readonly string[]): void {
    const { netlist } = this;
    const logic = [...this.registers, ...netlist.nodesOfKind(Kind.Gate)];
    for (const node of logic) {
      const keep = netlist.annotation(node)?.keep;
      if (keep) this.protect([node], { kind: 'keep', reason: `is ${keep}` });
    }
    for (const pattern of patterns) {
      const matches = wildcardMatcher(pattern);
      const named = logic.filter((node) => namesOf(netlist, node).some(matches));
      if (named.length === 0) {
        const cure = 'Give a name from the netlist; * and ? are wildcards';
        throw new InputError({}, `no register or gate is named "${pattern}"`, cure);
      }
      this.protect(named, { kind: 'named', reason: `was named by the user ("${pattern}")` });
    }
  }

  protectSynchronisers(
    pads: Set<NodeId>,
    possiblePads: Set<NodeId>,
    boxClocks: ReadonlyMap<NodeId, NodeId>,
  ): void {
    const { netlist } = this;
    const { sending, gates, receivers } = findClockCrossings(netlist, boxClocks);
    this.protect(receivers, { kind: 'crossing', reason: 'is fed from another clock' });
    this.protect(gates, { kind: 'crossing', reason: 'lies on a path between clocks' });
    for (const edge of sending) this.pin(edge, { kind: 'crossing', reason: 'drives another clock domain' });

    const feeds = new Map(this.registers.map((register) => [register, this.dataWire(register)]));
    const firstStages = new Set(receivers);
    for (const [register, { origin, buffers }] of feeds) {
      if (!pads.has(origin)) continue;
      firstStages.add(register);
      this.protect([register], {
        kind: 'pad',
        reason: `is fed straight from ${netlist.isGate(origin) ? 'the loop at' : 'pad'} ${labelOf(netlist, origin)}`,
      });
      this.protect(buffers, { kind: 'pad', reason: 'lies between a pad and its register' });
    }
    for (const [register, { origin: first, buffers }] of feeds) {
      // One buffer may be a format's way to name a signal twice. More are logic, unless a pad says otherwise.
      const input = feeds.get(first);
      const isBareChain =
        input !== undefined &&
        possiblePads.has(input.origin) &&
        netlist.fanoutCount(first) === 1 &&
        Math.max(input.buffers.length, buffers.length) <= 1;
      if (!isBareChain && !firstStages.has(first)) continue;
      this.protect([first], { kind: 'synchroniser', reason: 'is the first stage of a synchroniser' });
      this.protect([register], { kind: 'synchroniser', reason: 'is the second stage of a synchroniser' });
      this.protect(buffers, { kind: 'synchroniser', reason: 'lies inside a synchroniser' });
    }
  }

  protectPadDrivers(pads: Set<NodeId>): void {
    const { netlist } = this;
    for (const pad of pads) {
      if (netlist.faninCount(pad) === 0 || !netlist.isRegister(this.dataWire(pad).origin)) continue;
      const protection = { kind: 'pad', reason: `drives pad ${labelOf(netlist, pad)}` } as const;
      this.protectCones([netlist.faninEdge(pad, 0)], protection);
    }
  }

  protectClocksAndResets(boxClocks: ReadonlyMap<NodeId, NodeId>): void {
    const { netlist, registers } = this;
    const clockEdges = registers.map((register) => netlist.faninEdge(register, RegisterPin.Clock));
    for (const pin of new Set(boxClocks.values())) clockEdges.push(netlist.faninEdge(pin, 0));
    this.protectCones(clockEdges, { kind: 'clock', reason: 'drives a clock' });
    const resetEdges = registers
      .filter((register) => netlist.register(register).resetMode === 'async')
      .map((register) => netlist.faninEdge(register, RegisterPin.Reset));
    this.protectCones(resetEdges, { kind: 'async-reset', reason: 'drives an asynchronous reset' });
  }

  protectLoopDrivers(loops: NodeId[]): void {
    const edges = loops.flatMap((gate) => liveEdges(this.netlist, gate));
    this.protectCones(edges, { kind: 'unsampled', reason: 'drives a combinational loop' });
  }

  protectUnsampledPins(sampled: Set<NodeId>, asynchronous: Set<NodeId>): void {
    const { netlist } = this;
    for (const pin of netlist.nodesOfKind(Kind.BoxInput)) {
      if (sampled.has(pin) || !(asynchronous.has(pin) || netlist.isRegister(this.dataWire(pin).origin)))
        continue;
      if (isConstant(netlist, netlist.fanin(pin, 0))) continue;
      const reason = `drives ${labelOf(netlist, pin)}, which no clock is known to sample`;
      this.protectCones([netlist.faninEdge(pin, 0)], { kind: 'unsampled', reason });
    }
  }

  /** Leaves the logic before `pending` alone, and keeps the registers that drive it. */
  private protectCones(pending: EdgeId[], protection: Protection): void {
    const seen = new Set<NodeId>();
    for (let edge = pending.pop(); edge !== undefined; edge = pending.pop()) {
      const source = this.netlist.source(edge);
      if (this.netlist.isRegister(source)) this.pin(edge, protection);
      if (!this.netlist.isGate(source) || seen.has(source)) continue;
      seen.add(source);
      pending.push(...liveEdges(this.netlist, source));
    }
    this.protect(seen, protection);
  }

  private dataWire(node: NodeId): Wire {
    return traceWire(this.netlist, this.netlist.fanin(node, 0));
  }

  private protect(nodes: Iterable<NodeId>, protection: Protection): void {
    for (const node of nodes) if (!this.nodes.has(node)) this.nodes.set(node, protection);
  }

  private pin(edge: EdgeId, protection: Protection): void {
    if (!this.edges.has(edge)) this.edges.set(edge, protection);
  }
}

function namesOf(netlist: Netlist, node: NodeId): string[] {
  const { cell, aliases = [] } = netlist.annotation(node) ?? {};
  return [netlist.nameOf(node), ...aliases, ...(cell === undefined ? [] : [cell])];
}
