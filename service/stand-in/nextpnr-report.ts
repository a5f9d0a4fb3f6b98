// The file that nextpnr writes with `--report`, and the same for a closed design.
import type { YosysModule } from '../../engine/formats/yosys/document.ts';
import type { PathStep, TimingPath, TimingSummary } from '../../engine/report/model/timing.ts';

export interface NextpnrReport {
  /** By cell type. */
  utilization: Record<string, { used: number; available: number }>;
  fmax: Record<string, ClockFigures>;
  critical_paths: CriticalPath[];
}

/** In MHz. */
export interface ClockFigures {
  achieved: number;
  constraint: number;
}

export interface CriticalPath {
  from: string;
  to: string;
  path: Segment[];
}

interface Segment {
  type: 'source' | 'clk-to-q' | 'routing' | 'logic' | 'setup';
  /** In nanoseconds. */
  delay: number;
  from: Terminal;
  to: Terminal;
  net?: string;
  sources?: string[];
}

interface Terminal {
  cell: string;
  port: string;
  loc: number[];
}

/** The frequencies are those of the sign-off. */
export function reportOfClosed(
  before: NextpnrReport,
  module: YosysModule,
  timing: TimingSummary,
): NextpnrReport {
  const cells = Object.values(module.cells);
  const utilization = Object.entries(before.utilization).map(([type, { available }]) => [
    type,
    { available, used: cells.filter((cell) => cell.type === type).length },
  ]);
  const fmax = Object.entries(timing.clocks).flatMap(([clock, { mhz, targetMhz }]) => {
    const constraint = targetMhz ?? before.fmax[clock]?.constraint;
    return mhz === null || constraint === undefined ? [] : [[clock, { achieved: mhz, constraint }]];
  });
  const worstOfEachPair = timing.paths.filter(
    (path) => path === timing.paths.find(({ from, to }) => from === path.from && to === path.to),
  );
  return {
    critical_paths: worstOfEachPair.map((path) => criticalPath(path, module, before)),
    fmax: Object.fromEntries(fmax),
    utilization: Object.fromEntries(utilization),
  };
}

function criticalPath(
  { from, to, steps }: TimingPath,
  module: YosysModule,
  before: NextpnrReport,
): CriticalPath {
  const terminal = ({ cell, site }: PathStep, port: string): Terminal => ({
    cell,
    port,
    loc: site ? [site.x, site.y] : [],
  });
  const path = steps.flatMap((step, index): Segment[] => {
    const [entry, delay] = [terminal(step, step.pin), step.logicPs / 1000];
    if (index === 0) return [{ type: from === null ? 'source' : 'clk-to-q', delay, from: entry, to: entry }];
    const driver = steps[index - 1];
    const { net, port } = connection(module, driver, step);
    const sources = driver.sources.map(({ file, line }) => `${file}:${line}`);
    const next = steps.at(index + 1);
    return [
      { type: 'routing', delay: step.wirePs / 1000, from: terminal(driver, port), to: entry, net, sources },
      next
        ? { type: 'logic', delay, from: entry, to: terminal(step, connection(module, step, next).port) }
        : { type: 'setup', delay, from: entry, to: entry },
    ];
  });
  return { from: eventOf(from, before), to: eventOf(to, before), path };
}

/** A summary does not say which edge of the clock a path uses, so this is the one that nextpnr found critical. */
function eventOf(clock: string | null, { critical_paths }: NextpnrReport): string {
  if (clock === null) return '<async>';
  const events = critical_paths.flatMap(({ from, to }) => [from, to]);
  return events.find((event) => event.replace(/^\w+edge /, '') === clock) ?? `posedge ${clock}`;
}

/** The net that takes a path from one step to the next, and the port that drives it. */
function connection({ cells, netnames }: YosysModule, driver: PathStep, sink: PathStep) {
  const bit = cells[sink.cell]?.connections[sink.pin]?.at(0);
  const { connections = {}, port_directions = {} } = cells[driver.cell] ?? {};
  const isDriving = (port: string): boolean =>
    port_directions[port] === 'output' && connections[port][0] === bit;
  return {
    net: Object.keys(netnames).find((name) => netnames[name].bits[0] === bit) ?? driver.signal,
    port: Object.keys(connections).find(isDriving) ?? '',
  };
}
