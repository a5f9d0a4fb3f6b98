// Which connections of a placed design to route.
import { NO_ARC } from '../arch/delays.ts';
import { quoted } from '../formats/text/text.ts';
import { RegisterPin } from '../netlist/types.ts';
import type { EdgeId, NodeId } from '../netlist/types.ts';
import { Role } from '../place/placement.ts';
import type { Placement } from '../place/placement.ts';
import { isSideSite } from '../place/side-sites.ts';
import { InputError } from '../support/errors.ts';
import type { TimingAnalyser } from '../timing/analysis/analyser.ts';
import { wholePs } from '../timing/analysis/slacks.ts';
import type { Point } from './problem.ts';

export interface Terminal {
  cell: string;
  at: Point;
}

export interface Connection {
  from: Terminal;
  to: Terminal;
  /** The wire's delay in the SDF. Absent if no wire of the general fabric joins the two cells. */
  routedPs?: number;
  /** Absent too if no constrained path runs through it. */
  slackPs?: number;
  /** What the sink's pin costs beyond a LUT pin. */
  pinPs: number;
}

export interface ConnectionChoice {
  /** Names of cells, or of the nets that they drive. */
  from?: string;
  to?: string;
  /** How many of the worst to take. */
  count: number;
}

const SUGGESTIONS = 3;

/** Least slack first, and along one path the longest wire first. The analyser must have its deadlines. */
export function chooseConnections(
  placement: Placement,
  analyser: TimingAnalyser,
  choice: ConnectionChoice,
): Connection[] {
  const from = choice.from === undefined ? undefined : findTerminal(placement, choice.from, '--from');
  const to = choice.to === undefined ? undefined : findTerminal(placement, choice.to, '--to');
  const { netlist, delays } = analyser;
  const cellOf = (node: NodeId): string | undefined => netlist.annotation(node)?.cell;
  const edges = Array.from({ length: netlist.edgeCount }, (_, edge) => edge as EdgeId)
    .filter((edge) => delays.cellPs[edge] !== NO_ARC && usesFabric(placement, edge))
    .filter((edge) => !from || cellOf(netlist.source(edge)) === from.cell)
    .filter((edge) => !to || cellOf(netlist.sink(edge)) === to.cell)
    .map((edge) => ({ edge, slackPs: wholePs(analyser.edgeSlackPs(edge)) }))
    .sort((a, b) => a.slackPs - b.slackPs || delays.wirePs[b.edge] - delays.wirePs[a.edge]);

  const byCells = new Map<string, Connection>();
  for (const { edge, slackPs } of edges) {
    if (byCells.size === choice.count) break;
    const [source, sink] = [
      terminalOf(placement, netlist.source(edge)),
      terminalOf(placement, netlist.sink(edge)),
    ];
    const key = JSON.stringify([source.cell, sink.cell]);
    if (byCells.has(key)) continue;
    const slack = slackPs < Infinity ? { slackPs } : {};
    byCells.set(key, {
      from: source,
      to: sink,
      routedPs: delays.wirePs[edge],
      ...slack,
      pinPs: pinPs(placement, edge),
    });
  }
  // Two cells that are not joined can be routed all the same, to see what a wire between them would take.
  return from && to && byCells.size === 0 ? [{ from, to, pinPs: 0 }] : [...byCells.values()];
}

/** False inside a cell, and for carry chains and global networks, which have wires of their own. */
function usesFabric(placement: Placement, edge: EdgeId): boolean {
  const { netlist } = placement;
  const [source, sink] = [netlist.source(edge), netlist.sink(edge)];
  if (placement.role(sink) === Role.Unplaced) return false;
  if (netlist.isRegister(sink) && netlist.pinOf(edge) === RegisterPin.Data) return false;
  const role = placement.role(source);
  const isInTile = placement.x(source) === placement.x(sink) && placement.y(source) === placement.y(sink);
  if (isInTile && isSideSite(placement, placement.siteOf(sink)) && netlist.isGate(sink) && role === Role.Lut)
    return false;
  // A sum leaves its chain for the fabric, and a carry does not.
  if (role === Role.Fixed && netlist.isGate(source))
    return netlist.annotation(source)?.dedicated === 'carry' && placement.role(sink) !== Role.Fixed;
  return role === Role.Lut || role === Role.Register || role === Role.Fixed;
}

function pinPs({ netlist, device }: Placement, edge: EdgeId): number {
  if (!netlist.isRegister(netlist.sink(edge))) return 0;
  const { intoEnablePs, intoResetPs, intoLutPs } = device.fixedWires;
  return (netlist.pinOf(edge) === RegisterPin.Enable ? intoEnablePs : intoResetPs) - intoLutPs;
}

function terminalOf(placement: Placement, node: NodeId): Terminal {
  return { cell: placement.netlist.annotation(node)?.cell ?? '', at: [placement.x(node), placement.y(node)] };
}

function findTerminal(placement: Placement, name: string, option: string): Terminal {
  const { netlist } = placement;
  const placed = Array.from({ length: netlist.nodeCount }, (_, node) => node as NodeId).filter(
    (node) => placement.role(node) !== Role.Unplaced,
  );
  const cells = placed.map((node) => terminalOf(placement, node).cell);
  const node = placed[cells.indexOf(name)] ?? placed.find((other) => netlist.nameOf(other) === name);
  if (node !== undefined) return terminalOf(placement, node);

  const alike = [...new Set(cells)].filter((cell) => cell.toLowerCase().includes(name.toLowerCase()));
  const hints = alike.sort((a, b) => a.length - b.length).slice(0, SUGGESTIONS);
  throw new InputError(
    { place: `${option} ${quoted(name)}` },
    'the design has no such cell or net',
    hints.length > 0
      ? `Perhaps you mean ${hints.map((cell) => JSON.stringify(cell)).join(' or ')}`
      : 'Leave out --from and --to to see the worst connections with their names',
  );
}
