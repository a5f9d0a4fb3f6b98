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
  /** For the pins of one port of a block whose timing is not known. Their paths may not grow. */
  untimed?: UntimedPort;
}

export interface UntimedPort {
  block: string;
  port: string;
}

/** What besides the distance of the clock edges went into a deadline. Reports show these. */
export interface DeadlineTerms {
  /** From the launching edge to the start of the path: the clock's latency, and any delay outside the chip. */
  startPs: number;
  /** The capturing clock's latency less the launching one's. */
  skewPs: number;
  uncertaintyPs: number;
}

/** What the paths from one group to another must meet. */
export type Requirement =
  /** So many periods of a clock, such as a half between opposite edges, and so much more. */
  | { kind: 'cycles'; clock: NodeId; cycles: number; offsetPs: number; terms?: DeadlineTerms }
  | { kind: 'max-delay'; delayPs: number; terms?: DeadlineTerms }
  /** Paths at the pads and between unrelated clocks: measured, and not let grow, but with no deadline. */
  | { kind: 'unconstrained' }
  | { kind: 'false-path' };

/** The shortest period at which a path meets its requirement. */
export function leastPeriodPs(
  { cycles, offsetPs }: { cycles: number; offsetPs: number },
  delayPs: number,
): number {
  return (delayPs - offsetPs) / cycles;
}

/** Whether paths at an untimed port must stay as short as they are. The user may say otherwise. */
export function isHeld({ kind }: Requirement): boolean {
  return kind === 'unconstrained' || kind === 'cycles';
}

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
    offsetPs: 0,
  };
}

/**
 * Sorts the starts and ends of paths into groups. A register belongs to the group of its own clock and
 * edge, new ones too, unless it is assigned another. A port or box pin is untimed until it is assigned one.
 */
export class PathGroups {
  readonly groups: PathGroup[] = [];
  /** By node that a `-through` names: for each launch group, the group in which its paths go on. */
  readonly turns = new Map<NodeId, number[]>();

  private requirement: (launch: PathGroup, capture: PathGroup) => Requirement = defaultRequirement;
  private readonly requirements = new Map<PathGroup, Map<PathGroup, Requirement>>();
  private readonly registerGroups: Set<PathGroup>;
  private readonly launches = new Map<NodeId, number>();
  private readonly captures = new Map<NodeId, number>();

  constructor(netlist: Netlist) {
    for (const register of netlist.nodesOfKind(Kind.Register)) this.groupFor(netlist.register(register));
    this.registerGroups = new Set(this.groups);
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
  groupFor({ clock, fallingEdge, untimed }: Omit<PathGroup, 'tag'>, tag = ''): number {
    const index = this.groups.findIndex(
      (g) => g.clock === clock && g.fallingEdge === fallingEdge && g.tag === tag && g.untimed === untimed,
    );
    return index >= 0 ? index : this.groups.push({ clock, fallingEdge, tag, untimed }) - 1;
  }

  /** Renumbers the groups so that those which launch come first, and counts them. Only they cost time. */
  putLaunchesFirst(): number {
    const old = [...this.groups];
    const launching = new Set(this.registerGroups);
    for (const group of this.launches.values()) launching.add(old[group]);
    for (const turn of this.turns.values()) turn.forEach((to, from) => to !== from && launching.add(old[to]));
    this.groups.sort((a, b) => Number(launching.has(b)) - Number(launching.has(a)));
    const renumbered = old.map((group) => this.groups.indexOf(group));
    for (const assigned of [this.launches, this.captures])
      for (const [node, group] of assigned) assigned.set(node, renumbered[group]);
    for (const [node, turn] of this.turns) {
      const turned = this.groups.map((group, index) => renumbered[turn[old.indexOf(group)]] ?? index);
      this.turns.set(node, turned);
    }
    return launching.size;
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

  /** For constraints, in place of the default. */
  setRequirements(requirement: (launch: PathGroup, capture: PathGroup) => Requirement): void {
    this.requirement = requirement;
    this.requirements.clear();
  }

  between(launch: number, capture: number): Requirement {
    const [from, to] = [this.groups[launch], this.groups[capture]];
    const known = this.requirements.get(from) ?? new Map<PathGroup, Requirement>();
    const requirement = known.get(to) ?? this.requirement(from, to);
    this.requirements.set(from, known.set(to, requirement));
    return requirement;
  }

  private ownGroup(netlist: Netlist, node: NodeId): number {
    return netlist.isRegister(node) ? this.groupFor(netlist.register(node)) : NO_GROUP;
  }
}
