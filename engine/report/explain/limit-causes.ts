// Each kind of limit: how it is recognised, and how it is put to the designer.
import { controlKey } from '../../netlist/control-sets.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import { traceWire } from '../../netlist/pins.ts';
import { Kind, RegisterPin } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import { Role } from '../../place/placement.ts';
import type { Placement } from '../../place/placement.ts';
import { clockBound } from '../../retime/bound/clock-bound.ts';
import type { ClockBound, Stage } from '../../retime/bound/clock-bound.ts';
import type { Limit } from '../model/closure.ts';
import { counted, listed, nanoseconds } from '../wording.ts';
import { freeingWhatIf, freeingWhatIfs, pipelineWhatIfs } from './what-ifs.ts';
import type { ClockStudy } from './what-ifs.ts';

export interface LimitStudy extends ClockStudy {
  placement: Placement;
  meetsTarget: boolean;
  /** The cells of registers that guard against glitches or metastability. No what-if may suggest moving one. */
  guards: ReadonlySet<string>;
  /** The path that sets the clock's period. */
  worstPath: EdgeId[];
  /** By protected register: completes "It stays because it …". */
  reasons: ReadonlyMap<NodeId, string>;
}

export interface Cause extends Pick<Limit, 'kind' | 'headline' | 'explanation' | 'whatIfs'> {
  bound: ClockBound;
  nodes: NodeId[];
}

const NAMED_FAMILIES = 3;
/** A region counts as full from this share of its logic cells on, and takes in the tiles next to the path's. */
const FULL_SHARE = 0.97;

/** A bound holds the clock if it lies within one LUT, or within half of one where the worst path runs elsewhere. */
function isTight({ periodPs, levelPs, worstPath }: LimitStudy, bound: ClockBound): boolean {
  const meetsWorstPath = bound.stages.some(({ edges }) => edges.some((edge) => worstPath.includes(edge)));
  return periodPs - bound.periodPs < (meetsWorstPath ? levelPs : levelPs / 2);
}

/** A loop, or a path between two things that cannot move. */
export function structuralCause(study: LimitStudy): Cause | undefined {
  const { designIndex, bound, reasons } = study;
  if (!isTight(study, bound)) return undefined;
  const nodes = nodesOf(bound);
  const size = `${capitalised(describeWitness(study, bound))} ${measure(study, bound)}.`;
  const freeing = freeingWhatIfs(study);
  const offered = freeing.filter(({ at }) => !study.guards.has(at.cell));
  const cause = { bound, nodes, whatIfs: [...offered, ...pipelineWhatIfs(study)] };
  if (bound.kind === 'loop') {
    const explanation = `${size} Retiming can move a loop's registers, but never add one.`;
    return { ...cause, kind: 'loop', headline: 'A feedback loop', explanation };
  }

  const ends = [...new Set([nodes[0], nodes[nodes.length - 1]])];
  const explanation = [size, ...new Set(ends.map((node) => whyFixed(study, node)))].join(' ');
  const isAt = (kind: string): boolean => ends.some((node) => designIndex.kind(node) === kind);
  if (freeing.length > 0 || (!isAt('block') && !isAt('pad') && ends.some((node) => reasons.has(node)))) {
    return { ...cause, kind: 'protected', headline: 'A protected register', explanation };
  }
  if (isAt('block')) return { ...cause, kind: 'block', headline: 'A RAM or other hard block', explanation };
  if (isAt('pad')) return { ...cause, kind: 'pad', headline: 'A pad boundary', explanation };
  return { ...cause, kind: 'protected', headline: 'A clock boundary', explanation };
}

/** The worst path's registers could move but for their enables and resets. */
export function controlsCause(study: LimitStudy): Cause | undefined {
  const { analyser, designIndex, clock, freedom } = study;
  const obstacles = controlObstacles(study);
  if (obstacles.size === 0) return undefined;
  const bound = clockBound(analyser, clock, {
    ...freedom,
    fixed: new Set([...freedom.fixed, ...obstacles.keys()]),
  });
  if (!bound || !isTight(study, bound)) return undefined;
  const names = listed([
    ...new Set([...obstacles.keys()].map((register) => designIndex.familyName(register))),
  ]);
  const [register] = obstacles.keys();
  const freeing = freeingWhatIf(
    { ...study, bound },
    register,
    `Do without the enable and reset of ${names}`,
    study.bound,
  );
  return {
    kind: 'controls',
    headline: 'Unlike enables or resets',
    explanation: [
      `${capitalised(describeWitness(study, bound))} ${measure(study, bound)}.`,
      ...obstacles.values(),
      'The bound holds while these controls stay; turning them into logic costs cells and delay.',
    ].join(' '),
    bound,
    nodes: nodesOf(bound),
    whatIfs: [...freeing, ...pipelineWhatIfs({ ...study, bound })],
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
  const { analyser, designIndex, bound, worstPath } = study;
  const { netlist, delays } = analyser;
  const nodes = [netlist.source(worstPath[0]), netlist.sink(worstPath[worstPath.length - 1])];
  const [from, to] = nodes.map((node) => designIndex.placeName(node));
  const wirePs = worstPath.reduce((sum, edge) => sum + delays.wirePs[edge], 0);
  const path = `The worst path, from ${from} to ${to}, spends ${nanoseconds(wirePs)} ns in wires.`;
  const beyond = `Further retiming would be stopped by ${describeWitness(study, bound)}.`;
  // The bound is far off, so the what-ifs start from the registers as they stand.
  const frozen = { ...study.freedom, fixed: new Set(netlist.nodesOfKind(Kind.Register)) };
  const asItStands = clockBound(analyser, study.clock, frozen) ?? bound;
  const cause = { bound, nodes, whatIfs: pipelineWhatIfs({ ...study, freedom: frozen, bound: asItStands }) };

  if (study.meetsTarget) {
    const met = 'The clock meets its target, so nothing more was changed; a higher target may gain more.';
    return { ...cause, kind: 'effort', headline: 'Only its target', explanation: `${met} ${path} ${beyond}` };
  }
  const { used, sites } = occupancy(study);
  if (used >= FULL_SHARE * sites) {
    const full = `Around it ${used} of ${counted(sites, 'logic cell')} are taken, so a new register or a shorter wire must push other cells away.`;
    return {
      ...cause,
      kind: 'congestion',
      headline: 'A full region',
      explanation: `${path} ${full} ${beyond}`,
    };
  }
  const open = 'No loop or boundary holds it yet: more added cells or more time may gain more.';
  return {
    ...cause,
    kind: 'effort',
    headline: 'The amount of change',
    explanation: `${path} ${open} ${beyond}`,
  };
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

function describeWitness({ designIndex }: ClockStudy, bound: ClockBound): string {
  const nodes = nodesOf(bound);
  if (bound.kind === 'path') {
    const [from, to] = [nodes[0], nodes[nodes.length - 1]].map((node) => designIndex.placeName(node));
    return `the path from ${from} ${from === to ? 'back to it' : `to ${to}`}`;
  }
  const names = [...new Set(nodes.map((node) => designIndex.placeName(node)))];
  const rest = names.length > NAMED_FAMILIES ? [`${names.length - NAMED_FAMILIES} more`] : [];
  return `the loop through ${listed([...names.slice(0, NAMED_FAMILIES), ...rest])}`;
}

/** Only the stages within the clock: those at the pads have their own time. */
function measure({ designIndex, analyser: { netlist } }: ClockStudy, { stages }: ClockBound): string {
  const clocked = stages.filter(({ cycles }) => cycles > 0);
  const total = (amount: (stage: Stage) => number): number =>
    clocked.reduce((sum, stage) => sum + amount(stage), 0);
  const gates = (kind: string) =>
    total(({ edges }) => edges.filter((edge) => designIndex.kind(netlist.sink(edge)) === kind).length);
  const logic = [
    counted(gates('lut'), 'LUT'),
    ...(gates('carry') > 0 ? [counted(gates('carry'), 'carry step')] : []),
  ];
  const cycles = counted(
    total(({ cycles }) => cycles),
    'cycle',
  );
  return `has ${cycles} for ${listed(logic)}: ${nanoseconds(total(({ delayPs }) => delayPs))} ns with the wires`;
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
  const name = designIndex.familyName(node).replace(/^the /, 'The ');
  if (netlist.register(node).clock !== clock)
    return `${name} is on another clock, and paths between clocks may not grow.`;
  return reasons.has(node)
    ? `${name} stays because it ${reasons.get(node)}.`
    : `${name} has no timed path into it.`;
}

function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}
