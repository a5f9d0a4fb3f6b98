import type { Periphery } from '../arch/periphery.ts';
import type { Netlist } from '../netlist/netlist.ts';
import { Kind, RegisterPin } from '../netlist/types.ts';
import type { NodeId } from '../netlist/types.ts';

const TAG_CHARACTERS = 3;

/**
 * Readable names. A signal that synthesis named is called after the nearest one that the author wrote and that
 * it helps to compute, with a tag: `count[3]~k4f`. The tag stems from the net's name, so that a signal has the same
 * one before and after closure.
 */
export class SignalLabels {
  /** By node: the author's name that it goes by. */
  private readonly stems = new Map<NodeId, string>();
  private readonly authored = new Set<NodeId>();

  /** `nameOf` gives a node's name without what the device's tools have added. */
  constructor(
    private readonly netlist: Netlist,
    private readonly periphery: Periphery,
    private readonly nameOf: (node: NodeId) => string,
  ) {
    for (let node = 0 as NodeId; node < netlist.nodeCount; node++) this.seed(node);
    this.spread((node) => this.dataFanins(node));
    this.spread((node) => netlist.fanouts(node).map((edge) => netlist.sink(edge)));
  }

  of(node: NodeId): string {
    if (this.authored.has(node)) return this.nameOf(node);
    if (this.isBoxPin(node)) return `${this.ofBlock(node)}.${this.netlist.boxPin(node).pin}`;
    return this.stems.has(node)
      ? `${this.stemOf(node)}~${tagOf(this.netlist.nameOf(node))}`
      : this.nameOf(node);
  }

  /** For the box that a pin belongs to. */
  ofBlock(pin: NodeId): string {
    const name = this.periphery.plainName(this.netlist.boxPin(pin).box.name);
    return this.isAuthored(name) ? name : `${this.stemOf(pin)}~${tagOf(name)}`;
  }

  stemOf(node: NodeId): string {
    return this.stems.get(node) ?? this.nameOf(node);
  }

  /** The path of instances above the signal; empty at the top. */
  moduleOf(node: NodeId): string {
    return /^(.*)\.[a-z_][^.]*(\.\d+)*$/i.exec(this.stems.get(node) ?? '')?.[1] ?? '';
  }

  private seed(node: NodeId): void {
    const { netlist, periphery } = this;
    if (netlist.kind(node) === Kind.Vacant || netlist.kind(node) === Kind.Constant) return;
    const name = this.nameOf(node);
    const isBoxPin = this.isBoxPin(node);
    const block = isBoxPin && periphery.plainName(netlist.boxPin(node).box.name);
    // A register whose net was renamed goes by its bus, which does not tell it from the other bits.
    const isWhole = !netlist.isRegister(node) || this.isAuthored(periphery.plainName(netlist.nameOf(node)));
    // Nor is a net the author's that is only called after the block which drives it.
    const isOwn = !name.includes('/') && !(block && name.startsWith(`${block}_`));
    if (this.isAuthored(name) && isWhole && isOwn) this.authored.add(node);
    const stem = [block, name].find((each) => each && this.isAuthored(each) && !each.includes('/'));
    if (stem) this.stems.set(node, stem);
  }

  private isAuthored(name: string): boolean {
    return name !== '' && !name.includes('$') && !this.periphery.isGenerated(name);
  }

  private isBoxPin(node: NodeId): boolean {
    return this.netlist.kind(node) === Kind.BoxInput || this.netlist.kind(node) === Kind.BoxOutput;
  }

  /** Breadth first, from all that has a name. A map's iterator takes in what is added on the way. */
  private spread(neighboursOf: (node: NodeId) => NodeId[]): void {
    for (const [node, stem] of this.stems) {
      for (const next of neighboursOf(node))
        if (!this.stems.has(next) && this.netlist.kind(next) !== Kind.Constant) this.stems.set(next, stem);
    }
  }

  private dataFanins(node: NodeId): NodeId[] {
    const { netlist } = this;
    if (netlist.kind(node) === Kind.BoxOutput) return [...netlist.boxPin(node).box.inputs.values()];
    return netlist.fanins(node).filter((_, pin) => !netlist.isRegister(node) || pin !== RegisterPin.Clock);
  }
}

/** By the Fowler–Noll–Vo hash. */
function tagOf(name: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < name.length; at++) hash = Math.imul(hash ^ name.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36).slice(-TAG_CHARACTERS);
}
