// Minimum-perturbation retiming (Ray, Mishchenko, Brayton, Jang and Daniel): the retimer evaluates moves on edge
// counts with the present wire delays, and what it chose is then realised at once. This is how registers cross
// wide logic and carry chains, where no single move gains anything.
import type { SolverFactory } from '../../logic/sat/solver.ts';
import { liveEdges } from '../../netlist/pins.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import { isFixedCarry, rigidPairs } from '../../place/rigid-groups.ts';
import { applyLags } from '../../retime/apply/apply-lags.ts';
import type { Applied } from '../../retime/apply/apply-lags.ts';
import { Retiming } from '../../retime/graph/retiming.ts';
import type { DirectionName, Lags, RetimingProblem } from '../../retime/problem.ts';
import { traceCurve } from '../../retime/solve/curve.ts';
import { PeriodSearch } from '../../retime/solve/meet-period.ts';
import { NO_GROUP } from '../../timing/analysis/path-groups.ts';
import type { DesignState } from '../state/design-state.ts';
import type { Move, MoveContext } from './move.ts';
import { noteBackward, noteForward } from './retime.ts';

/** The gains that are asked of the retimer, as shares of the period. */
const GAINS = [0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4];
const DIRECTIONS: DirectionName[][] = [
  ['forward'],
  ['backward'],
  ['forward', 'backward'],
  ['backward', 'forward'],
];

export function plannedRetiming(newSolver: SolverFactory): Move {
  return {
    name: 'register layers retimed',
    isGlobal: true,
    edit(context, pivot) {
      const { state, costFunction, random } = context;
      if (costFunction.objective.clock === undefined) return false;
      state.analyser.sort();
      const targetPs = costFunction.periodPs * (1 - random.pick(GAINS));
      const directions = random.pick(DIRECTIONS);
      const region = random.below(3) === 0 ? undefined : logicAround(state, pivot);
      const retiming = new Retiming({
        ...problemOf(context),
        region: region && ((gate) => region.has(gate)),
      });
      boundLags(state, retiming);

      let lags: Lags = retiming.lags;
      if (region) new PeriodSearch(retiming).push(targetPs, directions[0]);
      else {
        const curve = traceCurve(retiming, directions, {
          targetPs,
          maxAddedRegisters: state.rules.maxAddedCells,
        });
        lags = curve.lagsAt(curve.points.length - 1);
      }
      if (lags.every((lag) => lag === 0)) return false;
      const outcome = applyLags(retiming.graph, lags, newSolver);
      if (outcome.applied) noteLineage(state, lags, outcome);
      return outcome.applied;
    },
  };
}

/** The gates that are joined to the pivot by logic alone. */
function logicAround({ netlist, placement }: DesignState, pivot: NodeId): Set<NodeId> {
  const nodes = new Set([pivot]);
  for (const node of nodes) {
    const drivers = netlist.isGate(node)
      ? liveEdges(netlist, node).map((edge) => netlist.source(edge))
      : netlist.fanins(node);
    const readers = netlist.fanouts(node).map((edge) => netlist.sink(edge));
    for (const other of [...drivers, ...readers]) {
      const isLogic = netlist.isGate(other) && liveEdges(netlist, other).length > 0;
      if (isLogic || isFixedCarry(placement, other)) nodes.add(other);
    }
  }
  return nodes;
}

function problemOf({ state, costFunction, random }: MoveContext): RetimingProblem {
  const { netlist, placement, delays, analyser, model } = state;
  const { objective, limitsPs } = costFunction;
  const { groupCount } = analyser;
  const groups = Array.from({ length: groupCount }, (_, group) => group);
  const own = groups.filter((group) => objective.cycles[group * groupCount + group] > 0);
  const [startDeadlinesPs, endDeadlinesPs] = [new Map<NodeId, number>(), new Map<NodeId, number>()];
  for (const node of analyser.terminals.filter((terminal) => !netlist.isRegister(terminal))) {
    const isStart = netlist.faninCount(node) === 0;
    const group = isStart ? analyser.launchGroups[node] : analyser.captureGroups[node];
    if (own.includes(group)) continue;
    const pairs =
      group === NO_GROUP
        ? []
        : own.map((other) => (isStart ? group * groupCount + other : other * groupCount + group));
    (isStart ? startDeadlinesPs : endDeadlinesPs).set(node, Math.min(...pairs.map((pair) => limitsPs[pair])));
  }

  // A cell's carry and LUT share their operand pins, so registers cross both or neither.
  const cells = analyser.order
    .filter((gate) => state.isCarry(gate))
    .map((carry) => [carry, placement.mateOf(carry, Role.Lut)])
    .filter(
      ([carry, lut]) =>
        lut !== NO_NODE &&
        netlist
          .fanins(carry)
          .some((operand) => liveEdges(netlist, lut).some((edge) => netlist.source(edge) === operand)),
    );
  // A register inside a wide LUT turns its multiplexer into a LUT, which now and then pays.
  const rigid = placement.device.cell.sideSites
    ? rigidPairs(placement, analyser.order, random.below(3) > 0)
    : [];
  const newRegister = { launchPs: placement.device.cellDelays.clockToOutputPs, setupPs: model.levelPs / 2 };
  const { protections } = state.rules;
  return {
    netlist,
    delays,
    newRegister,
    protections,
    clock: objective.clock,
    groups: [...cells, ...rigid],
    startDeadlinesPs,
    endDeadlinesPs,
    lowersControls: true,
    maxLag: 1,
  };
}

/** One layer of registers at a time, forward only over matched signals, and backward over no anchor: see `Descent`. */
function boundLags({ lineage }: DesignState, { graph, bounds }: Retiming): void {
  for (const gate of graph.gates) {
    const { isMatched, isAnchor } = lineage.of(gate);
    const [forward, backward] = [Number(isMatched), Number(!isAnchor)];
    if (bounds.reach.forward[gate] > forward) bounds.forbid({ gate, lag: -forward - 1 });
    if (bounds.reach.backward[gate] > backward) bounds.forbid({ gate, lag: backward + 1 });
  }
}

function noteLineage(state: DesignState, lags: Lags, { successors, forwardRegisters }: Applied): void {
  const { netlist, lineage } = state;
  const crossed = [...lags.keys()].filter((gate) => lags[gate] !== 0) as NodeId[];
  for (const gate of crossed)
    lineage.update(gate, {
      isMatched: false,
      isAnchor: false,
      isIntact: false,
    });
  for (const [register, gate] of successors) noteBackward(state, gate, register);
  for (const register of forwardRegisters) {
    if (register !== undefined && netlist.isRegister(register))
      noteForward(state, netlist.register(register).data, register);
  }
}
