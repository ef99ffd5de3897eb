/** A summary of times in milliseconds. The percentiles are right to within 3%. All are 0 until there is a time. */
export interface Timings {
  readonly mean: number;
  readonly p50: number;
  readonly p99: number;
  readonly max: number;
}

const SHORTEST_MS = 2 ** -14;
const BUCKETS_PER_DOUBLING = 16;
const BUCKETS = 48 * BUCKETS_PER_DOUBLING;

/** Counts times in buckets of growing width. Node's own histogram cannot count a batch of jobs in one call. */
export class Histogram {
  readonly #buckets = new Float64Array(BUCKETS);
  #count = 0;
  #sum = 0;
  #max = 0;

  record(time: number, count = 1): void {
    const ms = Math.max(time, SHORTEST_MS);
    const bucket = Math.min(Math.round(Math.log2(ms / SHORTEST_MS) * BUCKETS_PER_DOUBLING), BUCKETS - 1);
    this.#buckets[bucket] = (this.#buckets[bucket] as number) + count;
    this.#count += count;
    this.#sum += ms * count;
    this.#max = Math.max(this.#max, ms);
  }

  get timings(): Timings {
    const max = this.#max;
    const mean = Math.min(this.#sum / (this.#count || 1), max);
    return { mean, p50: this.#percentile(0.5), p99: this.#percentile(0.99), max };
  }

  #percentile(share: number): number {
    let bucket = 0;
    for (let seen = this.#buckets[0] as number; seen < share * this.#count; )
      seen += this.#buckets[++bucket] as number;
    return Math.min(SHORTEST_MS * 2 ** (bucket / BUCKETS_PER_DOUBLING), this.#max);
  }
}
