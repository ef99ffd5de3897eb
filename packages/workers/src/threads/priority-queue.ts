// Gives the item with the highest priority first and, among equals, the oldest. Most items come in the order in which
// they will leave, and go to the end of a linked list at no cost. The others go to a binary heap.

const GONE = -1;
const IN_LIST = -2;

/** An item's place in a {@link PriorityQueue}, by which it can be removed. */
export interface QueueEntry<T> {
  readonly item: T;
  readonly priority: number;
  readonly serial: number;
  /** Its index in the heap, or else `IN_LIST` or `GONE`. */
  index: number;
  previous: QueueEntry<T> | undefined;
  next: QueueEntry<T> | undefined;
}

export class PriorityQueue<T> {
  readonly #heap: QueueEntry<T>[] = [];
  #head: QueueEntry<T> | undefined;
  #tail: QueueEntry<T> | undefined;
  #size = 0;
  #added = 0;

  get size(): number {
    return this.#size;
  }

  add(priority: number, item: T): QueueEntry<T> {
    const entry = {
      item,
      priority,
      serial: this.#added++,
      index: GONE,
      previous: undefined,
      next: undefined,
    };
    this.restore(entry);
    return entry;
  }

  /** Puts an entry that has left back in the place that it had. */
  restore(entry: QueueEntry<T>): void {
    this.#size++;
    if (this.#tail && precedes(entry, this.#tail)) {
      this.#settle(entry, this.#heap.length);
    } else {
      entry.index = IN_LIST;
      this.#link(this.#tail, entry);
      this.#link(entry, undefined);
    }
  }

  /** In no particular order. */
  items(): T[] {
    const items = this.#heap.map(({ item }) => item);
    for (let entry = this.#head; entry; entry = entry.next) items.push(entry.item);
    return items;
  }

  has(entry: QueueEntry<T>): boolean {
    return entry.index !== GONE;
  }

  peek(): T | undefined {
    return this.#first?.item;
  }

  shift(): T | undefined {
    const first = this.#first;
    if (first) this.remove(first);
    return first?.item;
  }

  /** Returns false if the entry had left already. */
  remove(entry: QueueEntry<T>): boolean {
    if (entry.index === GONE) return false;
    if (entry.index === IN_LIST) {
      this.#link(entry.previous, entry.next);
      entry.previous = entry.next = undefined;
    } else {
      const last = this.#heap.pop() as QueueEntry<T>;
      if (last !== entry) this.#settle(last, entry.index);
    }
    entry.index = GONE;
    this.#size--;
    return true;
  }

  get #first(): QueueEntry<T> | undefined {
    const top = this.#heap[0];
    return top && (!this.#head || precedes(top, this.#head)) ? top : this.#head;
  }

  /** Makes two entries neighbours in the list. `undefined` stands for either end. */
  #link(previous: QueueEntry<T> | undefined, next: QueueEntry<T> | undefined): void {
    if (previous) previous.next = next;
    else this.#head = next;
    if (next) next.previous = previous;
    else this.#tail = previous;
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
