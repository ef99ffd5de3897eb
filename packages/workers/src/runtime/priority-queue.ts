// A binary heap that gives the item with the highest priority first and, among equals, the oldest.

/** An item's place in a {@link PriorityQueue}, by which it can be removed. */
export interface QueueEntry<T> {
  readonly item: T;
  readonly priority: number;
  readonly serial: number;
  /** Its index in the heap, or -1 once it has left. */
  index: number;
}

export class PriorityQueue<T> {
  readonly #heap: QueueEntry<T>[] = [];
  #added = 0;

  get size(): number {
    return this.#heap.length;
  }

  add(priority: number, item: T): QueueEntry<T> {
    const entry = { item, priority, serial: this.#added++, index: -1 };
    this.#settle(entry, this.#heap.length);
    return entry;
  }

  /** Puts an entry that has left back in the place that it had. */
  restore(entry: QueueEntry<T>): void {
    this.#settle(entry, this.#heap.length);
  }

  /** In no particular order. */
  items(): T[] {
    return this.#heap.map(({ item }) => item);
  }

  peek(): T | undefined {
    return this.#heap[0]?.item;
  }

  shift(): T | undefined {
    const first = this.#heap[0];
    if (first) this.remove(first);
    return first?.item;
  }

  remove(entry: QueueEntry<T>): void {
    if (entry.index < 0) return;
    const last = this.#heap.pop() as QueueEntry<T>;
    if (last !== entry) this.#settle(last, entry.index);
    entry.index = -1;
  }

  /** Puts `entry` into the gap at `gap`, after moving the gap up or down to where the entry belongs. */
  #settle(entry: QueueEntry<T>, gap: number): void {
    const heap = this.#heap;
    for (;;) {
      const parent = gap > 0 ? heap[(gap - 1) >> 1] : undefined;
      const left = heap[2 * gap + 1];
      const right = heap[2 * gap + 2];
      const child = left && right && precedes(right, left) ? right : left;
      const other = parent && precedes(entry, parent) ? parent : child && precedes(child, entry) && child;
      if (!other) break;
      heap[gap] = other;
      const next = other.index;
      other.index = gap;
      gap = next;
    }
    heap[gap] = entry;
    entry.index = gap;
  }
}

function precedes(a: QueueEntry<unknown>, b: QueueEntry<unknown>): boolean {
  return a.priority === b.priority ? a.serial < b.serial : a.priority > b.priority;
}
