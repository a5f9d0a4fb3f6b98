import { withRoom } from '../../support/arrays.ts';

const END = -1;

/**
 * The set of nodes with the greatest total gain that holds the head of every arc whose tail it holds.
 * That is a minimum cut (Picard), found here by push-relabel (Goldberg and Tarjan). Arcs may be added
 * between calls of `solve`, which keeps the flow that it has.
 */
export class MaxClosure {
  /** By node: gain that no loss has absorbed yet, or loss that can still absorb some. */
  private readonly excess: Float64Array;
  /** By node: a lower bound on the steps to a loss. */
  private readonly labels: Int32Array;
  private readonly queue: Int32Array;
  private readonly currentArcs: Int32Array;
  // Arc 2i has no limit. Arc 2i + 1 is its reverse, and can return `flows[i]`.
  private readonly firstArcs: Int32Array;
  private nextArcs = new Int32Array(1024);
  private heads = new Int32Array(1024);
  private flows = new Float64Array(512);
  private arcCount = 0;

  /** Takes over `gains`. A loss is negative, and `-Infinity` keeps a node out. */
  constructor(gains: Float64Array) {
    this.excess = gains;
    [this.labels, this.queue, this.currentArcs] = [0, 1, 2].map(() => new Int32Array(gains.length));
    this.firstArcs = new Int32Array(gains.length).fill(END);
  }

  addArc(tail: number, head: number): void {
    if (this.excess[tail] === -Infinity) return;
    if (this.excess[head] === -Infinity) {
      this.excess[tail] = -Infinity;
      return;
    }
    const arc = this.arcCount;
    this.arcCount += 2;
    if (this.arcCount > this.heads.length) {
      this.heads = withRoom(this.heads, this.arcCount);
      this.nextArcs = withRoom(this.nextArcs, this.arcCount);
      this.flows = withRoom(this.flows, this.heads.length / 2);
    }
    this.link(arc, tail, head);
    this.link(arc + 1, head, tail);
  }

  /** The smallest of the best sets, as a flag for each node. */
  solve(): Uint8Array {
    while (!this.discharge(this.relabelAll()));
    return this.reachedByGain();
  }

  private link(arc: number, tail: number, head: number): void {
    this.heads[arc] = head;
    this.nextArcs[arc] = this.firstArcs[tail];
    this.firstArcs[tail] = arc;
  }

  /** Exact labels by breadth-first search from the losses. Queues the gains that can reach one, and counts them. */
  private relabelAll(): number {
    const { excess, labels, queue, firstArcs, nextArcs, heads, flows } = this;
    const cutOff = excess.length;
    let size = 0;
    for (let node = 0; node < cutOff; node++) {
      labels[node] = excess[node] < 0 ? 0 : cutOff;
      if (excess[node] < 0) queue[size++] = node;
    }
    for (let k = 0; k < size; k++) {
      const node = queue[k];
      for (let arc = firstArcs[node]; arc !== END; arc = nextArcs[arc]) {
        const other = heads[arc];
        if (labels[other] !== cutOff || ((arc & 1) === 0 && flows[arc >> 1] === 0)) continue;
        labels[other] = labels[node] + 1;
        queue[size++] = other;
      }
    }
    this.currentArcs.set(firstArcs);
    let active = 0;
    for (let k = 0; k < size; k++) if (excess[queue[k]] > 0) queue[active++] = queue[k];
    // The farthest go first, so that they gather the others' gain on their way.
    queue.subarray(0, active).reverse();
    return active;
  }

  /** Pushes the queued gains toward the losses. False if it stopped because the labels had grown stale. */
  private discharge(activeCount: number): boolean {
    const { excess, labels, queue, currentArcs, firstArcs, nextArcs, heads, flows } = this;
    const cutOff = excess.length;
    let relabelsLeft = 16 + (this.arcCount >> 4);
    for (let front = 0, size = activeCount; size > 0; front = (front + 1) % cutOff, size--) {
      const node = queue[front];
      let arc = currentArcs[node];
      while (excess[node] > 0 && labels[node] < cutOff) {
        if (arc === END) {
          if (--relabelsLeft === 0) return false;
          labels[node] = this.leastNeighbourLabel(node) + 1;
          arc = firstArcs[node];
          continue;
        }
        const other = heads[arc];
        const room = arc & 1 ? flows[arc >> 1] : Infinity;
        if (room > 0 && labels[other] < labels[node]) {
          const amount = Math.min(room, excess[node]);
          flows[arc >> 1] += arc & 1 ? -amount : amount;
          excess[node] -= amount;
          if (excess[other] <= 0 && excess[other] + amount > 0) queue[(front + size++) % cutOff] = other;
          excess[other] += amount;
          if (amount < room) break;
        }
        arc = nextArcs[arc];
      }
      currentArcs[node] = arc;
    }
    return true;
  }

  private leastNeighbourLabel(node: number): number {
    const { labels, nextArcs, heads, flows } = this;
    let least = labels.length;
    for (let arc = this.firstArcs[node]; arc !== END; arc = nextArcs[arc])
      if (((arc & 1) === 0 || flows[arc >> 1] > 0) && labels[heads[arc]] < least) least = labels[heads[arc]];
    return least;
  }

  private reachedByGain(): Uint8Array {
    const { excess, queue, firstArcs, nextArcs, heads, flows } = this;
    const reached = new Uint8Array(excess.length);
    let size = 0;
    for (let node = 0; node < excess.length; node++) {
      if (excess[node] <= 0) continue;
      reached[node] = 1;
      queue[size++] = node;
    }
    for (let k = 0; k < size; k++) {
      for (let arc = firstArcs[queue[k]]; arc !== END; arc = nextArcs[arc]) {
        if (reached[heads[arc]] || (arc & 1 && flows[arc >> 1] === 0)) continue;
        reached[heads[arc]] = 1;
        queue[size++] = heads[arc];
      }
    }
    return reached;
  }
}
