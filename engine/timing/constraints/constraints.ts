import { NO_ARC } from '../../arch/delays.ts';
import type { Sdc } from '../../formats/sdc/reader.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { ClockedDesign } from '../analysis/clock-tree.ts';
import { NO_GROUP } from '../analysis/path-groups.ts';
import type { PathGroup } from '../analysis/path-groups.ts';
import { DesignObjects } from './design-objects.ts';
import { Requirements } from './requirements.ts';
import type { PathEnd } from './requirements.ts';
import { SdcBinding } from './sdc-binding.ts';
import type { Side } from './sdc-binding.ts';

export interface ConstraintOptions {
  sdc?: Sdc;
  /** The target of every clock that the SDC gives none. */
  freqMhz?: number;
  /**
   * For a result of closure: the constraints of its input. New registers are named after old signals, and
   * a pattern in an exception must not catch them.
   */
  original?: Constraints;
}

export interface Constraints {
  /** By clock net: its target, where it has one. */
  targetPeriodsPs: Map<NodeId, number>;
  /** The cells of the registers that exceptions name. */
  exceptedCells: Set<string>;
  unapplied: Sdc['unapplied'];
  checksHold(launch: PathGroup, capture: PathGroup): boolean;
}

const NO_SDC: Sdc = { clocks: [], padDelays: [], exceptions: [], clockGroups: [], unapplied: [] };

/**
 * Lays constraints on a design's path groups, once, before an analyser is made. The registers that
 * exceptions name are marked `keep`, since moving one would change what the exception means.
 */
export function applyConstraints(design: ClockedDesign, options: ConstraintOptions = {}): Constraints {
  const { netlist, groups, periphery } = design;
  const { sdc = NO_SDC, freqMhz, original } = options;
  const objects = new DesignObjects(netlist, periphery);
  const binding = new SdcBinding(design, objects, sdc, freqMhz && 1e6 / freqMhz);
  const exceptedCells = keepExceptedRegisters(design, binding, original);
  keepMulticycleSources(design, binding);
  const members = {
    launch: splitGroups(design, binding, 'launch'),
    capture: splitGroups(design, binding, 'capture'),
  };

  const endOf = (group: PathGroup, side: Side): PathEnd => {
    const member = members[side].get(group);
    const edge = binding.netClocks.get(group.clock);
    const edges = edge
      ? [{ clock: edge.clock, isFalling: edge.isFalling !== group.fallingEdge, outsidePs: 0 }]
      : (member !== undefined && binding.padEdges.get(member)) || [];
    return { group, edges, member };
  };
  const requirements = new Requirements(binding.exceptions, binding.clockGroups);
  if (options.sdc) {
    groups.requirement = (launch, capture) =>
      requirements.setup(endOf(launch, 'launch'), endOf(capture, 'capture'));
  }

  const targetPeriodsPs = new Map<NodeId, number>();
  for (const [net, { clock }] of binding.netClocks)
    if (clock.periodPs) targetPeriodsPs.set(net, clock.periodPs);
  return {
    targetPeriodsPs,
    exceptedCells,
    unapplied: binding.unapplied,
    checksHold: (launch, capture) =>
      requirements.checksHold(endOf(launch, 'launch'), endOf(capture, 'capture')),
  };
}

function keepExceptedRegisters(
  { netlist }: ClockedDesign,
  binding: SdcBinding,
  original?: Constraints,
): Set<string> {
  const cells = new Set<string>();
  for (const { from, to, line } of binding.exceptions) {
    for (const { nodes } of [from, to].filter((points) => points !== undefined)) {
      for (const register of [...nodes].filter((node) => netlist.kind(node) === Kind.Register)) {
        const cell = netlist.annotation(register)?.cell ?? netlist.nameOf(register);
        if (original && !original.exceptedCells.has(cell)) {
          nodes.delete(register);
          continue;
        }
        cells.add(cell);
        keep(netlist, register, `named in the timing exception on SDC line ${line}`);
      }
    }
  }
  return cells;
}

/**
 * A multicycle path counts on its source to hold still for some cycles. The registers that a backward move would
 * leave in its place need not, so the source stays even where the exception names only the end.
 */
function keepMulticycleSources({ netlist, delays }: ClockedDesign, { exceptions }: SdcBinding): void {
  for (const { effect, from, to, line } of exceptions) {
    if (effect.kind !== 'multicycle' || !to || from?.clocks.size === 0) continue;
    const cone = new Set(to.nodes);
    for (const node of cone) {
      netlist.fanins(node).forEach((source, pin) => {
        if (delays.cellPs[netlist.faninEdge(node, pin)] === NO_ARC) return;
        if (netlist.isGate(source)) cone.add(source);
        if (netlist.isRegister(source))
          keep(netlist, source, `the source of the multicycle path on SDC line ${line}`);
      });
    }
  }
}

/** The first reason given stands. */
function keep(netlist: Netlist, register: NodeId, reason: string): void {
  netlist.annotate(register, { keep: reason, ...netlist.annotation(register) });
}

/** Gives the starts or ends that constraints treat alike a group of their own, and returns a member of each. */
function splitGroups({ groups }: ClockedDesign, binding: SdcBinding, side: Side): Map<PathGroup, NodeId> {
  const tags = new Map<NodeId, string>();
  const tag = (node: NodeId, mark: string) => tags.set(node, `${tags.get(node) ?? side} ${mark}`);
  binding.exceptions.forEach(({ effect, from, to }, index) => {
    if (effect.kind === 'none') return;
    for (const node of (side === 'launch' ? from : to)?.nodes ?? []) tag(node, `#${index}`);
  });
  for (const [pin, edges] of binding.padEdges) {
    for (const { clock, isFalling, outsidePs } of edges)
      tag(pin, `${clock.names}${isFalling ? '↓' : '↑'}${outsidePs}`);
  }

  const members = new Map<PathGroup, NodeId>();
  for (const [node, name] of tags) {
    const old = binding.groupOf(node, side);
    if (old === NO_GROUP) continue;
    const index = groups.groupFor(groups.groups[old], name);
    if (side === 'launch') groups.assignLaunch(node, index);
    else groups.assignCapture(node, index);
    members.set(groups.groups[index], node);
  }
  return members;
}
