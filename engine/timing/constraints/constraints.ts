import { NO_SDC } from '../../formats/sdc/statements.ts';
import type { Sdc } from '../../formats/sdc/statements.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { clockEdges } from '../analysis/clock-skew.ts';
import { clockNets } from '../analysis/clock-tree.ts';
import type { PathGroup } from '../analysis/path-groups.ts';
import type { TargetSource } from '../clocks/clock.ts';
import type { ClockedDesign } from '../clocks/network.ts';
import { DesignClocks } from './design-clocks.ts';
import type { StatedFrequency } from './design-clocks.ts';
import { DesignObjects } from './design-objects.ts';
import { Findings } from './findings.ts';
import type { Match, Unapplied } from './findings.ts';
import { keepExcepted } from './kept-registers.ts';
import { Requirements } from './requirements.ts';
import type { HoldRequirement, PathEnd } from './requirements.ts';
import { SdcBinding } from './sdc-binding.ts';
import { splitGroups } from './split-groups.ts';

export interface ConstraintOptions {
  sdc?: Sdc;
  frequencies?: StatedFrequency[];
  /** The target of every clock that has no other. */
  freqMhz?: number;
  /**
   * For a result of closure: the constraints of its input. New registers are named after old signals, and
   * a pattern in an exception must not catch them.
   */
  original?: Constraints;
}

export interface Constraints {
  /** By clock net: its target, where it has one, and where that came from. */
  targetPeriodsPs: Map<NodeId, number>;
  targetSources: Map<NodeId, TargetSource>;
  /** The cells of the registers that exceptions rest on. */
  exceptedCells: Set<string>;
  matches: Match[];
  unapplied: Unapplied[];
  /** Undefined where hold is not checked. */
  hold(launch: PathGroup, capture: PathGroup): HoldRequirement | undefined;
}

/**
 * Lays the clocks and constraints on a design's path groups, once, before an analyser is made. The registers that
 * exceptions name are marked `keep`, since moving one would change what the exception means.
 */
export function applyConstraints(design: ClockedDesign, options: ConstraintOptions = {}): Constraints {
  const { sdc = NO_SDC, frequencies = [], freqMhz, original } = options;
  const objects = new DesignObjects(design.netlist, design.periphery);
  const findings = new Findings();
  const clocks = new DesignClocks(design, objects, findings, { clocks: sdc.clocks, frequencies, freqMhz });
  const binding = new SdcBinding(design, objects, clocks, findings, sdc);
  const exceptedCells = keepExcepted(design, binding.exceptions, original?.exceptedCells);
  const endOf = pathEnds(design, binding);
  const targets = [...clocks.targets];
  const targetPeriodsPs = new Map(targets.map(([net, { periodPs }]) => [net, periodPs]));
  const requirements = new Requirements(binding, targetPeriodsPs);
  const ticking = new Set(clockNets(design));
  // What a tied-off clock clocks never changes.
  const isStatic = ({ clock }: PathGroup): boolean => clock !== NO_NODE && !ticking.has(clock);
  design.groups.setRequirements((launch, capture) =>
    isStatic(launch) || isStatic(capture)
      ? { kind: 'false-path' }
      : requirements.setup(endOf(launch), endOf(capture)),
  );
  return {
    targetPeriodsPs,
    targetSources: new Map(targets.map(([net, { source }]) => [net, source])),
    exceptedCells,
    matches: findings.matchedLines,
    unapplied: [...sdc.unapplied, ...findings.unapplied].sort((a, b) => a.line - b.line),
    hold: (launch, capture) =>
      isStatic(launch) || isStatic(capture) ? undefined : requirements.hold(endOf(launch), endOf(capture)),
  };
}

function pathEnds(design: ClockedDesign, binding: SdcBinding): (group: PathGroup) => PathEnd {
  const { netlist, delays, boxClocks, latenessesPs } = design;
  const named = splitGroups(design, binding);
  // What a clock takes beyond the first register on its net is in the registers' own times.
  const firstWiresPs = new Map<NodeId, number>();
  for (const [node, edge] of clockEdges(netlist, boxClocks))
    firstWiresPs.set(netlist.source(edge), delays.wirePs[edge] - (latenessesPs.get(node) ?? 0));

  return (group) => {
    const { clock: net, fallingEdge } = group;
    const end = named.get(group);
    if (net === NO_NODE)
      return { ...end, edges: binding.padEdges.get(end?.member ?? NO_NODE) ?? { setup: [], hold: [] } };
    const wirePs = firstWiresPs.get(net) ?? 0;
    const edges = (binding.clocks.waves.get(net) ?? []).map((wave) => ({
      ...wave,
      net,
      isFalling: wave.isInverted !== fallingEdge,
      earlyPs: wave.earlyPs + wirePs,
      latePs: wave.latePs + wirePs,
      outsidePs: 0,
    }));
    return { ...end, edges: { setup: edges, hold: edges } };
  };
}
