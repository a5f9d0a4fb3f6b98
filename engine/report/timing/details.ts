import type { Device } from '../../arch/device.ts';
import { isDataEdge } from '../../netlist/netlist.ts';
import { NO_NODE } from '../../netlist/types.ts';
import type { EdgeId, NodeId } from '../../netlist/types.ts';
import type { TimingAnalyser } from '../../timing/analysis/analyser.ts';
import { findSlacks, wholePs } from '../../timing/analysis/slacks.ts';
import type { Slacks } from '../../timing/analysis/slacks.ts';
import { DesignIndex } from '../design-index.ts';
import type { ProtectedRegister } from '../model/closure.ts';
import type {
  CriticalRegion,
  Floorplan,
  RegionConnection,
  TimedCell,
  TimingReport,
} from '../model/timing.ts';
import { summariseTiming } from './summary.ts';
import type { ReportedDesign } from './summary.ts';

export interface TimingReportOptions {
  /** How many of the worst paths to describe, besides the worst of each clock. */
  paths?: number;
  /** The critical region's slack window, in percent of the worst path. */
  windowPercent?: number;
}

const DEFAULT_WINDOW_PERCENT = 10;

export function reportTiming(design: ReportedDesign, options: TimingReportOptions = {}): TimingReport {
  const { netlist, placement, packageName, module } = design;
  const slacks = findSlacks(design);
  const designIndex = DesignIndex.of(design);
  const fixed = new Map(protectedRegisters(design, designIndex).map(({ cell, reason }) => [cell, reason]));
  const slackOf = (nodes: NodeId[]): number | null => {
    const slackPs = nodes.reduce(
      (least, node) => Math.min(least, slackAtPs(slacks.analyser, node)),
      Infinity,
    );
    return slackPs < Infinity ? wholePs(slackPs) : null;
  };
  const cells = Array.from(designIndex.cells, ([name, nodes]) => {
    const carries = nodes.filter((node) => designIndex.kind(node) === 'carry');
    const hasCarry = designIndex.kind(nodes[0]) === 'lut' && carries.length > 0;
    // Spreading the landmark would take several times as long.
    const cell: TimedCell = Object.assign(designIndex.cellLandmark(nodes[0]), {
      type: module.cells[name].type,
      kind: hasCarry ? 'carry' : designIndex.kind(nodes[0]),
      slackPs: slackOf(
        hasCarry ? nodes : nodes.filter((node, index) => index === 0 || !carries.includes(node)),
      ),
    });
    if (carries.length > 0) cell.carrySlackPs = slackOf(carries);
    if (fixed.has(name)) cell.fixedBecause = fixed.get(name);
    return cell;
  });
  return {
    design: netlist.name,
    device: placement.device.name,
    package: packageName,
    ...summariseTiming(design, options.paths, slacks, designIndex),
    logicCells: design.logicCellCount,
    cells,
    region: criticalRegion(design, slacks, cells, options.windowPercent ?? DEFAULT_WINDOW_PERCENT),
    floorplan: floorplan(placement.device),
  };
}

/** By register that retiming may not take away: what completes "It stays because it …". */
export function protectionReasons({ netlist, protections, periphery }: ReportedDesign): Map<NodeId, string> {
  const driving = [...protections.edges].map(
    ([edge, protection]) => [netlist.source(edge), protection] as const,
  );
  const registers = [...driving, ...protections.nodes].filter(([node]) => netlist.isRegister(node));
  return new Map(registers.map(([register, { reason }]) => [register, periphery.plainName(reason)]));
}

export function protectedRegisters(
  design: ReportedDesign,
  designIndex = DesignIndex.of(design),
): ProtectedRegister[] {
  return [...protectionReasons(design)]
    .map(([register, reason]) => ({ ...designIndex.landmark(register), reason }))
    .sort((a, b) => a.signal.localeCompare(b.signal, 'en', { numeric: true }));
}

/** Over the paths that start at the node, pass it or end there. */
function slackAtPs(analyser: TimingAnalyser, node: NodeId): number {
  const { netlist } = analyser;
  const into = netlist.fanins(node).map((_, pin) => analyser.edgeSlackPs(netlist.faninEdge(node, pin)));
  return Math.min(analyser.slackPs(node), ...into);
}

function criticalRegion(
  design: ReportedDesign,
  slacks: Slacks,
  cells: TimedCell[],
  windowPercent: number,
): CriticalRegion {
  const { netlist, delays, periphery } = design;
  const { analyser, ends } = slacks;
  if (ends.length === 0 || ends[0].slackPs === Infinity) {
    return { windowPercent, windowPs: 0, worstSlackPs: 0, cells: [], connections: [] };
  }
  const worstSlackPs = ends[0].slackPs;
  const windowPs = wholePs((ends[0].delayPs * windowPercent) / 100);
  const isCritical = (slackPs: number): boolean => slackPs <= worstSlackPs + windowPs;
  const slacksPs = cells.map(({ slackPs, carrySlackPs }) =>
    Math.min(slackPs ?? Infinity, carrySlackPs ?? Infinity),
  );
  const indices = new Map(cells.map(({ cell }, index) => [cell, index]));
  const indexOf = (node: NodeId) => indices.get(netlist.annotation(node)?.cell ?? '');

  // A LUT and its carry gate share pins, which are one connection.
  const connections = new Map<string, RegionConnection>();
  for (let edge = 0 as EdgeId; edge < netlist.edgeCount; edge++) {
    if (netlist.source(edge) === NO_NODE || isDataEdge(netlist, edge)) continue;
    const slackPs = wholePs(analyser.edgeSlackPs(edge));
    if (!isCritical(slackPs)) continue;
    const [from, to] = [indexOf(netlist.source(edge)), indexOf(netlist.sink(edge))];
    if (from === undefined || to === undefined) continue;
    const pin = periphery.inputPin(edge);
    if (slackPs < (connections.get(`${to}/${pin}`)?.slackPs ?? Infinity)) {
      const startsPaths = !netlist.isGate(netlist.source(edge));
      connections.set(`${to}/${pin}`, {
        from,
        to,
        startsPaths,
        pin,
        wirePs: delays.wirePs[edge],
        cellPs: delays.cellPs[edge],
        slackPs,
      });
    }
  }
  return {
    windowPercent,
    windowPs,
    worstSlackPs,
    cells: [...cells.keys()]
      .filter((index) => isCritical(slacksPs[index]))
      .sort((a, b) => slacksPs[a] - slacksPs[b]),
    connections: [...connections.values()].sort((a, b) => a.slackPs - b.slackPs),
  };
}

function floorplan(device: Device): Floorplan {
  const { width, height, slotsPerTile } = device;
  const tiles: Floorplan['tiles'] = [];
  for (let x = 0; x < width; x++) {
    for (let y = 0; y < height; y++) {
      const kind = device.tileKind(x, y);
      if (kind !== 'none') tiles.push({ x, y, kind });
    }
  }
  return { width, height, cellsPerTile: slotsPerTile, tiles };
}
