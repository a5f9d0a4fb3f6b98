import { LogicFunction } from '../../netlist/logic-function.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { evaluateGate, liveEdges } from '../../netlist/pins.ts';
import { FALSE, Kind, RegisterPin, TRUE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import { DesignIndex } from '../design-index.ts';
import type { MappedDesign } from '../design-index.ts';
import { gateAsWritten } from './gate-as-written.ts';

type Naming = (signal: string) => string;

/**
 * A design as named signals, each defined over others. Closure leaves every signal that survives its name, so two
 * such views can be compared whatever became of the cells. A gate that has no net is part of its reader's definition.
 */
export class Signals {
  readonly index: DesignIndex;
  readonly netlist: Netlist;
  /** By name: gates and registers that drive a net, and the pins of boxes. */
  readonly nodes = new Map<string, NodeId>();

  constructor(
    readonly design: MappedDesign,
    private readonly analyser: TimingAnalyser,
  ) {
    this.index = DesignIndex.of(design);
    this.netlist = design.netlist;
    for (let node = 0 as NodeId; node < this.netlist.nodeCount; node++)
      if (design.netNumbers.has(node) || this.netlist.kind(node) === Kind.BoxInput)
        this.nodes.set(this.netlist.nameOf(node), node);
  }

  isRegister(name: string): boolean {
    const node = this.nodes.get(name);
    return node !== undefined && this.netlist.isRegister(node);
  }

  /** The signal's node, and the gates without nets that feed it. */
  partsOf(name: string): NodeId[] {
    const node = this.nodes.get(name);
    const parts = node === undefined ? [] : [node];
    for (const part of parts) parts.push(...this.liveFanins(part).filter((fanin) => this.isHidden(fanin)));
    return parts;
  }

  readsOf(name: string): string[] {
    const fanins = this.partsOf(name).flatMap((part) => this.liveFanins(part));
    return [
      ...new Set(fanins.filter((fanin) => !this.isHidden(fanin)).map((fanin) => this.netlist.nameOf(fanin))),
    ];
  }

  /** Whether a signal's cell is configured and wired as in `other`, pin for pin. This runs for every signal. */
  isWiredAsIn(other: Signals, name: string): boolean {
    const [own, its] = [this.netlist, other.netlist];
    const isAlike = (a: NodeId, b: NodeId): boolean => {
      if (own.kind(a) !== its.kind(b) || own.faninCount(a) !== its.faninCount(b)) return false;
      if (own.isGate(a) ? own.functionOf(a) !== its.functionOf(b) : this.modeOf(a) !== other.modeOf(b))
        return false;
      for (let pin = 0; pin < own.faninCount(a); pin++) {
        const [x, y] = [own.fanin(a, pin), its.fanin(b, pin)];
        const isSame = this.isHidden(x)
          ? isAlike(x, y)
          : own.kind(x) === Kind.Constant
            ? x === y
            : own.nameOf(x) === its.nameOf(y);
        if (!isSame) return false;
      }
      return true;
    };
    const [a, b] = [this.nodes.get(name), other.nodes.get(name)];
    if (a === undefined || b === undefined) return false;
    return isAlike(a, b) || (own.isGate(a) && its.isGate(b) && this.asWritten(a) === other.asWritten(b));
  }

  /** In the manner of Verilog, without the signal's own name. It does not depend on the order of any pins. */
  definitionOf(name: string, naming: Naming = (signal) => signal): string {
    const { netlist } = this;
    const [node] = this.partsOf(name);
    if (netlist.isGate(node)) return `= ${this.formulaOf(node, naming)}`;
    if (!netlist.isRegister(node))
      return `= ${this.liveFanins(node)
        .map((fanin) => this.termOf(fanin, naming))
        .join()}`;
    const { data, enable, reset, resetValue } = netlist.register(node);
    return [
      `<= ${this.isHidden(data) ? this.formulaOf(data, naming) : this.termOf(data, naming)}`,
      ...(enable === TRUE ? [] : [`enabled by ${this.termOf(enable, naming)}`]),
      ...(reset === FALSE ? [] : [`${resetValue ? 'set' : 'reset'} by ${this.termOf(reset, naming)}`]),
    ].join(', ');
  }

  controlsOf(name: string): ('enable' | 'reset')[] {
    if (!this.isRegister(name)) return [];
    const [register] = this.partsOf(name);
    return [
      ...(this.netlist.fanin(register, RegisterPin.Enable) === TRUE ? [] : ['enable' as const]),
      ...(this.netlist.fanin(register, RegisterPin.Reset) === FALSE ? [] : ['reset' as const]),
    ];
  }

  /** Of the worst path that passes the signal's output; with `andInputs`, or one of its inputs. */
  slackPs(name: string, andInputs: boolean): number {
    const { analyser, netlist } = this;
    const [node] = this.partsOf(name);
    if (node === undefined) return Infinity;
    const inputs = andInputs
      ? netlist.fanins(node).map((_, pin) => analyser.edgeSlackPs(netlist.faninEdge(node, pin)))
      : [];
    return Math.min(analyser.slackPs(node), ...inputs);
  }

  private asWritten(gate: NodeId): string {
    const drivers = this.netlist.fanins(gate).map((fanin) => this.termOf(fanin, (signal) => signal));
    return gateAsWritten(this.design.placement, gate, drivers);
  }

  private isHidden(node: NodeId): boolean {
    return this.netlist.isGate(node) && !this.design.netNumbers.has(node);
  }

  private modeOf(node: NodeId): string {
    if (!this.netlist.isRegister(node)) return '';
    const { fallingEdge, resetMode, resetValue, initial } = this.netlist.register(node);
    return [fallingEdge, resetMode, resetValue, initial].join();
  }

  private liveFanins(node: NodeId): NodeId[] {
    const { netlist } = this;
    if (netlist.isGate(node))
      return [...new Set(liveEdges(netlist, node).map((edge) => netlist.source(edge)))];
    return netlist.fanins(node).filter((fanin) => netlist.kind(fanin) !== Kind.Constant);
  }

  private termOf(node: NodeId, naming: Naming): string {
    if (!this.isHidden(node))
      return node === FALSE || node === TRUE
        ? String(Number(node === TRUE))
        : naming(this.netlist.nameOf(node));
    const formula = this.formulaOf(node, naming);
    return formula.includes(' ') ? `(${formula})` : formula;
  }

  private formulaOf(gate: NodeId, naming: Naming): string {
    const inputs = this.liveFanins(gate)
      .map((node) => ({ node, term: this.termOf(node, naming) }))
      .sort((a, b) => (a.term < b.term ? -1 : 1));
    const fn = LogicFunction.of(inputs.length, (...bits) =>
      evaluateGate(this.netlist, gate, (source) => bits[inputs.findIndex(({ node }) => node === source)]),
    );
    return formula(
      fn,
      inputs.map(({ term }) => term),
    );
  }
}

/** A sum of products, after any inputs that only invert the result are taken out with `^`. */
export function formula(fn: LogicFunction, terms: string[]): string {
  const [table, rows] = [fn.table ?? 0, Array.from({ length: 1 << fn.arity }, (_, row) => row)];
  const inverts = (input: number): boolean =>
    rows.every((row) => ((table >>> row) ^ (table >>> (row ^ (1 << input)))) & 1);
  const rest = LogicFunction.of(fn.arity, (...bits) =>
    fn.evaluate(bits.map((bit, input) => (inverts(input) ? 0 : bit))),
  );
  const parity = terms.filter((_, input) => inverts(input)).join(' ^ ');
  const negated = (text: string): string => (text.includes(' ') ? `!(${text})` : `!${text}`);
  if (!terms.some((_, input) => rest.dependsOn(input))) {
    const value = rest.evaluate(terms.map(() => 0));
    return parity === '' ? String(value) : value ? negated(parity) : parity;
  }
  const { cubes, value } = rest.cover;
  const products = cubes.map((cube) =>
    terms
      .flatMap((term, input) => (cube[input] === '-' ? [] : cube[input] === '1' ? term : `!${term}`))
      .join(' & '),
  );
  const sum = value ? products.join(' | ') : negated(products.join(' | '));
  return parity === '' ? sum : `${parity} ^ (${sum})`;
}
