import { withRoom } from '../../../support/arrays.ts';

const DECAY = 0.92;
const LARGEST_ACTIVITY = 1e100;
const ABSENT = -1;

/** VSIDS: a heap of nodes, in which those that recent conflicts have met come first. */
export class Activity {
  /** By node. It outlasts `clear`, so that a query starts with what those before it have found to matter. */
  scores = new Float64Array(0);
  /** By node: 1 if a conflict of this query has met it. Only those are ever in the heap. */
  isMet = new Uint8Array(0);
  size = 0;
  private readonly metNodes: number[] = [];
  private heap = new Int32Array(0);
  private places = new Int32Array(0);
  private increment = 1;

  grow(nodeCount: number): void {
    this.scores = withRoom(this.scores, nodeCount);
    this.isMet = withRoom(this.isMet, nodeCount);
    this.heap = withRoom(this.heap, nodeCount);
    this.places = withRoom(this.places, nodeCount, ABSENT);
  }

  bump(node: number): void {
    if (!this.isMet[node]) this.metNodes.push(node);
    this.isMet[node] = 1;
    this.scores[node] += this.increment;
    if (this.places[node] !== ABSENT) this.siftUp(node, this.places[node]);
  }

  decay(): void {
    this.increment /= DECAY;
    if (this.increment < LARGEST_ACTIVITY) return;
    for (let node = 0; node < this.scores.length; node++) this.scores[node] /= LARGEST_ACTIVITY;
    this.increment /= LARGEST_ACTIVITY;
  }

  insert(node: number): void {
    if (this.places[node] === ABSENT) this.siftUp(node, this.size++);
  }

  pop(): number {
    const { heap, places, scores } = this;
    const top = heap[0];
    const size = --this.size;
    const last = heap[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && scores[heap[child + 1]] > scores[heap[child]]) child++;
      if (scores[heap[child]] <= scores[last]) break;
      places[(heap[place] = heap[child])] = place;
      place = child;
    }
    places[(heap[place] = last)] = place;
    places[top] = ABSENT;
    return top;
  }

  clear(): void {
    for (const node of this.metNodes) {
      this.isMet[node] = 0;
      this.places[node] = ABSENT;
    }
    this.size = this.metNodes.length = 0;
  }

  private siftUp(node: number, from: number): void {
    const { heap, places, scores } = this;
    let place = from;
    for (; place > 0 && scores[heap[(place - 1) >> 1]] < scores[node]; place = (place - 1) >> 1)
      places[(heap[place] = heap[(place - 1) >> 1])] = place;
    places[(heap[place] = node)] = place;
  }
}
