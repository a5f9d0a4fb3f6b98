import { withRoom } from '../support/arrays.ts';
import { assert, present } from '../support/errors.ts';
import { Journal } from './journal.ts';
import type { LogicFunction } from './logic-function.ts';
import { packRegister, unpackRegister } from './register-flags.ts';
import { FALSE, IMPLICIT_CLOCK, Kind, NO_EDGE, NO_NODE, RegisterPin, TRUE } from './types.ts';
import type { Annotation, Box, EdgeId, NodeId, Register } from './types.ts';

/** A register needs only its data: by default it is plain, on the implicit clock, and starts at 0. */
export type RegisterSpec = Partial<Register> & Pick<Register, 'data'>;

/** What a run of edits reached. */
export interface Edits {
  /** Nodes that were defined, removed or given another fanin. */
  redefined: Set<NodeId>;
  /** Nodes that gained or lost a reader. */
  reread: Set<NodeId>;
}

/**
 * The one circuit model: gates, registers, ports and the pins of boxes, joined by edges.
 *
 * Ids are dense and stable: an edit never renumbers, and a removed node stays as a vacant id.
 * Edits made inside `journal.attempt` can be undone, but for the adding of ports and boxes.
 */
export class Netlist {
  readonly inputs: NodeId[] = [];
  readonly outputs: NodeId[] = [];
  readonly boxes: Box[] = [];
  readonly journal = new Journal();
  /** Counts edits, so that what is derived from the structure knows when it is stale. */
  revision = 0;
  /** While this is set, edits are noted in it. */
  edits: Edits | undefined;

  private nodeTotal = 0;
  private kinds = new Uint8Array(64);
  private registerFlags = new Uint8Array(64);
  private firstEdges = new Int32Array(64);
  private faninCounts = new Int32Array(64);
  private firstFanouts = new Int32Array(64);
  private fanoutCounts = new Int32Array(64);
  private functions: (LogicFunction | undefined)[] = [];
  private names: string[] = [];
  private annotations: (Annotation | undefined)[] = [];
  private readonly boxPins = new Map<NodeId, { box: Box; pin: string }>();

  // The edges that leave one node form a doubly linked list, so that rewiring takes constant time.
  private edgeTotal = 0;
  private sources = new Int32Array(64);
  private sinks = new Int32Array(64);
  private nextFanouts = new Int32Array(64);
  private previousFanouts = new Int32Array(64);

  constructor(public name = 'top') {
    for (const constant of ['$false', '$true', '$clock']) this.kinds[this.declare(constant)] = Kind.Constant;
  }

  /** One more than the largest node id. */
  get nodeCount(): number {
    return this.nodeTotal;
  }

  /** One more than the largest edge id. An edge that is out of use has the source `NO_NODE`. */
  get edgeCount(): number {
    return this.edgeTotal;
  }

  kind(node: NodeId): Kind {
    return this.kinds[node] as Kind;
  }

  isGate(node: NodeId): boolean {
    return this.kinds[node] === Kind.Gate;
  }

  isRegister(node: NodeId): boolean {
    return this.kinds[node] === Kind.Register;
  }

  nodesOfKind(kind: Kind): NodeId[] {
    const nodes: NodeId[] = [];
    for (let node = 0; node < this.nodeTotal; node++)
      if (this.kinds[node] === kind) nodes.push(node as NodeId);
    return nodes;
  }

  /** The signal's name, or the port's for an output. It may be empty, and it need not be unique. */
  nameOf(node: NodeId): string {
    return this.names[node];
  }

  annotation(node: NodeId): Annotation | undefined {
    return this.annotations[node];
  }

  functionOf(gate: NodeId): LogicFunction {
    return present(this.functions[gate], 'the function of a gate');
  }

  register(node: NodeId): Register {
    return unpackRegister(this.registerFlags[node], this.sources, this.firstEdges[node]);
  }

  /** The box and pin that a `BoxInput` or `BoxOutput` stands for. */
  boxPin(node: NodeId): { box: Box; pin: string } {
    return present(this.boxPins.get(node), 'the box of a pin');
  }

  faninCount(node: NodeId): number {
    return this.faninCounts[node];
  }

  /** A node's fanin edges have consecutive ids. */
  faninEdge(node: NodeId, pin: number): EdgeId {
    return (this.firstEdges[node] + pin) as EdgeId;
  }

  fanin(node: NodeId, pin: number): NodeId {
    return this.sources[this.firstEdges[node] + pin] as NodeId;
  }

  fanins(node: NodeId): NodeId[] {
    const fanins: NodeId[] = [];
    for (let pin = 0; pin < this.faninCounts[node]; pin++) fanins.push(this.fanin(node, pin));
    return fanins;
  }

  fanoutCount(node: NodeId): number {
    return this.fanoutCounts[node];
  }

  /** With `nextFanout`, walks the edges that leave a node without allocating. `NO_EDGE` ends the walk. */
  firstFanout(node: NodeId): EdgeId {
    return this.firstFanouts[node] as EdgeId;
  }

  nextFanout(edge: EdgeId): EdgeId {
    return this.nextFanouts[edge] as EdgeId;
  }

  /** A copy of the edges that leave a node, safe to walk while rewiring. */
  fanouts(node: NodeId): EdgeId[] {
    const edges: EdgeId[] = [];
    for (let edge = this.firstFanout(node); edge !== NO_EDGE; edge = this.nextFanout(edge)) edges.push(edge);
    return edges;
  }

  source(edge: EdgeId): NodeId {
    return this.sources[edge] as NodeId;
  }

  sink(edge: EdgeId): NodeId {
    return this.sinks[edge] as NodeId;
  }

  /** Which fanin of its sink the edge is. */
  pinOf(edge: EdgeId): number {
    return edge - this.firstEdges[this.sinks[edge]];
  }

  /** A vacant node, which others may read before it is defined. */
  declare(name = ''): NodeId {
    const node = this.nodeTotal++;
    if (node === this.kinds.length) this.growNodes(node + 1);
    this.kinds[node] = Kind.Vacant;
    this.faninCounts[node] = this.fanoutCounts[node] = 0;
    this.firstFanouts[node] = NO_EDGE;
    this.functions[node] = this.annotations[node] = undefined;
    this.names[node] = name;
    if (this.journal.isRecording) this.journal.record(() => this.nodeTotal--);
    return node as NodeId;
  }

  defineInput(node: NodeId): NodeId {
    this.define(node, Kind.Input, []);
    this.inputs.push(node);
    return node;
  }

  /** Defines or redefines `node`. Its readers stay, and so do its edge ids if their number does. */
  defineGate(node: NodeId, fn: LogicFunction, fanins: readonly NodeId[]): NodeId {
    assert(fn.arity === fanins.length, 'a gate has one fanin for each input of its function');
    this.define(node, Kind.Gate, fanins);
    this.functions[node] = fn;
    return node;
  }

  /** Defines or redefines `node`, as `defineGate` does. */
  defineRegister(node: NodeId, spec: RegisterSpec): NodeId {
    const { data, clock = IMPLICIT_CLOCK, enable = TRUE, reset = FALSE } = spec;
    this.define(node, Kind.Register, [data, clock, enable, reset]);
    this.registerFlags[node] = packRegister(spec);
    return node;
  }

  defineBoxOutput(node: NodeId, box: Box, pin: string): NodeId {
    this.define(node, Kind.BoxOutput, []);
    box.outputs.set(pin, node);
    this.boxPins.set(node, { box, pin });
    return node;
  }

  addInput(name: string): NodeId {
    return this.defineInput(this.declare(name));
  }

  addOutput(name: string, driver: NodeId): NodeId {
    const node = this.declare(name);
    this.define(node, Kind.Output, [driver]);
    this.outputs.push(node);
    return node;
  }

  addGate(fn: LogicFunction, fanins: readonly NodeId[], name = ''): NodeId {
    return this.defineGate(this.declare(name), fn, fanins);
  }

  addRegister(spec: RegisterSpec, name = ''): NodeId {
    return this.defineRegister(this.declare(name), spec);
  }

  addBox(header: Omit<Box, 'inputs' | 'outputs'>): Box {
    const box = { ...header, inputs: new Map(), outputs: new Map() };
    this.boxes.push(box);
    return box;
  }

  addBoxInput(box: Box, pin: string, driver: NodeId): NodeId {
    const node = this.declare(`${box.name}/${pin}`);
    this.define(node, Kind.BoxInput, [driver]);
    box.inputs.set(pin, node);
    this.boxPins.set(node, { box, pin });
    return node;
  }

  rename(node: NodeId, name: string): void {
    const old = this.names[node];
    if (this.journal.isRecording) this.journal.record(() => this.rename(node, old));
    this.names[node] = name;
  }

  /** Replaces the node's annotation whole. */
  annotate(node: NodeId, annotation: Annotation | undefined): void {
    const old = this.annotations[node];
    if (this.journal.isRecording) this.journal.record(() => this.annotate(node, old));
    this.annotations[node] = annotation;
  }

  /** Lets `edge` read `source`. */
  rewire(edge: EdgeId, source: NodeId): void {
    const old = this.source(edge);
    if (old === source) return;
    if (this.journal.isRecording) this.journal.record(() => this.rewire(edge, old));
    if (old !== NO_NODE) this.unlink(edge, old);
    this.sources[edge] = source;
    if (source !== NO_NODE) this.link(edge, source);
    this.edits?.redefined.add(this.sink(edge));
    this.revision++;
  }

  /** Lets every reader of `node` read `replacement`. */
  redirect(node: NodeId, replacement: NodeId): void {
    for (const edge of this.fanouts(node)) this.rewire(edge, replacement);
  }

  /** Removes a gate or register. Whatever still reads it must be rewired or removed too. */
  remove(node: NodeId): void {
    this.define(node, Kind.Vacant, []);
  }

  /** An independent copy with the same ids. */
  clone(): Netlist {
    const copy = new Netlist(this.name);
    const copies = Object.entries(this).filter(
      ([, value]) => ArrayBuffer.isView(value) || Array.isArray(value),
    );
    Object.assign(copy, Object.fromEntries(copies.map(([key, array]) => [key, array.slice()])));
    copy.nodeTotal = this.nodeTotal;
    copy.edgeTotal = this.edgeTotal;
    this.boxes.forEach((original, index) => {
      const box = { ...original, inputs: new Map(original.inputs), outputs: new Map(original.outputs) };
      copy.boxes[index] = box;
      for (const [pin, node] of [...box.inputs, ...box.outputs]) copy.boxPins.set(node, { box, pin });
    });
    return copy;
  }

  private define(node: NodeId, kind: Kind, fanins: readonly NodeId[]): void {
    const needsNewEdges = fanins.length !== this.faninCounts[node];
    if (needsNewEdges) {
      for (let pin = 0; pin < this.faninCounts[node]; pin++) this.rewire(this.faninEdge(node, pin), NO_NODE);
    }
    if (this.journal.isRecording) this.recordDefinition(node);
    if (needsNewEdges) this.allocateEdges(node, fanins.length);
    this.kinds[node] = kind;
    this.functions[node] = undefined;
    for (let pin = 0; pin < fanins.length; pin++) this.rewire(this.faninEdge(node, pin), fanins[pin]);
    this.edits?.redefined.add(node);
    this.revision++;
  }

  private recordDefinition(node: NodeId): void {
    const [kind, flags, fn] = [this.kinds[node], this.registerFlags[node], this.functions[node]];
    const [firstEdge, faninCount, edgeTotal] = [
      this.firstEdges[node],
      this.faninCounts[node],
      this.edgeTotal,
    ];
    this.journal.record(() => {
      this.kinds[node] = kind;
      this.registerFlags[node] = flags;
      this.functions[node] = fn;
      this.firstEdges[node] = firstEdge;
      this.faninCounts[node] = faninCount;
      this.edgeTotal = edgeTotal;
      this.revision++;
    });
  }

  private allocateEdges(node: NodeId, count: number): void {
    const first = this.edgeTotal;
    this.edgeTotal += count;
    if (this.edgeTotal > this.sources.length) this.growEdges(this.edgeTotal);
    for (let edge = first; edge < this.edgeTotal; edge++) {
      this.sources[edge] = NO_NODE;
      this.sinks[edge] = node;
    }
    this.firstEdges[node] = first;
    this.faninCounts[node] = count;
  }

  private link(edge: EdgeId, source: NodeId): void {
    const next = this.firstFanouts[source];
    this.nextFanouts[edge] = next;
    this.previousFanouts[edge] = NO_EDGE;
    if (next !== NO_EDGE) this.previousFanouts[next] = edge;
    this.firstFanouts[source] = edge;
    this.fanoutCounts[source]++;
    this.edits?.reread.add(source);
  }

  private unlink(edge: EdgeId, source: NodeId): void {
    const next = this.nextFanouts[edge];
    const previous = this.previousFanouts[edge];
    if (previous === NO_EDGE) this.firstFanouts[source] = next;
    else this.nextFanouts[previous] = next;
    if (next !== NO_EDGE) this.previousFanouts[next] = previous;
    this.fanoutCounts[source]--;
    this.edits?.reread.add(source);
  }

  private growNodes(count: number): void {
    this.kinds = withRoom(this.kinds, count);
    this.registerFlags = withRoom(this.registerFlags, count);
    this.firstEdges = withRoom(this.firstEdges, count);
    this.faninCounts = withRoom(this.faninCounts, count);
    this.firstFanouts = withRoom(this.firstFanouts, count);
    this.fanoutCounts = withRoom(this.fanoutCounts, count);
  }

  private growEdges(count: number): void {
    this.sources = withRoom(this.sources, count);
    this.sinks = withRoom(this.sinks, count);
    this.nextFanouts = withRoom(this.nextFanouts, count);
    this.previousFanouts = withRoom(this.previousFanouts, count);
  }
}

/** True for the edge into a register's data pin. */
export function isDataEdge(netlist: Netlist, edge: EdgeId): boolean {
  return netlist.isRegister(netlist.sink(edge)) && netlist.pinOf(edge) === RegisterPin.Data;
}
