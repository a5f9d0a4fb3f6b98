// The critical region as a layered graph that is small enough to draw.
import type { TimedCell, TimingReport } from '../../../service/contract.ts';
import { groupBy } from '../../collections.ts';

export interface RegionNode {
  id: string;
  /** The cell, or the cells that are folded into this node. */
  cells: TimedCell[];
  /**
   * A `carry` is a register's cell that paths pass, by the carry gate in it, and a `chain` is a whole carry chain.
   * A `return` is the way back into a block that is drawn where the paths start.
   */
  role: 'start' | 'logic' | 'carry' | 'chain' | 'end' | 'return' | 'fold';
  slackPs: number;
  column: number;
}

export interface RegionEdge {
  source: string;
  target: string;
  slackPs: number;
  wirePs: number;
  /** It runs on the dedicated wire from one carry gate to the next. */
  isCarry?: boolean;
}

export interface RegionGraph {
  nodes: RegionNode[];
  edges: RegionEdge[];
}

/** Where paths start and end. Such a cell gets a node for each, which cuts every loop. */
const isBoundary = ({ kind }: TimedCell): boolean =>
  kind === 'register' || kind === 'block' || kind === 'pad';

const CARRY_PIN = /^(CIN|FCI)$/;

/** Puts each node one column after its latest driver, and all end points in the last column. False if there is a loop. */
function assignColumns({ nodes: list, edges }: RegionGraph): boolean {
  const nodes = new Map(list.map((node) => [node.id, node]));
  const leaving = groupBy(edges, (edge) => edge.source);
  const waiting = new Map([...groupBy(edges, (edge) => edge.target)].map(([id, { length }]) => [id, length]));
  const ready = [...nodes.values()].filter(({ id }) => !waiting.has(id));
  for (const node of ready) if (node.role !== 'start') node.column = 1;
  for (const node of ready) {
    for (const { target } of leaving.get(node.id) ?? []) {
      const next = nodes.get(target) as RegionNode;
      next.column = Math.max(next.column, node.column + 1);
      waiting.set(target, (waiting.get(target) ?? 0) - 1);
      if (waiting.get(target) === 0) ready.push(next);
    }
  }
  const last = [...nodes.values()].reduce((most, node) => Math.max(most, node.column), 0);
  for (const node of nodes.values())
    if (/end|return/.test(node.role) && !leaving.has(node.id)) node.column = last;
  return ready.length === nodes.size;
}

/** Of the edges between two nodes, the most critical stands for all. */
function redirected(edges: RegionEdge[], standIns: ReadonlyMap<string, string>): RegionEdge[] {
  const merged = new Map<string, RegionEdge>();
  for (const edge of edges.toSorted((a, b) => b.slackPs - a.slackPs)) {
    const [source, target] = [edge.source, edge.target].map((id) => standIns.get(id) ?? id);
    if (source !== target) merged.set(`${source} ${target}`, { ...edge, source, target });
  }
  return [...merged.values()];
}

/** Makes one node of each carry chain, unless a chain's sums lead back into it. */
export function foldChains(graph: RegionGraph): RegionGraph {
  const byId = new Map(graph.nodes.map((node) => [node.id, node]));
  const columnOf = (id: string): number => byId.get(id)?.column ?? 0;
  const heads = new Map<string, string>();
  const links = graph.edges.filter(({ isCarry, target }) => isCarry && byId.get(target)?.role !== 'end');
  for (const { source, target } of links.sort((a, b) => columnOf(a.source) - columnOf(b.source)))
    heads.set(target, heads.get(source) ?? source);
  const nodes = [...groupBy(graph.nodes, ({ id }) => heads.get(id) ?? id)].map(
    ([id, members]): RegionNode => ({
      id,
      role: members.length > 1 ? 'chain' : members[0].role,
      cells: members.toSorted((a, b) => a.column - b.column).flatMap(({ cells }) => cells),
      slackPs: Math.min(...members.map(({ slackPs }) => slackPs)),
      column: 0,
    }),
  );
  const folded = { nodes, edges: redirected(graph.edges, heads) };
  return assignColumns(folded) ? folded : graph;
}

/** Every connection whose slack is within `windowPercent` of the worst, with its cells. */
export function regionGraph({ region, cells }: TimingReport, windowPercent: number): RegionGraph {
  const limitPs = region.worstSlackPs + (region.windowPs * windowPercent) / region.windowPercent;
  const nodes = new Map<string, RegionNode>();
  const nodeOf = (index: number, side: 'start' | 'end', slackPs: number): string => {
    const role = isBoundary(cells[index]) ? side : 'logic';
    const id = `${role}${index}`;
    const node = nodes.get(id) ?? { id, cells: [cells[index]], role, slackPs, column: 0 };
    nodes.set(id, { ...node, slackPs: Math.min(node.slackPs, slackPs) });
    return id;
  };
  const edges = region.connections
    .filter(({ slackPs }) => slackPs <= limitPs)
    .map(({ from, to, startsPaths, slackPs, wirePs, pin }) => ({
      source: nodeOf(from, startsPaths ? 'start' : 'end', slackPs),
      target: nodeOf(to, 'end', slackPs),
      slackPs,
      wirePs,
      isCarry: CARRY_PIN.test(pin),
    }));
  for (const { source } of edges) {
    const node = nodes.get(source) as RegionNode;
    if (node.role === 'end' && node.cells[0].kind === 'register') node.role = 'carry';
  }
  for (const node of nodes.values())
    if (node.role === 'end' && node.cells[0].kind === 'block' && nodes.has(node.id.replace('end', 'start')))
      node.role = 'return';
  const graph = { nodes: [...nodes.values()], edges };
  assignColumns(graph);
  return graph;
}

/** Keeps the `rowsOf(column)` most critical nodes of each column, and any in `kept`; one node stands for the rest. */
export function fold(
  { nodes, edges }: RegionGraph,
  rowsOf: (column: number) => number,
  kept: Set<string>,
): RegionGraph {
  const shown: RegionNode[] = [];
  const standIns = new Map<string, string>();
  const rank = (node: RegionNode): number => (node.cells.some(({ cell }) => kept.has(cell)) ? 0 : 1);
  for (const [column, members] of groupBy(nodes, (node) => node.column)) {
    const sorted = members.toSorted((a, b) => rank(a) - rank(b) || a.slackPs - b.slackPs);
    const hidden = sorted.length > rowsOf(column) ? sorted.splice(rowsOf(column) - 1) : [];
    shown.push(...sorted);
    if (hidden.length === 0) continue;
    const id = `fold${column}`;
    const slackPs = hidden.reduce((least, node) => Math.min(least, node.slackPs), Infinity);
    shown.push({ id, cells: hidden.flatMap((node) => node.cells), role: 'fold', slackPs, column });
    for (const node of hidden) standIns.set(node.id, id);
  }
  return { nodes: shown, edges: redirected(edges, standIns) };
}

const SWEEPS = 6;

/** Each node's height from -1/2 to 1/2 of its column, by the barycentre heuristic of Sugiyama, Tagawa and Toda. */
export function arrangeRows({ nodes, edges }: RegionGraph): Map<string, number> {
  const columns = [...groupBy(nodes, (node) => node.column)]
    .sort(([a], [b]) => a - b)
    .map(([, members]) => members);
  const ends = edges.flatMap(({ source, target }) => [
    [source, target],
    [target, source],
  ]);
  const neighbours = groupBy(ends, ([id]) => id);
  const heights = new Map<string, number>();
  const barycentre = ({ id, role }: RegionNode): number => {
    const known = (neighbours.get(id) ?? []).flatMap(([, other]) => heights.get(other) ?? []);
    return role === 'fold' ? 1 : known.reduce((sum, height) => sum + height, 0) / (known.length || 1);
  };
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const members of sweep % 2 ? columns.toReversed() : columns) {
      members
        .map((node) => ({ id: node.id, key: barycentre(node) }))
        .sort((a, b) => a.key - b.key)
        .forEach(({ id }, row) => heights.set(id, (row + 0.5) / members.length - 0.5));
    }
  }
  return heights;
}
