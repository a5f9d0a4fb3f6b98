// What the timing covers: the objects of each constraint, and the paths that cannot be timed.
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { appendTo } from '../../support/arrays.ts';
import { isHeld } from '../../timing/analysis/path-groups.ts';
import type { UntimedPort } from '../../timing/analysis/path-groups.ts';
import type { Slacks } from '../../timing/analysis/slacks.ts';
import type { Constraints } from '../../timing/constraints/constraints.ts';
import type { MappedDesign } from '../design-index.ts';
import type { MatchedConstraint, UntimedPath } from '../model/timing.ts';
import { counted, listed } from '../wording.ts';

export function matchedConstraints(design: MappedDesign & { constraints: Constraints }): MatchedConstraint[] {
  const { netlist, periphery } = design;
  const portOf = new Map(
    [...periphery.padPins].flatMap(([port, pins]) => [port, ...pins].map((pin) => [pin, port])),
  );
  const nounOf = (node: NodeId): string => {
    if (portOf.has(node)) return 'port';
    return netlist.isRegister(node) ? 'register' : netlist.kind(node) === Kind.Gate ? 'net' : 'block pin';
  };
  const describe = ({ role, clocks, nodes }: Constraints['matches'][number]['parts'][number]): string => {
    const byNoun = new Map<string, NodeId[]>();
    for (const node of new Set(nodes.map((own) => portOf.get(own) ?? own)))
      appendTo(byNoun, nounOf(node), node);
    const things = [
      ...(clocks.length > 0 ? [`${clocks.length === 1 ? 'clock' : 'clocks'} ${clocks.join(', ')}`] : []),
      ...Array.from(byNoun, ([noun, all]) => counted(all.length, noun)),
    ];
    return `${role} ${things.length > 0 ? listed(things) : 'nothing'}`.trim();
  };
  return design.constraints.matches.map(({ line, command, parts }) => ({
    line,
    command,
    matched: parts.map(describe).join(' '),
  }));
}

/** The longest first. */
export function untimedPaths(
  { netlist, periphery }: MappedDesign,
  { analyser, ends }: Slacks,
): UntimedPath[] {
  const { groups } = analyser.groups;
  const sides = [
    { direction: 'from', side: 'launch', groupsByNode: analyser.launchGroups },
    { direction: 'to', side: 'capture', groupsByNode: analyser.captureGroups },
  ] as const;
  const paths = sides.flatMap(({ direction, side, groupsByNode }) => {
    const longest = new Map<UntimedPort, { delayPs: number; isClocked: boolean }>();
    for (const { requirement, delayPs, [side]: group } of ends) {
      const { untimed, clock } = groups[group];
      if (untimed && isHeld(requirement) && delayPs > (longest.get(untimed)?.delayPs ?? -Infinity))
        longest.set(untimed, { delayPs, isClocked: clock !== NO_NODE });
    }
    return Array.from(longest, ([port, { delayPs, isClocked }]): UntimedPath => ({
      block: periphery.plainName(port.block),
      pins: analyser.terminals
        .filter((node) => groups[groupsByNode[node]]?.untimed === port)
        .map((node) => netlist.boxPin(node).pin),
      direction,
      reason: isClocked
        ? 'the time that the pin needs is an estimate'
        : 'no clock is known to go with the pin',
      delayPs,
    }));
  });
  return paths.sort((a, b) => b.delayPs - a.delayPs);
}
