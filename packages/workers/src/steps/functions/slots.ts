// What the splits in one thread share of one step: the slots of its calls, and the memory for results that wait.

import type PQueue from 'p-queue';

/** What a waiting result takes beside its own content, and what each value within it does. */
const VALUE_BYTES = 32;
/** A long list is weighed by so many of its items, and nothing deeper than this is weighed. */
const SAMPLED_ITEMS = 8;
const DEEPEST = 6;

const inUse = new Map<string, Slots>();

export class Slots {
  readonly queue: PQueue;
  /** About how much the results take that wait for an earlier one. */
  heldBytes = 0;
  /** Each split that uses the slots has a function here, which is called when results have gone on. */
  readonly #users = new Set<() => void>();
  readonly #id: string;

  private constructor(id: string, queue: PQueue) {
    this.queue = queue;
    this.#id = id;
  }

  static areInUse(id: string): boolean {
    return inUse.has(id);
  }

  static join(id: string, newQueue: () => PQueue, onRelease: () => void): Slots {
    const slots = inUse.get(id) ?? new Slots(id, newQueue());
    inUse.set(id, slots);
    slots.#users.add(onRelease);
    return slots;
  }

  release(bytes: number): void {
    this.heldBytes -= bytes;
    for (const onRelease of this.#users) onRelease();
  }

  leave(onRelease: () => void): void {
    this.#users.delete(onRelease);
    if (this.#users.size === 0) inUse.delete(this.#id);
  }
}

/** A rough guess at the memory that a value holds. It calls no getter. */
export function weigh(value: unknown, depth = 0): number {
  if (typeof value === 'string') return VALUE_BYTES + value.length;
  if (typeof value !== 'object' || value === null || depth === DEEPEST) return VALUE_BYTES;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return VALUE_BYTES + value.byteLength;
  const isList = Array.isArray(value) || value instanceof Map || value instanceof Set;
  let [bytes, count] = [0, 0];
  for (const item of isList ? value : Object.keys(value)) {
    bytes += weigh(isList ? item : Object.getOwnPropertyDescriptor(value, item)?.value, depth + 1);
    if (++count === SAMPLED_ITEMS && isList)
      return VALUE_BYTES + (bytes / count) * ('length' in value ? value.length : value.size);
  }
  return VALUE_BYTES + bytes;
}
