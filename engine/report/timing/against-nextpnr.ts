// nextpnr's figure for each clock, and why the sign-off figure is another.
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { clockPeriodsPs, TimingAnalyser } from '../../timing/analysis/analyser.ts';
import type { Annotated } from '../../timing/analysis/annotated.ts';
import { defaultRequirement, leastPeriodPs } from '../../timing/analysis/path-groups.ts';
import type { EndSlack, Slacks } from '../../timing/analysis/slacks.ts';
import type { MappedDesign } from '../design-index.ts';
import { distinctLabel } from './describe-path.ts';

type View = Pick<Annotated, 'delays' | 'groups'>;
const views = new WeakMap<Annotated, View>();

/** Kept, since every clock asks for it. */
function asNextpnr(design: Annotated): View {
  const view = views.get(design) ?? design.asNextpnr?.() ?? design;
  views.set(design, view);
  return view;
}

/** By clock net. nextpnr knows no exceptions, and times each clock net by itself. */
export function nextpnrPeriodsPs(design: Annotated & { netlist: Netlist }): Map<NodeId, number> {
  const { delays, groups } = asNextpnr(design);
  return clockPeriodsPs(new TimingAnalyser(design.netlist, delays, groups), defaultRequirement);
}

/** `limiting` is the end point of the clock's worst path. */
export function whyDifferent(
  design: Annotated & MappedDesign,
  { analyser, periodsPs }: Slacks,
  clock: NodeId,
  limiting: EndSlack | undefined,
  nextpnrPs = 0,
): string {
  const { netlist, periphery, groups, blockPeriods = [] } = design;
  const blockOf = (pin: NodeId): string => periphery.plainName(netlist.boxPin(pin).box.name);
  const periodPs = periodsPs.get(clock) ?? 0;
  const inside = blockPeriods.find((block) => block.clock === clock && block.periodPs === periodPs);
  if (inside) return `nextpnr does not time the paths inside ${blockOf(inside.pin)}.`;
  if (!limiting || limiting.requirement.kind !== 'cycles')
    return "nextpnr's worst path is under an exception, or at a pin that does not matter.";

  const { requirement, end, launch, capture, delayPs } = limiting;
  const [from, to] = [launch, capture].map((group) => groups.groups[group]);
  const [fromName, toName] = [from, to].map((group) => distinctLabel(design, group.clock));
  if (from.clock !== to.clock)
    return `nextpnr does not time the path from ${fromName} to the related clock ${toName}.`;
  const plain = defaultRequirement(from, to);
  if (
    plain.kind === 'cycles' &&
    Math.abs(leastPeriodPs(plain, delayPs) - leastPeriodPs(requirement, delayPs)) > 0.5
  )
    return 'nextpnr does not know the waveform, uncertainty or exception under which the worst path runs.';

  const edges = analyser.pathTo(end, launch);
  const through = edges
    .slice(0, -1)
    .map((edge) => netlist.sink(edge))
    .find((node) => netlist.kind(node) === Kind.BoxInput);
  if (through !== undefined) return `The worst path runs through ${blockOf(through)}, where nextpnr ends it.`;
  if (periodPs < nextpnrPs)
    return "nextpnr's worst path is under an exception, or at a pin that needs less time than it assumes.";
  const given = design.asNextpnr ? asNextpnr(design).delays : analyser.delays;
  const start = netlist.source(edges[0]);
  const omissions = [
    { node: start, extraPs: analyser.delays.launchPs[start] - given.launchPs[start] },
    ...edges.map((edge) => ({
      node: netlist.sink(edge),
      extraPs: analyser.delays.edgePs(edge) - given.edgePs(edge),
    })),
  ];
  const { node } = omissions.reduce((most, own) => (own.extraPs > most.extraPs ? own : most));
  return `On the worst path, nextpnr leaves out ${omissionAt(design, node)}.`;
}

function omissionAt({ netlist, placement, periphery }: MappedDesign, node: NodeId): string {
  if (periphery.unbilledWires && netlist.faninCount(node) > 0) return periphery.unbilledWires;
  if (netlist.isRegister(node)) return "a clock's skew, or the setup time of a reset";
  if (!netlist.isGate(node)) {
    const { box, pin } = netlist.boxPin(node);
    return `time at pin ${pin} of ${periphery.plainName(box.name)}`;
  }
  if (placement.role(node) === Role.Global) return 'the switches of a global buffer';
  return placement.role(node) === Role.Carry
    ? 'a step of a carry chain'
    : 'that its router took slower pins of the LUTs';
}
