// Lays the timing of hard blocks on a design, so that each of their pins is timed, idle, or held as unknown.
import { NO_ARC } from '../../arch/delays.ts';
import type { BlockArc } from '../../arch/delays.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { Box, NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import type { Annotated, BlockPeriod } from '../analysis/annotated.ts';
import { foldClockSkew } from '../analysis/clock-skew.ts';
import { isTiedOff } from '../analysis/clock-tree.ts';
import { cutLoops } from '../analysis/order.ts';
import { UNCLOCKED } from '../analysis/path-groups.ts';
import type { Trigger, UntimedPort } from '../analysis/path-groups.ts';
import type { BlockCheck, BlockLaunch, BlockTiming } from './block-timing.ts';

/** A design whose wires, gates and registers have their delays. */
export interface TimedFabric extends Pick<Annotated, 'delays' | 'groups' | 'holdsPs'> {
  netlist: Netlist;
}

/** Completes the fabric's delays and groups in place, with the blocks, the clocks' skew, and any loops cut. */
export function timeBlocks(
  fabric: TimedFabric,
  timingOf: (box: Box) => BlockTiming,
  { countsSkew = true } = {},
): Annotated {
  const { netlist, delays, groups, holdsPs } = fabric;
  const timer = new BlockTimer(fabric);
  const timings = netlist.boxes.map((box) => [box, timingOf(box)] as const);
  for (const [box, timing] of timings) timer.timeInputs(box, timing);
  for (const [box, timing] of timings) timer.timeOutputs(box, timing);
  const { arcs, clockPins, boxClocks, earliestLaunchesPs, blockPeriods } = timer;
  delays.blockArcs = arcs;
  const loops = cutLoops(netlist, delays);
  const latenessesPs = countsSkew ? foldClockSkew(netlist, delays, clockPins) : new Map<NodeId, number>();
  for (const [pin, ps] of earliestLaunchesPs) earliestLaunchesPs.set(pin, ps + (latenessesPs.get(pin) ?? 0));
  return { delays, groups, holdsPs, boxClocks, earliestLaunchesPs, blockPeriods, loops, latenessesPs };
}

class BlockTimer {
  readonly arcs = new Map<NodeId, BlockArc[]>();
  /** By clocked pin: the pin that clocks it. */
  readonly clockPins = new Map<NodeId, NodeId>();
  /** The same, less the pins on which a glitch has an effect. */
  readonly boxClocks = new Map<NodeId, NodeId>();
  readonly earliestLaunchesPs = new Map<NodeId, number>();
  readonly blockPeriods: BlockPeriod[] = [];
  private readonly untimedPorts = new Map<string, UntimedPort>();

  constructor(private readonly fabric: TimedFabric) {}

  timeInputs(box: Box, timing: BlockTiming): void {
    const { netlist, delays, groups, holdsPs } = this.fabric;
    this.addArcs(box, timing);
    for (const [pin, node] of box.inputs) {
      const edge = netlist.faninEdge(node, 0);
      delays.cellPs[edge] = this.arcs.has(node) ? 0 : NO_ARC;
      if (isTiedOff(netlist, netlist.source(edge))) continue;
      const checks = timing.checks.filter((check) => check.pin === pin && this.ticks(box, check));
      const trigger = this.triggerOf(box, timing, pin, checks);
      if (!trigger) continue;
      const [{ setupPs = 0, holdPs = 0, isAsynchronous = false } = {}] = checks;
      delays.cellPs[edge] = setupPs;
      holdsPs.set(edge, holdPs);
      groups.assignCapture(node, groups.groupFor(trigger));
      if (checks.length > 0) this.clockBy(box, node, checks[0], !isAsynchronous && !this.arcs.has(node));
    }
  }

  /** Which outputs start paths depends on the inputs of all blocks, so those come first. */
  timeOutputs(box: Box, timing: BlockTiming): void {
    const { netlist, delays, groups } = this.fabric;
    for (const [pin, node] of box.outputs) {
      const launches = timing.launches.filter((launch) => launch.pin === pin && this.ticks(box, launch));
      const trigger = this.triggerOf(box, timing, pin, launches);
      if (!trigger || (trigger.untimed && !this.startsPath(node))) continue;
      groups.assignLaunch(node, groups.groupFor(trigger));
      if (launches.length === 0) continue;
      const [{ delayPs, earliestPs }] = launches;
      delays.launchPs[node] = delayPs;
      if (earliestPs !== undefined) this.earliestLaunchesPs.set(node, earliestPs);
      this.clockBy(box, node, launches[0], !this.arcs.has(node));
    }
    const { leastPeriod } = timing;
    const pin = leastPeriod && this.ticks(box, leastPeriod) && box.inputs.get(leastPeriod.clockPin);
    if (pin) this.blockPeriods.push({ clock: netlist.fanin(pin, 0), pin, periodPs: leastPeriod.periodPs });
  }

  private addArcs(box: Box, { arcs }: BlockTiming): void {
    const { netlist } = this.fabric;
    for (const { delayPs, ...pins } of arcs) {
      const [from, to] = [box.inputs.get(pins.from), box.outputs.get(pins.to)];
      if (from === undefined || to === undefined) continue;
      if (isTiedOff(netlist, netlist.fanin(from, 0)) || netlist.fanoutCount(to) === 0) continue;
      for (const node of [from, to]) appendTo(this.arcs, node, { from, to, delayPs });
    }
  }

  /** A clock that is tied to a constant is no clock, and what it clocks never changes. */
  private ticks(box: Box, { clockPin }: { clockPin: string }): boolean {
    const { netlist } = this.fabric;
    const node = box.inputs.get(clockPin);
    return node !== undefined && !isTiedOff(netlist, netlist.fanin(node, 0));
  }

  /** Undefined for a pin at which no path starts or ends. */
  private triggerOf(
    box: Box,
    timing: BlockTiming,
    pin: string,
    clocked: (BlockCheck | BlockLaunch)[],
  ): (Trigger & { untimed?: UntimedPort }) | undefined {
    const [clock, ...others] = clocked.map(({ clockPin }) => this.clockOf(box, clockPin));
    if (clocked.length > 0) {
      // A pin has one group. Against any second clock it can only be held.
      const isKnown = !clocked[0].isGuess && others.every((other) => other === clock);
      const trigger = { clock, fallingEdge: clocked[0].fallingEdge };
      return isKnown ? trigger : { ...trigger, untimed: this.untimedPort(box, pin) };
    }
    if (timing.pads.includes(pin)) return UNCLOCKED;
    const isMentioned =
      [timing.clocks, timing.idle].some((pins) => pins.includes(pin)) ||
      [...timing.checks, ...timing.launches].some((own) => own.pin === pin) ||
      timing.arcs.some(({ from, to }) => from === pin || to === pin);
    return isMentioned ? undefined : { ...UNCLOCKED, untimed: this.untimedPort(box, pin) };
  }

  private clockOf(box: Box, clockPin: string): NodeId {
    return this.fabric.netlist.fanin(box.inputs.get(clockPin) as NodeId, 0);
  }

  private clockBy(box: Box, node: NodeId, { clockPin }: BlockCheck | BlockLaunch, isSampled: boolean): void {
    const clock = box.inputs.get(clockPin) as NodeId;
    this.clockPins.set(node, clock);
    if (isSampled) this.boxClocks.set(node, clock);
  }

  /** The bits of a bus share a group, since every group that launches costs the search time. */
  private untimedPort(box: Box, pin: string): UntimedPort {
    const port = pin.replace(/_?\d+$|\[\d+\]$/, '');
    const key = `${box.name}/${port}`;
    const untimed = this.untimedPorts.get(key) ?? { block: box.name, port };
    this.untimedPorts.set(key, untimed);
    return untimed;
  }

  /** False for an output that nothing reads, or only as a clock. */
  private startsPath(output: NodeId): boolean {
    const { netlist, delays } = this.fabric;
    const reached = new Set([output]);
    for (const node of reached) {
      for (const edge of netlist.fanouts(node).filter((own) => delays.cellPs[own] !== NO_ARC)) {
        if (netlist.kind(netlist.sink(edge)) !== Kind.Gate) return true;
        reached.add(netlist.sink(edge));
      }
    }
    return false;
  }
}
