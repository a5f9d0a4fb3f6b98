import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';

/** What times the start or the end of a path. */
export interface Trigger {
  /** The node that drives the clock net, or `NO_NODE` for a pad with no clock. */
  clock: NodeId;
  fallingEdge: boolean;
}

export const UNCLOCKED: Trigger = { clock: NO_NODE, fallingEdge: false };

/** Starts and ends that are timed alike: one trigger, and the same exceptions. */
export interface PathGroup extends Trigger {
  /** Tells apart the groups of one trigger that exceptions treat differently. Empty by default. */
  tag: string;
}

/** What the paths from one group to another must meet. */
export type Requirement =
  /** So many periods of a clock: 1, a half between opposite edges, or more for a multicycle path. */
  | { kind: 'cycles'; clock: NodeId; cycles: number }
  | { kind: 'max-delay'; delayPs: number }
  /** Paths at the pads and between clocks: measured, and not let grow, but with no deadline. */
  | { kind: 'unconstrained' }
  | { kind: 'false-path' };

/** What rerouting may multiply the longest unconstrained path by. */
export const PAD_GROWTH = 1.02;

/** For a node that starts or ends no timed path. */
export const NO_GROUP = -1;

/** As nextpnr has it: only paths within one clock are constrained. */
export function defaultRequirement(launch: Trigger, capture: Trigger): Requirement {
  if (launch.clock === NO_NODE || launch.clock !== capture.clock) return { kind: 'unconstrained' };
  return {
    kind: 'cycles',
    clock: launch.clock,
    cycles: launch.fallingEdge === capture.fallingEdge ? 1 : 0.5,
  };
}

/**
 * Sorts the starts and ends of paths into groups. A register belongs to the group of its own clock and
 * edge, new ones too, unless it is assigned another. A port or box pin is untimed until it is assigned one.
 */
export class PathGroups {
  readonly groups: PathGroup[] = [];
  /** Constraints replace this. */
  requirement: (launch: PathGroup, capture: PathGroup) => Requirement = defaultRequirement;

  private readonly launches = new Map<NodeId, number>();
  private readonly captures = new Map<NodeId, number>();

  constructor(netlist: Netlist) {
    for (const register of netlist.nodesOfKind(Kind.Register)) this.groupFor(netlist.register(register));
  }

  /** Every port is an unclocked pad: the default for a netlist with no device. */
  static withPortsAsPads(netlist: Netlist): PathGroups {
    const groups = new PathGroups(netlist);
    const pads = groups.groupFor(UNCLOCKED);
    for (const start of [...netlist.inputs, ...netlist.nodesOfKind(Kind.BoxOutput)])
      groups.assignLaunch(start, pads);
    for (const end of [...netlist.outputs, ...netlist.nodesOfKind(Kind.BoxInput)])
      groups.assignCapture(end, pads);
    return groups;
  }

  /** The group's index. All groups must be made before an analyser is. */
  groupFor({ clock, fallingEdge }: Trigger, tag = ''): number {
    const index = this.groups.findIndex(
      (g) => g.clock === clock && g.fallingEdge === fallingEdge && g.tag === tag,
    );
    return index >= 0 ? index : this.groups.push({ clock, fallingEdge, tag }) - 1;
  }

  assignLaunch(node: NodeId, group: number): void {
    this.launches.set(node, group);
  }

  assignCapture(node: NodeId, group: number): void {
    this.captures.set(node, group);
  }

  launchOf(netlist: Netlist, node: NodeId): number {
    return this.launches.get(node) ?? this.ownGroup(netlist, node);
  }

  captureOf(netlist: Netlist, node: NodeId): number {
    return this.captures.get(node) ?? this.ownGroup(netlist, node);
  }

  between(launch: number, capture: number): Requirement {
    return this.requirement(this.groups[launch], this.groups[capture]);
  }

  private ownGroup(netlist: Netlist, node: NodeId): number {
    return netlist.isRegister(node) ? this.groupFor(netlist.register(node)) : NO_GROUP;
  }
}
