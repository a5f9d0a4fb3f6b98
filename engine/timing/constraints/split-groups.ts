// Gives the starts and ends that the constraints treat alike a path group of their own.
import { NO_ARC } from '../../arch/delays.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { timingOrder } from '../analysis/order.ts';
import { NO_GROUP, UNCLOCKED } from '../analysis/path-groups.ts';
import type { PathGroup } from '../analysis/path-groups.ts';
import type { ClockedDesign } from '../clocks/network.ts';
import { progressAfter } from './exceptions.ts';
import type { NamedEnd } from './exceptions.ts';
import type { SdcBinding, Side } from './sdc-binding.ts';

export function splitGroups(design: ClockedDesign, binding: SdcBinding): Map<PathGroup, NamedEnd> {
  const ends = new Map<PathGroup, NamedEnd>();
  for (const side of ['launch', 'capture'] as const) splitSide(design, binding, side, ends);
  if (binding.exceptions.some(({ throughs }) => throughs.length > 0)) addTurns(design, binding, ends);
  return ends;
}

function splitSide(
  design: ClockedDesign,
  binding: SdcBinding,
  side: Side,
  ends: Map<PathGroup, NamedEnd>,
): void {
  const { netlist, delays, groups } = design;
  const isLaunch = side === 'launch';
  const tags = new Map<NodeId, string>();
  const tag = (node: NodeId, mark: string) => tags.set(node, `${tags.get(node) ?? side} ${mark}`);
  binding.exceptions.forEach(({ effect, from, throughs, to }, index) => {
    if (effect.kind === 'none') return;
    for (const node of (isLaunch ? from : to)?.nodes ?? []) tag(node, `#${index}`);
    throughs.forEach((points, place) => {
      for (const node of isLaunch ? points.signals : points.ends) tag(node, `#${index}.${place}`);
    });
  });
  for (const [pin, edges] of binding.padEdges) {
    const texts = [edges.setup, edges.hold].map((own) =>
      own.map(
        ({ clock, isFalling, outsidePs }) =>
          `${binding.clocks.nameOf(clock)}${isFalling ? '↓' : '↑'}${outsidePs}`,
      ),
    );
    tag(pin, texts.join('/'));
  }

  for (const [node, name] of tags) {
    // The path between a pin and its pad's register is timed only under a constraint.
    const isPort =
      netlist.kind(node) === (isLaunch ? Kind.Input : Kind.Output) && design.periphery.padPins.has(node);
    const old = binding.groupOf(node, side);
    if (old === NO_GROUP && !isPort) continue;
    if (isPort && !isLaunch) delays.cellPs[netlist.faninEdge(node, 0)] = 0;
    const index = groups.groupFor(groups.groups[old] ?? UNCLOCKED, name);
    if (isLaunch) groups.assignLaunch(node, index);
    else groups.assignCapture(node, index);
    const progress = binding.exceptions.map(({ throughs }) => progressAfter(throughs, 0, node, 'signals'));
    ends.set(groups.groups[index], { member: node, progress });
  }
}

/** A path that passes a `-through` goes on in another group. Only the groups that some path comes to are made. */
function addTurns(design: ClockedDesign, { exceptions }: SdcBinding, ends: Map<PathGroup, NamedEnd>): void {
  const { netlist, delays, groups } = design;
  const turned = (launch: number, node: NodeId): number => {
    const group = groups.groups[launch];
    const { member, progress: old = exceptions.map(() => 0) } = ends.get(group) ?? {};
    const progress = exceptions.map(({ from, throughs }, index) => {
      const mayStartHere = !from || from.clocks.size > 0 || (member !== undefined && from.nodes.has(member));
      return mayStartHere ? progressAfter(throughs, old[index], node, 'signals') : old[index];
    });
    if (progress.every((passed, index) => passed === old[index])) return launch;
    const index = groups.groupFor(group, `${group.tag.replace(/ passed .*/, '')} passed ${progress}`);
    ends.set(groups.groups[index], { member, progress });
    return index;
  };

  const reaching = new Map<NodeId, number[]>();
  const ownLaunch = (node: NodeId): number[] =>
    [groups.launchOf(netlist, node)].filter((own) => own !== NO_GROUP);
  const turns = new Map<NodeId, Map<number, number>>();
  for (const node of timingOrder(netlist, delays).sequence) {
    const sources = [
      ...netlist.fanins(node).filter((_, pin) => delays.cellPs[netlist.faninEdge(node, pin)] !== NO_ARC),
      ...(delays.blockArcs.get(node) ?? []).flatMap(({ from, to }) => (to === node ? from : [])),
    ];
    const launches = new Set(sources.flatMap((source) => reaching.get(source) ?? ownLaunch(source)));
    const turn = new Map(Array.from(launches, (launch) => [launch, turned(launch, node)]));
    if ([...turn].some(([from, to]) => from !== to)) turns.set(node, turn);
    reaching.set(node, [...new Set([...turn.values(), ...ownLaunch(node)])]);
  }
  for (const [node, turn] of turns)
    groups.turns.set(
      node,
      groups.groups.map((_, launch) => turn.get(launch) ?? launch),
    );
}
