import { hasReset } from '../../netlist/control-sets.ts';
import { labelOf } from '../../netlist/naming.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind, NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import { PathGroups } from '../../timing/analysis/path-groups.ts';
import type { Rewritten } from '../apply/rewrite.ts';
import { periodBound } from '../bound/period-bound.ts';
import type { Conflict, Lags } from '../problem.ts';
import { ROUNDING_PS } from '../solve/path-timer.ts';
import type { Choice } from './choose.ts';
import type { StateGroup } from './invalid-states.ts';
import type { Changes, Figures, Limit, ResetReport, RetimeReport, ValueConflict } from './report.ts';
import type { Patch } from './state-patches.ts';
import type { TimedProblem, Variant } from './variant.ts';

export interface Measurement {
  periodPs: number;
  figures: Figures;
  worstPath(): string[];
}

/** Puts what the retimer found into names and the user's unit of time. */
export class Explainer {
  constructor(private readonly setting: { problem: TimedProblem; unit: RetimeReport['unit'] }) {}

  inUnit(ps: number): number {
    return Math.round(this.setting.unit === 'ns' ? ps * 1000 : ps * 1e6) / 1e6;
  }

  /** By the timing analyser, which shares nothing with the search. */
  measure({ netlist, delays, clock }: TimedProblem): Measurement {
    const analyser = new TimingAnalyser(netlist, delays, PathGroups.withPortsAsPads(netlist));
    const counts = analyser.groups.groups.map(
      (group) => clock === undefined || [clock, NO_NODE].includes(group.clock),
    );
    let worst: { end: EdgeId; launch: number } | undefined;
    let periodPs = 0;
    for (const end of analyser.ends) {
      if (!counts[analyser.captureGroups[netlist.sink(end)]]) continue;
      for (let launch = 0; launch < counts.length; launch++) {
        const delayPs = analyser.arrivalThroughPs(end, launch);
        if (counts[launch] && delayPs > periodPs) [periodPs, worst] = [delayPs, { end, launch }];
      }
    }
    const [registers, gates] = [netlist.nodesOfKind(Kind.Register).length, analyser.order.length];
    return {
      periodPs,
      figures: { period: this.inUnit(periodPs), registers, gates },
      worstPath: () => (worst ? namesAlong(netlist, analyser.pathTo(worst.end, worst.launch)) : []),
    };
  }

  limit({ solution, isLimited, failure }: Choice): Omit<Limit, 'worstPath'> {
    const { netlist } = solution.variant.problem;
    const found = periodBound(solution.variant.retiming);
    const bound = found && {
      kind: found.kind,
      period: this.inUnit(found.periodPs),
      delay: this.inUnit(found.delayPs),
      registers: found.registers,
      through: namesAlong(netlist, found.edges),
    };
    // Levels are whole, so a bound of 9.5 allows 10.
    const leastPs =
      this.setting.unit === 'levels'
        ? Math.ceil((found?.periodPs ?? 0) - ROUNDING_PS)
        : (found?.periodPs ?? 0);
    const conflicts = this.conflicts(failure?.conflicts ?? [], netlist);
    let cause: Limit['cause'] = 'restrictions';
    if (solution.point.periodPs <= leastPs + ROUNDING_PS) cause = 'bound';
    else if (isLimited) cause = 'options';
    else if (failure?.isForgone) cause = 'reset-sequence';
    else if (conflicts.length > 0) cause = 'values';
    return { cause, bound: bound ?? null, conflicts: cause === 'values' ? conflicts : [] };
  }

  atAnyPeriod(variant: Variant): RetimeReport['atAnyPeriod'] {
    const outcome = variant.solve(Infinity);
    if (!('point' in outcome)) return undefined;
    const { periodPs, registers } = outcome.point;
    return {
      period: this.inUnit(periodPs),
      registers,
      conflicts: this.conflicts(outcome.conflicts, variant.problem.netlist),
    };
  }

  conflicts(conflicts: Conflict[], netlist: Netlist): ValueConflict[] {
    const described = conflicts.map(({ registers, crossings }) => ({
      registers: registers.map((node): ValueConflict['registers'][number] => {
        const register = netlist.register(node);
        return {
          name: labelOf(netlist, node),
          initial: register.initial === 1 ? 1 : 0,
          resetValue: hasReset(register) ? register.resetValue : null,
        };
      }),
      gates: [...new Set(crossings.map(({ gate }) => labelOf(netlist, gate)))],
    }));
    return [...new Map(described.map((conflict) => [JSON.stringify(conflict.registers), conflict])).values()];
  }

  protectedRegisters(netlist: Netlist): RetimeReport['protected'] {
    const { nodes = [], edges = [] } = this.setting.problem.protections ?? {};
    const reasons = new Map([
      ...[...edges].map(([edge, protection]) => [netlist.source(edge), protection] as const),
      ...nodes,
    ]);
    return [...reasons]
      .filter(([node]) => netlist.isRegister(node))
      .map(([node, { reason }]) => ({ name: labelOf(netlist, node), reason }));
  }

  resets(
    netlist: Netlist,
    groups: (StateGroup & { registers: NodeId[]; patch?: Patch })[],
    lags: Lags,
  ): ResetReport {
    const mostForwardMoves = lags.reduce((most, lag) => Math.max(most, -lag), 0);
    return {
      extraCycles: groups.some(({ patch }) => !patch) ? mostForwardMoves : 0,
      groups: groups.map(({ registers, validStates, patch }) => {
        let state = 0;
        while (validStates?.has(state)) state++;
        return {
          registers: registers.map((register) => labelOf(netlist, register)),
          count: validStates ? 2 ** registers.length - validStates.size : null,
          example: validStates ? registers.map((_, i) => (state >> i) & 1).join('') : null,
          patched: patch !== undefined,
        };
      }),
    };
  }

  changes(
    netlist: Netlist,
    { added, removed, successors }: Rewritten,
    merged: Map<NodeId, NodeId>,
    lags: Lags,
  ): Changes {
    const name = (node: NodeId): string => labelOf(netlist, node);
    const successorOf = (node: NodeId): string | null => {
      const twin = merged.get(node) ?? node;
      const successor = netlist.isRegister(twin) ? twin : successors.get(twin);
      return successor === undefined ? null : name(successor);
    };
    const crossed = netlist.nodesOfKind(Kind.Gate).filter((gate) => lags[gate]);
    return {
      removed: Object.fromEntries(
        [...merged.keys(), ...removed].map((node) => [name(node), successorOf(node)]),
      ),
      added: added.map(name),
      lags: Object.fromEntries(crossed.map((gate) => [name(gate), lags[gate]])),
    };
  }
}

/** A port that has the name of its driver is not listed again. */
function namesAlong(netlist: Netlist, edges: EdgeId[]): string[] {
  const nodes = [netlist.source(edges[0]), ...edges.map((edge) => netlist.sink(edge))];
  const names = nodes.map((node) => labelOf(netlist, node));
  return netlist.kind(nodes[edges.length]) === Kind.Output && names.at(-1) === names.at(-2)
    ? names.slice(0, -1)
    : names;
}
