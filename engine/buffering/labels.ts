import FlatQueue from 'flatqueue';
import { withRoom } from '../support/arrays.ts';
import { InputError } from '../support/errors.ts';

export const NO_LABEL = -1;

/** A partial route from the sink to `node`. */
export interface Label {
  node: number;
  /** The label that this one extends. */
  parent: number;
  /** How it extends it. The code is the caller's own. */
  move: number;
  loadFf: number;
  delayPs: number;
  congestion: number;
  /** It ends in a buffer that no other may join, so it cannot stand in for a label that is not closed. */
  closed: boolean;
}

/** Rounding makes equal routes differ by less than this. Telling them apart would only repeat work. */
const TIE_PS = 1e-8;
/** About 3 GB. */
const MOST_LABELS = 2 ** 26;
/** Enough to site one cell on any FPGA of ours without growing. */
const FIRST_ROOM = 2048;
/** Room that is never written costs nothing, and copying is dear, so up to here it grows in long strides. */
const LAST_STRIDE_TO = 2 ** 23;
const DROPPED = -2;

/**
 * The labels of a best-first search, and at each node the front of those that are worth extending.
 *
 * Whatever completes a label drives it through some resistance R, and so makes its delay D + R·C plus a
 * part that is the same for all labels of the node. A label is therefore kept only if it is the fastest for
 * some R, among those with no more congestion. This is the dominance rule of Zhou, Wong, Liu and Aziz, made
 * stronger by taking the rivals together and by knowing a least R.
 */
export class LabelSearch {
  count = 0;
  node = new Int32Array(FIRST_ROOM);
  parent = new Int32Array(FIRST_ROOM);
  move = new Int16Array(FIRST_ROOM);
  loadFf = new Float64Array(FIRST_ROOM);
  delayPs = new Float64Array(FIRST_ROOM);
  congestion = new Float64Array(FIRST_ROOM);
  closed = new Uint8Array(FIRST_ROOM);

  private nextInFront = new Int32Array(FIRST_ROOM);
  private readonly firstInFront: Int32Array;
  private readonly queue = new FlatQueue();

  /** `leastPsPerFf` is the least R: that of the strongest driver. */
  constructor(
    nodeCount: number,
    private readonly leastPsPerFf = 0,
  ) {
    this.firstInFront = new Int32Array(nodeCount).fill(NO_LABEL);
  }

  /** False if the labels at its node leave this one no use. Drops those that it beats outright. */
  admits({ node, loadFf, delayPs, congestion, closed }: Label): boolean {
    let fastestFrom = this.leastPsPerFf;
    let fastestUpTo = Infinity;
    let previous = NO_LABEL;
    for (let rival = this.firstInFront[node], next; rival !== NO_LABEL; rival = next) {
      next = this.nextInFront[rival];
      const moreFf = loadFf - this.loadFf[rival];
      const lessPs = this.delayPs[rival] - delayPs;
      const rivalClosed = this.closed[rival] === 1;

      if (this.congestion[rival] <= congestion && (closed || !rivalClosed)) {
        if (moreFf > 0) fastestUpTo = Math.min(fastestUpTo, (lessPs - TIE_PS) / moreFf);
        else if (moreFf < 0) fastestFrom = Math.max(fastestFrom, (lessPs - TIE_PS) / moreFf);
        else if (lessPs <= TIE_PS) return false;
        if (fastestFrom >= fastestUpTo) return false;
      }

      const alwaysFaster = moreFf <= 0 && lessPs > moreFf * this.leastPsPerFf + TIE_PS;
      if (alwaysFaster && congestion <= this.congestion[rival] && (rivalClosed || !closed)) {
        this.drop(rival, previous);
        continue;
      }
      // Heavier rivals than this one seldom matter, and to overlook one costs time but never the optimum.
      if (moreFf < 0) break;
      previous = rival;
    }
    return true;
  }

  /** Queues a copy of a label that was admitted. */
  add(label: Label, key: number): void {
    const id = this.count++;
    if (id === this.node.length) this.grow();
    this.node[id] = label.node;
    this.parent[id] = label.parent;
    this.move[id] = label.move;
    this.loadFf[id] = label.loadFf;
    this.delayPs[id] = label.delayPs;
    this.congestion[id] = label.congestion;
    this.closed[id] = label.closed ? 1 : 0;
    this.enterFront(id);
    this.queue.push(id, key);
  }

  /** Takes the label with the least key from the queue. */
  next(): number {
    while (this.queue.length > 0) {
      const label = this.queue.pop() as number;
      if (this.nextInFront[label] !== DROPPED) return label;
    }
    return NO_LABEL;
  }

  /** The label and all that it extends, ending at the sink. */
  trace(label: number): number[] {
    const chain = [];
    for (let link = label; link !== NO_LABEL; link = this.parent[link]) chain.push(link);
    return chain;
  }

  front(node: number): number[] {
    const labels = [];
    for (let label = this.firstInFront[node]; label !== NO_LABEL; label = this.nextInFront[label]) {
      labels.push(label);
    }
    return labels;
  }

  /** A front is sorted by load, the lightest first. */
  private enterFront(label: number): void {
    let previous = NO_LABEL;
    let next = this.firstInFront[this.node[label]];
    while (next !== NO_LABEL && this.loadFf[next] < this.loadFf[label]) {
      previous = next;
      next = this.nextInFront[next];
    }
    this.nextInFront[label] = next;
    this.link(this.node[label], previous, label);
  }

  private link(node: number, previous: number, next: number): void {
    if (previous === NO_LABEL) this.firstInFront[node] = next;
    else this.nextInFront[previous] = next;
  }

  private drop(label: number, previous: number): void {
    this.link(this.node[label], previous, this.nextInFront[label]);
    this.nextInFront[label] = DROPPED;
  }

  private grow(): void {
    if (this.count > MOST_LABELS) {
      throw new InputError(
        {},
        `the search needs more than ${MOST_LABELS.toLocaleString('en')} labels`,
        'Use a coarser grid, or fewer layers, buffer types or congested areas',
      );
    }
    const room = this.count < LAST_STRIDE_TO ? 8 * this.node.length : this.count;
    this.node = withRoom(this.node, room);
    this.parent = withRoom(this.parent, room);
    this.move = withRoom(this.move, room);
    this.loadFf = withRoom(this.loadFf, room);
    this.delayPs = withRoom(this.delayPs, room);
    this.congestion = withRoom(this.congestion, room);
    this.closed = withRoom(this.closed, room);
    this.nextInFront = withRoom(this.nextInFront, room);
  }
}
