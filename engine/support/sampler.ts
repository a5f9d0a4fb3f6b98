import type { Random } from './random.ts';

/** Draws items with a probability in proportion to their weights. */
export class Sampler<T> {
  private readonly items: T[] = [];
  private readonly sums: number[] = [];

  constructor(items: Iterable<T>, weightOf: (item: T) => number) {
    let sum = 0;
    for (const item of items) {
      const weight = weightOf(item);
      if (!(weight > 0)) continue;
      this.items.push(item);
      this.sums.push((sum += weight));
    }
  }

  get size(): number {
    return this.items.length;
  }

  /** Undefined if nothing has any weight. */
  draw(random: Random): T | undefined {
    const { sums } = this;
    const wanted = random.fraction() * sums[sums.length - 1];
    let [low, high] = [0, sums.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sums[middle] > wanted) high = middle;
      else low = middle + 1;
    }
    return this.items[low];
  }
}
