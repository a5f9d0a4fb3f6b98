// The fast path algorithm of Zhou, Wong, Liu and Aziz, "Simultaneous routing and buffer insertion with
// restrictions on buffer locations", with its variants for cascades, layers and congestion.
import type { ProgressListener } from '../support/progress.ts';
import { distancesFrom } from './distances.ts';
import { NO_NODE } from './graph.ts';
import { LabelSearch, NO_LABEL } from './labels.ts';
import type { Label } from './labels.ts';
import { drivePs, strongestDriverOhms, wirePs } from './net.ts';
import type { DelayBound, Net } from './net.ts';

/** A buffered walk through the graph, from the source to the sink. */
export interface Walk {
  nodes: number[];
  /** The graph's edge for each step, in either direction. */
  edges: number[];
  layers: number[];
  /** `step` indexes `nodes`, and `type` the net's buffers. */
  buffers: { step: number; type: number }[];
  delayPs: number;
}

export interface SearchOptions {
  /** Steers the search and never changes its answer. By default there is none. */
  bound?: DelayBound;
  /** Slower routes are of no interest. */
  maxDelayPs?: number;
  /** Seek the least congestion within `maxDelayPs`, and only then the least delay. */
  leastCongestion?: boolean;
}

const LABELS_PER_REPORT = 1e6;

// A label's move is the index of a layer, from 0 up, or one of these.
const AT_SINK = -1;
const DRIVER = -2;
/** Turns a buffer's index into its move, and back. */
const bufferMove = (type: number): number => -3 - type;

/**
 * A grid has countless equally good routes. Overrating the bound by a hair lets the label that is furthest
 * along win each tie, so that one of them is followed to its end. The cost is at most this share of the delay.
 */
const TIE_BREAK = 1e-11;
/** Lets a route meet a limit that equals its delay but for rounding. */
export const withTolerance = (limitPs: number): number => limitPs * (1 + 1e-9) + 1e-6;

/**
 * Grows labels outward from the sink, best first. The answer is exact among walks: a walk may pass a node
 * again, and without cascades it may place one buffer on each visit.
 */
export class FastPath {
  readonly labels: LabelSearch;
  private readonly bound: DelayBound;
  private readonly limitPs: number;
  /** By node: the least congestion on to the source. Absent when only delay counts. */
  private readonly congestionAhead?: Float64Array;
  /** The label being tried. It is reused, as millions are tried. */
  private readonly candidate: Label;

  constructor(
    private readonly net: Net,
    { bound = () => 0, maxDelayPs = Infinity, leastCongestion = false }: SearchOptions = {},
  ) {
    const { graph, source, sink, sinkFf } = net;
    // One node more holds the labels that the driver has completed.
    this.labels = new LabelSearch(graph.nodeCount + 1, drivePs(strongestDriverOhms(net), 1));
    this.bound = bound;
    this.limitPs = withTolerance(maxDelayPs);
    if (leastCongestion) this.congestionAhead = distancesFrom(graph, source, graph.congestion);
    this.candidate = {
      node: sink,
      parent: NO_LABEL,
      move: AT_SINK,
      loadFf: sinkFf,
      delayPs: 0,
      congestion: 0,
      closed: false,
    };
    this.offer();
  }

  /** The best walk. If there is none, the search runs dry and leaves every front complete. */
  run(onProgress?: ProgressListener): Walk | undefined {
    let reported = 0;
    for (let label = this.labels.next(); label !== NO_LABEL; label = this.labels.next()) {
      if (this.labels.move[label] === DRIVER) return this.walkOf(label);
      const node = this.labels.node[label];
      this.candidate.parent = label;
      if (node === this.net.source) this.addDriver(label);
      if (this.net.graph.takesBuffer[node] && !this.labels.closed[label]) this.addBuffers(label);
      this.addWires(label);
      if (this.labels.count < reported + LABELS_PER_REPORT) continue;
      reported += LABELS_PER_REPORT;
      onProgress?.({ stage: 'Searching', detail: `${reported.toLocaleString('en')} labels` });
    }
    return undefined;
  }

  private addDriver(label: number): void {
    const { labels, candidate, net } = this;
    candidate.node = net.graph.nodeCount;
    candidate.move = DRIVER;
    candidate.loadFf = 0;
    candidate.delayPs = labels.delayPs[label] + drivePs(net.sourceOhms, labels.loadFf[label]);
    candidate.congestion = labels.congestion[label];
    candidate.closed = true;
    if (candidate.delayPs <= this.limitPs) labels.add(candidate, this.key(net.source, candidate.delayPs));
  }

  /** Cascades that break the paper's Lemma 1 need no test of their own: a shorter cascade dominates them. */
  private addBuffers(label: number): void {
    const { labels, candidate, net } = this;
    candidate.node = labels.node[label];
    candidate.congestion = labels.congestion[label];
    candidate.closed = !net.cascades;
    for (let type = 0; type < net.buffers.length; type++) {
      const buffer = net.buffers[type];
      candidate.move = bufferMove(type);
      candidate.loadFf = buffer.fF;
      candidate.delayPs = labels.delayPs[label] + drivePs(buffer.ohms, labels.loadFf[label]) + buffer.ps;
      this.offer();
    }
  }

  private addWires(label: number): void {
    const { labels, candidate } = this;
    const { graph, layers } = this.net;
    const node = labels.node[label];
    const loadFf = labels.loadFf[label];
    const endsInWire = labels.move[label] >= 0;
    // The parent dominates a wire that turns back to it, unless it is closed.
    const parent = labels.parent[label];
    const cameFrom = endsInWire && !labels.closed[parent] ? labels.node[parent] : NO_NODE;
    // Lemma 2: between two buffers, resistance per length only falls toward the driver.
    const mostOhmsPerUm = endsInWire ? layers[labels.move[label]].ohmsPerUm : Infinity;
    candidate.closed = false;
    for (let layer = 0; layer < layers.length; layer++) {
      if (layers[layer].ohmsPerUm > mostOhmsPerUm) continue;
      candidate.move = layer;
      for (let edge = graph.firstEdge[node]; edge < graph.firstEdge[node + 1]; edge++) {
        if (graph.neighbour[edge] === cameFrom) continue;
        candidate.node = graph.neighbour[edge];
        candidate.loadFf = loadFf + layers[layer].fFPerUm * graph.lengthUm[edge];
        candidate.delayPs = labels.delayPs[label] + wirePs(layers[layer], graph.lengthUm[edge], loadFf);
        if (this.congestionAhead) candidate.congestion = labels.congestion[label] + graph.congestion[edge];
        this.offer();
      }
    }
  }

  private offer(): void {
    const { labels, candidate } = this;
    if (!labels.admits(candidate)) return;
    const leastPs = candidate.delayPs + this.bound(candidate.node, candidate.loadFf) * (1 + TIE_BREAK);
    if (leastPs <= this.limitPs && leastPs < Infinity)
      labels.add(candidate, this.key(candidate.node, leastPs));
  }

  /** Congestion is whole, so a delay scaled to below 1 orders just the labels of equal congestion. */
  private key(node: number, leastPs: number): number {
    if (!this.congestionAhead) return leastPs;
    return this.candidate.congestion + this.congestionAhead[node] + leastPs / (2 * this.limitPs);
  }

  private walkOf(complete: number): Walk {
    const { labels } = this;
    const walk: Walk = {
      nodes: [this.net.source],
      edges: [],
      layers: [],
      buffers: [],
      delayPs: labels.delayPs[complete],
    };
    for (const label of labels.trace(complete).slice(1, -1)) {
      const move = labels.move[label];
      if (move >= 0) {
        walk.nodes.push(labels.node[labels.parent[label]]);
        walk.edges.push(this.edgeTo(label));
        walk.layers.push(move);
      } else walk.buffers.push({ step: walk.layers.length, type: bufferMove(move) });
    }
    return walk;
  }

  /** Labels do not spend memory on their edge. Among parallel ones, it is that which explains the label. */
  private edgeTo(label: number): number {
    const { labels } = this;
    const { graph, layers } = this.net;
    const parent = labels.parent[label];
    const layer = layers[labels.move[label]];
    const explains = (edge: number): boolean =>
      graph.neighbour[edge] === labels.node[label] &&
      labels.loadFf[parent] + layer.fFPerUm * graph.lengthUm[edge] === labels.loadFf[label] &&
      (!this.congestionAhead ||
        labels.congestion[parent] + graph.congestion[edge] === labels.congestion[label]);
    let edge = graph.firstEdge[labels.node[parent]];
    while (!explains(edge)) edge++;
    return edge;
  }
}
