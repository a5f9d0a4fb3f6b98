// Each kind of limit: how it is recognised, and how it is put to the designer.
import { controlKey } from '../../netlist/control-sets.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import type { Netlist } from '../../netlist/netlist.ts';
import { traceWire } from '../../netlist/pins.ts';
import { RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import { clockBound } from '../../retime/bound/clock-bound.ts';
import type { ClockBound } from '../../retime/bound/clock-bound.ts';
import type { Freedom } from '../../retime/bound/stage-model.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import type { DesignIndex } from '../design-index.ts';
import type { Limit } from '../model/closure.ts';
import { counted, listed, nanoseconds } from '../wording.ts';

/** One clock as it stands. */
export interface LimitStudy {
  analyser: TimingAnalyser;
  designIndex: DesignIndex;
  placement: Placement;
  clock: NodeId;
  periodPs: number;
  /** One LUT and the shortest wire to it: the step in which a register moves. */
  levelPs: number;
  freedom: Freedom;
  /** Where moving registers alone would stop. */
  bound: ClockBound;
  /** The path that sets the clock's period. */
  worstPath: EdgeId[];
  /** By protected register: completes "It stays because it …". */
  reasons: ReadonlyMap<NodeId, string>;
}

export interface Cause extends Pick<Limit, 'kind' | 'headline' | 'explanation'> {
  nodes: NodeId[];
}

/** A net with this many readers is worth a mention. */
const HIGH_FANOUT = 16;
const NAMED_FAMILIES = 3;
/** A region counts as full from this share of its logic cells on, and takes in the tiles next to the path's. */
const FULL_SHARE = 0.97;

/** A bound holds the clock if it lies within one LUT, or within half of one where the worst path runs elsewhere. */
function isTight({ periodPs, levelPs, worstPath }: LimitStudy, bound: ClockBound): boolean {
  const meetsWorstPath = bound.stages.some(({ edges }) => edges.some((edge) => worstPath.includes(edge)));
  return periodPs - bound.periodPs < (meetsWorstPath ? levelPs : levelPs / 2);
}

export function describeWorstPath({
  analyser: { netlist, delays },
  designIndex,
  worstPath,
}: LimitStudy): string {
  const [start, end] = [netlist.source(worstPath[0]), netlist.sink(worstPath[worstPath.length - 1])];
  const wirePs = worstPath.reduce((sum, edge) => sum + delays.wirePs[edge], 0);
  const delayPs = worstPath.reduce((sum, edge) => sum + delays.edgePs(edge), delays.launchPs[start]);
  const busiest = worstPath
    .map((edge) => netlist.source(edge))
    .reduce((a, b) => (netlist.fanoutCount(b) > netlist.fanoutCount(a) ? b : a));
  const fanout =
    netlist.fanoutCount(busiest) >= HIGH_FANOUT
      ? ` On it, ${designIndex.labels.of(busiest)} has a fan-out of ${netlist.fanoutCount(busiest)}.`
      : '';
  return `The worst path, ${wayText(designIndex, start, end)}, takes ${nanoseconds(delayPs)} ns for ${logicText(designIndex, netlist, worstPath)}, ${Math.round((100 * wirePs) / delayPs)}% of it in wires.${fanout}`;
}

/** A loop, or a path between two things that cannot move. */
export function structuralCause(study: LimitStudy): Cause | undefined {
  const { designIndex, bound, reasons } = study;
  if (!isTight(study, bound)) return undefined;
  const nodes = nodesOf(bound);
  const size = `Moving registers gains little, since ${describeWitness(study, bound)} ${measure(study, bound)}.`;
  if (bound.kind === 'loop')
    return { nodes, kind: 'loop', headline: 'Deep logic in a feedback loop', explanation: size };

  const ends = [...new Set([nodes[0], nodes[nodes.length - 1]])];
  const cause = {
    nodes,
    explanation: [size, ...new Set(ends.map((node) => whyFixed(study, node)))].join(' '),
  };
  const isAt = (kind: string): boolean => ends.some((node) => designIndex.kind(node) === kind);
  if (isAt('block')) return { ...cause, kind: 'block', headline: 'Deep logic at a hard block' };
  if (isAt('pad')) return { ...cause, kind: 'pad', headline: 'Deep logic at a pad' };
  const place = ends.some((node) => reasons.has(node)) ? 'a protected register' : 'a clock boundary';
  return { ...cause, kind: 'protected', headline: `Deep logic at ${place}` };
}

/** The worst path's registers could move but for their enables and resets. */
export function controlsCause(study: LimitStudy): Cause | undefined {
  const { analyser, clock, freedom } = study;
  const obstacles = controlObstacles(study);
  if (obstacles.size === 0) return undefined;
  const bound = clockBound(analyser, clock, {
    ...freedom,
    fixed: new Set([...freedom.fixed, ...obstacles.keys()]),
  });
  if (!bound || !isTight(study, bound)) return undefined;
  return {
    kind: 'controls',
    headline: 'Deep logic at an enable or reset',
    explanation: [
      ...obstacles.values(),
      'Closure turns such controls into logic where that gains more than it costs.',
    ].join(' '),
    nodes: nodesOf(bound),
  };
}

function controlObstacles({
  analyser: { netlist },
  designIndex,
  worstPath,
}: LimitStudy): Map<NodeId, string> {
  const obstacles = new Map<NodeId, string>();
  const [first, last] = [worstPath[0], worstPath[worstPath.length - 1]];
  const [start, end] = [netlist.source(first), netlist.sink(last)];
  const keyOf = (register: NodeId): string => controlKey(netlist, netlist.register(register));

  const gate = netlist.sink(first);
  const partners = netlist.isGate(gate)
    ? netlist.fanins(gate).map((node) => traceWire(netlist, node).origin)
    : [];
  const unlike = partners.find(
    (node) => netlist.isRegister(start) && netlist.isRegister(node) && keyOf(node) !== keyOf(start),
  );
  if (unlike !== undefined) {
    const [own, other] = [start, unlike].map((register) => designIndex.placeName(register));
    const both = own === other ? `Two bits of ${own}` : `${own} and ${other}`;
    obstacles.set(start, `${both} feed one gate, but differ in enable or reset.`);
  }
  if (netlist.isRegister(end) && !isDataEdge(netlist, last)) {
    const pin = netlist.pinOf(last) === RegisterPin.Enable ? 'enable' : 'reset';
    obstacles.set(
      end,
      `The worst path ends at the ${pin} of ${designIndex.placeName(end)}, which cannot move back over it.`,
    );
  }
  return obstacles;
}

/** No structure holds the clock: the cells stand too tightly to move, or the search has not gone further. */
export function remainingCause(study: LimitStudy): Cause {
  const {
    analyser: { netlist },
    worstPath,
  } = study;
  const nodes = [netlist.source(worstPath[0]), netlist.sink(worstPath[worstPath.length - 1])];
  const { used, sites } = occupancy(study);
  if (used >= FULL_SHARE * sites) {
    const explanation = `Around it ${used} of ${counted(sites, 'logic cell')} are taken, so a new register or a shorter wire must push other cells away.`;
    return { nodes, kind: 'congestion', headline: 'A full region', explanation };
  }
  const explanation = 'No loop or boundary holds it: the stages before or behind it have time to spare.';
  return { nodes, kind: 'effort', headline: 'Uneven stages', explanation };
}

function occupancy({ analyser: { netlist }, placement, worstPath }: LimitStudy): {
  used: number;
  sites: number;
} {
  const { device } = placement;
  const sites = new Set(
    worstPath.flatMap((edge) => {
      const node = netlist.sink(edge);
      if (placement.role(node) > Role.Carry) return [];
      const tiles = [-1, 0, 1].flatMap((dx) =>
        [-1, 0, 1].map((dy) => [placement.x(node) + dx, placement.y(node) + dy]),
      );
      return tiles
        .filter(([x, y]) => device.tileKind(x, y) === 'logic')
        .flatMap(([x, y]) =>
          Array.from({ length: device.slotsPerTile }, (_, slot) => placement.siteAt(x, y, slot)),
        );
    }),
  );
  return {
    used: [...sites].filter((site) => !placement.isFree(site)).length,
    sites: Math.max(1, sites.size),
  };
}

function nodesOf({ kind, stages }: ClockBound): NodeId[] {
  return [...(kind === 'path' ? [stages[0].start] : []), ...stages.map(({ end }) => end)];
}

function describeWitness({ designIndex }: LimitStudy, bound: ClockBound): string {
  const nodes = nodesOf(bound);
  if (bound.kind === 'path') return `the path ${wayText(designIndex, nodes[0], nodes[nodes.length - 1])}`;
  const names = [...new Set(nodes.map((node) => designIndex.placeName(node)))];
  const rest = names.length > NAMED_FAMILIES ? [`${names.length - NAMED_FAMILIES} more`] : [];
  return `the loop through ${listed([...names.slice(0, NAMED_FAMILIES), ...rest])}`;
}

function wayText(designIndex: DesignIndex, start: NodeId, end: NodeId): string {
  const [from, to] = [start, end].map((node) => designIndex.placeName(node));
  return `from ${from} ${from === to ? 'back to it' : `to ${to}`}`;
}

function logicText(designIndex: DesignIndex, netlist: Netlist, edges: EdgeId[]): string {
  const gates = edges.map((edge) => netlist.sink(edge));
  const luts = gates.filter((gate) => designIndex.isLut(gate)).length;
  const carries = gates.filter((gate) => designIndex.kind(gate) === 'carry').length;
  return listed([counted(luts, 'LUT'), ...(carries > 0 ? [counted(carries, 'carry step')] : [])]);
}

/** Only the stages within the clock: those at the pads have their own time. */
function measure({ designIndex, analyser: { netlist } }: LimitStudy, { stages }: ClockBound): string {
  const clocked = stages.filter(({ cycles }) => cycles > 0);
  const cycles = clocked.reduce((sum, stage) => sum + stage.cycles, 0);
  return `has ${counted(cycles, 'cycle')} for ${logicText(
    designIndex,
    netlist,
    clocked.flatMap(({ edges }) => edges),
  )}`;
}

function whyFixed(
  { designIndex, reasons, analyser: { netlist }, clock, bound }: LimitStudy,
  node: NodeId,
): string {
  if (designIndex.kind(node) === 'block')
    return "A hard block's registers are built in, and no others can pass through it.";
  const isClocked = bound.stages.some(({ start, end, cycles }) => cycles > 0 && [start, end].includes(node));
  if (designIndex.kind(node) === 'pad')
    return isClocked ? "A pad's register is built in." : 'Paths at the pads may not grow.';
  const name = designIndex.familyName(node);
  if (netlist.register(node).clock !== clock)
    return `${name} is on another clock, and paths between clocks may not grow.`;
  return reasons.has(node)
    ? `${name} stays because it ${reasons.get(node)}.`
    : `${name} has no timed path into it.`;
}
