// A lower bound on the delay that is still to come, which knows where buffers may stand.
//
// A stage is the wire from one buffer to the next. Its delay is a parabola in its length L, and a point on it
// is no deeper, that is no further from a buffer site, than from the stage's nearer end. So charge each piece
// of wire a rate that depends on its depth alone: in the open, the least delay per length of an endless
// buffered line; at depth d, the slope of the parabola at L = 2d. No stage is charged more than it takes, and
// one that crosses a wide block is charged just what it takes. The least charge to each node is a shortest path.
import { spreadDistances, weighEdges } from './distances.ts';
import { drivePs, wirePs } from './net.ts';
import type { DelayBound, Net } from './net.ts';
import type { BufferType, Layer } from './problem.ts';

const BISECTIONS = 50;

/** `distanceUm` is each node's distance from the source. */
export function blockBound(net: Net, distanceUm: Float64Array): DelayBound {
  const { graph, buffers } = net;
  const wire = idealLayer(net.layers);
  const unbufferedPs: DelayBound = (node, loadFf) =>
    drivePs(net.sourceOhms, loadFf + wire.fFPerUm * distanceUm[node]) +
    wirePs(wire, distanceUm[node], loadFf);
  if (buffers.length === 0) return unbufferedPs;

  const tariff = highestTariff(net, wire);
  const depthUm = depths(net);
  const charges = weighEdges(
    graph,
    (edge, from) =>
      graph.lengthUm[edge] * tariff.psPerUm((depthUm[from] + depthUm[graph.neighbour[edge]]) / 2),
  );
  // The first stage is known exactly, so the charges start at the first buffer, wherever it may be.
  const leastInputFf = Math.min(...buffers.map((buffer) => buffer.fF));
  const chargePs = new Float64Array(graph.nodeCount).fill(Infinity);
  for (let node = 0; node < graph.nodeCount; node++) {
    if (graph.takesBuffer[node] && distanceUm[node] < Infinity)
      chargePs[node] = unbufferedPs(node, leastInputFf);
  }
  spreadDistances(graph, chargePs, charges);

  const surplusPs = buffers.map((buffer) => drivePs(net.sourceOhms, buffer.fF - leastInputFf));
  tariff.settle(surplusPs);
  return (node, loadFf) => {
    const directPs = unbufferedPs(node, loadFf);
    if (chargePs[node] === Infinity) return directPs;
    return Math.min(directPs, chargePs[node] + tariff.leastSurplusPs(surplusPs, loadFf, depthUm[node]));
  };
}

/** No mix of layers beats one that has the least resistance and the least capacitance of them all. */
function idealLayer(layers: readonly Layer[]): Layer {
  return {
    ohmsPerUm: Math.min(...layers.map((layer) => layer.ohmsPerUm)),
    fFPerUm: Math.min(...layers.map((layer) => layer.fFPerUm)),
  };
}

/** By node: the distance to the nearest place where a stage can end. */
function depths({ graph, sink }: Net): Float64Array {
  const depthUm = new Float64Array(graph.nodeCount);
  for (let node = 0; node < graph.nodeCount; node++) {
    if (!graph.takesBuffer[node] && node !== sink) depthUm[node] = Infinity;
  }
  return spreadDistances(graph, depthUm, graph.lengthUm);
}

/** The highest rate in the open at which no repeating run of buffers is overcharged. */
function highestTariff(net: Net, wire: Layer): Tariff {
  const [{ ohms, fF, ps }] = net.buffers;
  const psPerUm2 = wirePs(wire, 1, 0);
  let fair = leastSlopePsPerUm(net, wire);
  // What an endless line of the first type takes.
  let unfair = slopePsPerUm(wire, ohms, fF) + 2 * Math.sqrt(psPerUm2 * (ps + drivePs(ohms, fF)));
  for (let round = 0; round < BISECTIONS; round++) {
    const rate = (fair + unfair) / 2;
    if (new Tariff(net, wire, rate).settle(net.buffers.map(() => 0))) fair = rate;
    else unfair = rate;
  }
  return new Tariff(net, wire, fair);
}

/** How fast the delay of a stage grows with its length, at length 0. */
function slopePsPerUm(wire: Layer, driverOhms: number, loadFf: number): number {
  return drivePs(driverOhms, wire.fFPerUm) + drivePs(wire.ohmsPerUm, loadFf);
}

function leastSlopePsPerUm({ buffers, sinkFf }: Net, wire: Layer): number {
  const leastOhms = Math.min(...buffers.map((buffer) => buffer.ohms));
  return slopePsPerUm(wire, leastOhms, Math.min(sinkFf, ...buffers.map((buffer) => buffer.fF)));
}

/** What wire is charged at each depth, and the surplus: how much more than its charge a route must take. */
class Tariff {
  private readonly buffers: readonly BufferType[];
  /** The parabola's coefficient of L². */
  private readonly psPerUm2: number;
  /** Up to this depth, wire is charged as in the open. */
  private readonly shallowUm: number;

  constructor(
    net: Net,
    private readonly wire: Layer,
    private readonly openPsPerUm: number,
  ) {
    this.buffers = net.buffers;
    this.psPerUm2 = wirePs(wire, 1, 0);
    this.shallowUm = (openPsPerUm - leastSlopePsPerUm(net, wire)) / (4 * this.psPerUm2);
  }

  psPerUm(depthUm: number): number {
    return this.openPsPerUm + 4 * this.psPerUm2 * Math.max(0, depthUm - this.shallowUm);
  }

  /** The least surplus at a load that lies `depthUm` deep, given that at the input of each type of buffer. */
  leastSurplusPs(surplusPs: readonly number[], loadFf: number, depthUm: number): number {
    let least = Infinity;
    for (let type = 0; type < this.buffers.length; type++) {
      const stageSurplusPs = this.leastStageSurplusPs(this.buffers[type], loadFf, depthUm);
      least = Math.min(least, surplusPs[type] + stageSurplusPs);
    }
    return least;
  }

  /** Lowers each type's surplus to what a run of buffers before it can reach. False if it falls for ever. */
  settle(surplusPs: number[]): boolean {
    for (let round = 0; round <= this.buffers.length; round++) {
      const lowered = this.buffers.map((buffer) => this.leastSurplusPs(surplusPs, buffer.fF, 0));
      if (lowered.every((ps, type) => ps >= surplusPs[type])) return true;
      lowered.forEach((ps, type) => (surplusPs[type] = Math.min(surplusPs[type], ps)));
    }
    return false;
  }

  /** The surplus of a stage falls with its length until its slope is the open rate, and then rises. */
  private leastStageSurplusPs(driver: BufferType, loadFf: number, depthUm: number): number {
    const slope = slopePsPerUm(this.wire, driver.ohms, loadFf);
    const lengthUm = Math.max(depthUm, (this.openPsPerUm - slope) / (2 * this.psPerUm2));
    const stagePs = driver.ps + drivePs(driver.ohms, loadFf) + (slope + this.psPerUm2 * lengthUm) * lengthUm;
    // It is charged most if it goes as deep as it can and still end at a buffer site.
    return stagePs - (2 * this.descentPs((lengthUm + depthUm) / 2) - this.descentPs(depthUm));
  }

  /** The charge for going straight from a buffer site to a depth. */
  private descentPs(depthUm: number): number {
    const beyondUm = Math.max(0, depthUm - this.shallowUm);
    return this.openPsPerUm * depthUm + 2 * this.psPerUm2 * beyondUm * beyondUm;
  }
}
