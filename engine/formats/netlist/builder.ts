// What all netlist readers share: signals may be read before they are driven, and each has one driver.
import { BUFFER, NOT } from '../../netlist/logic-function.ts';
import { Netlist } from '../../netlist/netlist.ts';
import { FALSE, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { InputError } from '../../support/errors.ts';
import { checkSignalCount } from '../text/limits.ts';
import { quoted } from '../text/text.ts';
import { UniqueNames } from './signal-names.ts';

export interface ReadNetlist {
  netlist: Netlist;
  /** What the reader assumed or passed over, as sentences for the user. */
  notes: string[];
}

/** Gives an input error the place that the code which raised it did not know. */
export function locatedAt(error: unknown, place: string): unknown {
  return error instanceof InputError && error.where.place === undefined
    ? new InputError({ place }, error.problem, error.cure)
    : error;
}

/** Up to three names, and how many more there are. */
export function someOf(names: readonly string[]): string {
  const listed = names.slice(0, 3).map(quoted).join(', ');
  return names.length > 3 ? `${listed} and ${names.length - 3} more` : listed;
}

/** For a file with several designs, in which nothing says which one is meant. */
export function notesOnTop(top: string, others: readonly string[]): string[] {
  return others.length > 0 ? [`${quoted(top)} is taken as the top, which leaves out ${someOf(others)}.`] : [];
}

const UNDRIVEN = { undriven: 1 };

/** True for an output that its file gave no value. It reads as 0, but a pad for it would not be driven. */
export function isUndriven(netlist: Netlist, output: NodeId): boolean {
  return netlist.fanin(output, 0) === FALSE && netlist.annotation(output)?.attributes?.undriven === 1;
}

/**
 * A port that goes both ways becomes an input and an output of one name. Logic inside reads the input, which
 * is the value on the pin; the output has what the design drives, or the input again if it drives nothing.
 */
export class NetlistBuilder {
  readonly netlist: Netlist;
  readonly notes: string[] = [];
  /** The registers whose enable is high if nothing drives it. */
  readonly enabledWhenOpen = new Set<NodeId>();

  /** The signal of each output, by its name. */
  private readonly outputs = new Map<string, NodeId>();
  private readonly inoutDrivers = new Map<NodeId, NodeId>();
  private readonly wires: NodeId[] = [];
  private readonly inverters = new Map<NodeId, NodeId>();
  private readonly inputNames = new UniqueNames();
  private readonly outputNames = new UniqueNames();

  constructor(name: string) {
    this.netlist = new Netlist(name);
  }

  declare(name: string): NodeId {
    checkSignalCount(this.netlist.nodeCount, {});
    return this.netlist.declare(name);
  }

  addInput(name: string, signal: NodeId): void {
    if (this.isDriven(signal)) throw this.secondDriver(signal);
    this.nameInput(this.netlist.defineInput(signal), name);
  }

  /** Ports pair by name, so a name that repeats is numbered. */
  nameInput(input: NodeId, name: string): void {
    this.netlist.rename(input, this.inputNames.claim(name));
  }

  addOutput(name: string, signal: NodeId): void {
    this.outputs.set(this.outputNames.claim(name), signal);
  }

  /** An output of another name on the same signal only reads it. */
  isInout(signal: NodeId): boolean {
    const { netlist } = this;
    return netlist.kind(signal) === Kind.Input && this.outputs.get(netlist.nameOf(signal)) === signal;
  }

  isDriven(signal: NodeId): boolean {
    return this.netlist.kind(signal) !== Kind.Vacant;
  }

  /** The vacant node that the driver of `signal` must define. */
  drive(signal: NodeId): NodeId {
    if (!this.isDriven(signal)) return signal;
    if (!this.isInout(signal) || this.inoutDrivers.has(signal)) throw this.secondDriver(signal);
    const driver = this.declare('');
    this.inoutDrivers.set(signal, driver);
    return driver;
  }

  /** Makes `signal` another name of `source`. */
  connect(signal: NodeId, source: NodeId): void {
    this.wires.push(this.netlist.defineGate(this.drive(signal), BUFFER, [source]));
  }

  /** One inverter for each signal, so that registers with the same active-low control stay in one class. */
  inverted(signal: NodeId): NodeId {
    if (signal === FALSE || signal === TRUE) return signal === FALSE ? TRUE : FALSE;
    let inverter = this.inverters.get(signal);
    if (inverter === undefined) this.inverters.set(signal, (inverter = this.netlist.addGate(NOT, [signal])));
    return inverter;
  }

  /** A signal that nothing drives and some output depends on: the usual sign of a file that was cut off. */
  missingSignal(): NodeId | undefined {
    const { netlist } = this;
    const seen = new Uint8Array(netlist.nodeCount);
    const pending = [...this.outputs.values()];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (seen[node]) continue;
      if (!this.isDriven(node)) return node;
      seen[node] = 1;
      for (let pin = 0; pin < netlist.faninCount(node); pin++) pending.push(netlist.fanin(node, pin));
    }
    return undefined;
  }

  finish(): ReadNetlist {
    const { netlist, notes } = this;
    for (const [name, signal] of this.outputs) {
      const driver = name === netlist.nameOf(signal) ? this.inoutDrivers.get(signal) : undefined;
      netlist.addOutput(name, driver ?? signal);
    }
    this.dissolveWires();
    const undriven = netlist.nodesOfKind(Kind.Vacant).filter((node) => netlist.fanoutCount(node) > 0);
    for (const edge of undriven.flatMap((node) => netlist.fanouts(node))) {
      const isEnable =
        netlist.pinOf(edge) === RegisterPin.Enable && this.enabledWhenOpen.has(netlist.sink(edge));
      netlist.rewire(edge, isEnable ? TRUE : FALSE);
      if (!isEnable) this.markUndefined(netlist.sink(edge), netlist.pinOf(edge));
    }
    if (undriven.length > 0) {
      const names = new Set(undriven.map((node) => netlist.nameOf(node) || 'a net with no name'));
      notes.push(`Undriven or undefined, and so read as 0: ${someOf([...names])}.`);
    }
    return { netlist, notes };
  }

  private markUndefined(node: NodeId, pin: number): void {
    const known = this.netlist.annotation(node);
    const undefinedPins = [...(known?.undefinedPins ?? []), pin];
    const isOutput = this.netlist.kind(node) === Kind.Output;
    this.netlist.annotate(node, { ...known, undefinedPins, ...(isOutput && { attributes: UNDRIVEN }) });
  }

  private dissolveWires(): void {
    const { netlist } = this;
    for (const wire of this.wires) {
      const source = netlist.fanin(wire, 0);
      netlist.remove(wire);
      // A ring of wires ends as one that reads itself, and so as a signal with no driver.
      if (source !== wire) netlist.redirect(wire, source);
      const keep = netlist.annotation(wire)?.keep;
      if (keep && source > TRUE) netlist.annotate(source, { ...netlist.annotation(source), keep });
    }
  }

  private secondDriver(signal: NodeId): InputError {
    return new InputError(
      {},
      signal <= TRUE
        ? 'an output is tied to a constant'
        : `the signal ${quoted(this.netlist.nameOf(signal))} has more than one driver`,
      'Give each signal one driver; Yosys turns an inner tri-state bus into logic with "tribuf -logic"',
    );
  }
}
