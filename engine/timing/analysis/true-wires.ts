// Where a tool's delays are a little off, its figures stand so that others can check them, unless that hides something.
import type { Netlist } from '../../netlist/netlist.ts';
import type { NodeId } from '../../netlist/types.ts';
import { TimingAnalyser } from './analyser.ts';
import type { Deadlines } from './analyser.ts';
import type { Annotated } from './annotated.ts';

type Corrected = Pick<Annotated, 'delays' | 'groups' | 'trueWiresPs'> & { netlist: Netlist };

/** Gives its true delays to every path that then misses its deadline. */
export function correctLatePaths(
  { netlist, delays, groups, trueWiresPs }: Corrected,
  deadlines: Deadlines,
): void {
  if (!trueWiresPs?.size) return;
  const corrected = delays.cloneFor(netlist);
  for (const [edge, wirePs] of trueWiresPs) corrected.wirePs[edge] = wirePs;
  const analyser = new TimingAnalyser(netlist, corrected, groups);
  analyser.require(deadlines);
  const late = [...trueWiresPs.keys()].filter((edge) => analyser.edgeSlackPs(edge) < 0);
  for (const edge of late) delays.wirePs[edge] = corrected.wirePs[edge];
}

/** However small the error, it must not turn a miss into "met". */
export function correctFalsePasses(design: Corrected, targetPeriodsPs: ReadonlyMap<NodeId, number>): void {
  const { netlist, delays, groups, trueWiresPs } = design;
  if (!trueWiresPs?.size) return;
  const analyser = new TimingAnalyser(netlist, delays, groups);
  const longest = analyser.longestPaths();
  correctLatePaths(design, (launch, capture) => {
    const requirement = groups.between(launch, capture);
    let allowedPs = requirement.kind === 'max-delay' ? requirement.delayPs : Infinity;
    if (requirement.kind === 'cycles')
      allowedPs =
        requirement.cycles * (targetPeriodsPs.get(requirement.clock) ?? Infinity) + requirement.offsetPs;
    return longest[launch * analyser.groupCount + capture] <= allowedPs ? allowedPs : Infinity;
  });
}
