export interface MergeRules<T> {
  compare(a: T, b: T): number;
  /** Whether `item` is dropped, given the one that was kept before it. */
  repeats(previous: T, item: T): boolean;
  readonly limit: number;
}

interface HeapCursor<T> {
  readonly source: number;
  items: readonly T[];
  index: number;
}

/**
 * A stable merge of sorted sources through a binary heap. It does no reading of its own, and so serves
 * synchronous and asynchronous sources alike: while a source is `hungry`, `feed` it and `drain` the merge.
 */
export class HeapMerge<T> {
  readonly #rules: MergeRules<T>;
  readonly #sources: number;
  /** Once all sources have started, only the first cursor can be out of items. */
  readonly #heap: HeapCursor<T>[] = [];
  #started = 0;
  #count = 0;
  #last: T | undefined;

  constructor(sources: number, rules: MergeRules<T>) {
    this.#sources = sources;
    this.#rules = rules;
  }

  /** The source whose next items are needed, or undefined at the end. */
  get hungry(): number | undefined {
    if (this.#count === this.#rules.limit) return undefined;
    return this.#started < this.#sources ? this.#started : this.#heap[0]?.source;
  }

  /** Gives the `hungry` source its next items. An empty array ends the source. */
  feed(items: readonly T[]): void {
    const heap = this.#heap;
    if (this.#started < this.#sources) {
      if (items.length > 0) heap.push({ source: this.#started, items, index: 0 });
      if (++this.#started === this.#sources) heap.sort((a, b) => this.#order(a, b));
      return;
    }
    if (items.length > 0) {
      Object.assign(heap[0] as HeapCursor<T>, { items, index: 0 });
    } else {
      const last = heap.pop() as HeapCursor<T>;
      if (heap.length > 0) heap[0] = last;
    }
    this.#sink();
  }

  /** Adds to `merged` every item that is known to come next. */
  drain(merged: T[]): void {
    if (this.#started < this.#sources) return;
    for (let first = this.#heap[0]; first && this.#count < this.#rules.limit; first = this.#heap[0]) {
      const item = first.items[first.index++] as T;
      if (this.#count === 0 || !this.#rules.repeats(this.#last as T, item)) {
        merged.push(item);
        this.#last = item;
        this.#count++;
      }
      if (first.index === first.items.length) return;
      this.#sink();
    }
  }

  #order(a: HeapCursor<T>, b: HeapCursor<T>): number {
    return this.#rules.compare(a.items[a.index] as T, b.items[b.index] as T) || a.source - b.source;
  }

  #sink(): void {
    const heap = this.#heap;
    const cursor = heap[0];
    if (!cursor) return;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      const right = heap[child + 1];
      if (right && this.#order(right, heap[child] as HeapCursor<T>) < 0) child++;
      if (this.#order(cursor, heap[child] as HeapCursor<T>) < 0) break;
      heap[at] = heap[child] as HeapCursor<T>;
      at = child;
    }
    heap[at] = cursor;
  }
}

/** Merges sources whose batches are never empty. It yields once for each batch that it takes, perhaps nothing. */
export function* mergeBatches<T>(sources: readonly Iterator<T[]>[], rules: MergeRules<T>): Generator<T[]> {
  const merge = new HeapMerge(sources.length, rules);
  for (let source = merge.hungry; source !== undefined; source = merge.hungry) {
    const merged: T[] = [];
    merge.feed(sources[source]?.next().value ?? []);
    merge.drain(merged);
    yield merged;
  }
}
