// The one edit that closure may not make for the designer: a further cycle of latency.
import type { Netlist } from '../../netlist/netlist.ts';
import { Kind } from '../../netlist/types.ts';
import type { NodeId } from '../../netlist/types.ts';
import type { Device } from '../../arch/device.ts';
import { findSlacks } from '../../timing/analysis/slacks.ts';
import { DesignIndex } from '../design-index.ts';
import type { WhatIf } from '../model/closure.ts';
import { frequencyMhz } from '../timing/summary.ts';
import type { ReportedDesign } from '../timing/summary.ts';
import { listed } from '../wording.ts';

const MOST_PLACES = 3;
/** Another placement alone moves a frequency by about this much. */
const LEAST_GAIN = 1.05;

/** One LUT and the shortest wire to it: the step in which a register moves. */
export function levelPs({ cellDelays, fixedWires }: Device): number {
  return Math.max(...cellDelays.lutPs) + fixedWires.ontoLocalTrackPs + fixedWires.intoLutPs;
}

export interface Pipelining {
  whatIfs: WhatIf[];
  /** The end of a slow path that lies on a feedback loop, where a further stage would change what is computed. */
  loopAt?: string;
}

/**
 * Studies the input of a closure, whose registers are those of the RTL. The estimate counts only on what has been
 * seen: every other path stays as nextpnr left it, and a pipelined one is cut in two with a level of logic to spare.
 * A bus is pipelined whole, and so is the next while that stands right behind.
 */
export function pipelining(input: ReportedDesign, clockName: string, reachedMhz: number): Pipelining {
  const {
    netlist,
    placement: { device },
  } = input;
  const { analyser, ends } = findSlacks(input);
  const index = DesignIndex.of(input);
  const paths = ends
    .flatMap(({ end, launch, delayPs, requirement }) =>
      requirement.kind === 'cycles' && netlist.nameOf(requirement.clock) === clockName
        ? { end, launch, periodPs: delayPs / requirement.cycles, bus: index.familyName(netlist.sink(end)) }
        : [],
    )
    .sort((a, b) => b.periodPs - a.periodPs);
  const registerPs = device.cellDelays.clockToOutputPs + Math.max(...device.cellDelays.registeredLutPs);
  const halfPs = ((paths.at(0)?.periodPs ?? 0) + registerPs) / 2 + levelPs(device);

  const pipelined = new Map<string, NodeId>();
  const whatIfs: WhatIf[] = [];
  for (let next = paths.at(0); next && next.periodPs > halfPs && pipelined.size < MOST_PLACES;) {
    const end = netlist.sink(next.end);
    if (leadsTo(netlist, end, netlist.source(analyser.pathTo(next.end, next.launch)[0])))
      return { whatIfs, loopAt: index.placeName(end) };
    pipelined.set(next.bus, end);
    next = paths.find(({ bus }) => !pipelined.has(bus));
    const mhz = frequencyMhz(Math.max(halfPs, next?.periodPs ?? 0));
    if (mhz < LEAST_GAIN * (whatIfs.at(-1)?.mhz ?? reachedMhz)) continue;
    const places = listed(Array.from(pipelined.values(), (node) => index.placeName(node)));
    whatIfs.push({
      kind: 'pipeline',
      change: `Add a pipeline stage before ${places}, and close again`,
      at: index.cellLandmark(end),
      mhz,
    });
  }
  return { whatIfs };
}

/** In any number of cycles. A hard block is taken to pass every input on to every output. */
function leadsTo(netlist: Netlist, from: NodeId, to: NodeId): boolean {
  const reached = new Set([from]);
  for (const node of reached) {
    if (netlist.kind(node) === Kind.BoxInput)
      for (const output of netlist.boxPin(node).box.outputs.values()) reached.add(output);
    for (const edge of netlist.fanouts(node)) reached.add(netlist.sink(edge));
  }
  return reached.has(to);
}
