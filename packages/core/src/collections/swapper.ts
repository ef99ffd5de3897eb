import { Closable } from '../base/closable.js';
import { closedError, SpillwayError } from '../base/errors.js';
import { checkCount, checkPath } from '../base/options.js';
import { INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { serializeExactly } from '../codec/cloning.js';
import { SnapshotFiles } from './saved/snapshot-files.js';
import { checkStorage } from './storage/options.js';
import { type Slot, type SwapperOptions, ValueHeap } from './storage/value-heap.js';
import type { CollectionStats } from './storage/value-list.js';

/** A small stand-in for a value that a {@link Swapper} holds. It can sit in any array, Map or tree. */
export interface SwapRef<T> {
  /** Returns a copy of the value, from memory, the cache or the disk. */
  get(): T;
}

// A reference keeps its state under symbols, which no serializer sees. So a snapshot stores it as an empty
// object, and loading turns that very object into a reference again, wherever in the structure it sits.
const SLOT = Symbol('slot');
const HEAP = Symbol('heap');

class Ref<T> implements SwapRef<T> {
  declare [SLOT]: Slot;
  declare [HEAP]: () => { get(slot: Slot): unknown };

  get(): T {
    return this[HEAP]().get(this[SLOT]) as T;
  }

  get [Symbol.toStringTag](): string {
    return 'SwapRef';
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('SwapRef', context, () => ({ bytes: this[SLOT].size }));
  }
}

/** Holds values on disk for structures that stay in memory. A value is kept until `close`. */
export class Swapper<T = unknown> extends Closable {
  #openHeap: ValueHeap<T> | undefined;
  readonly #snapshots: SnapshotFiles<T>;

  constructor(options: SwapperOptions<T> = {}) {
    super('Swapper');
    this.#openHeap = new ValueHeap(checkStorage('Swapper', options, ['cache']));
    this.#snapshots = new SnapshotFiles(this.#openHeap);
  }

  /** `bytes` is what the values that were put take as they are stored. A cache of your own is not counted. */
  get stats(): CollectionStats {
    return this.#heap().stats;
  }

  /**
   * Encodes the value now, so that a later change to it is not stored. The reference has the swapper's type or, if
   * that was not given, the value's.
   */
  put<Value extends T>(value: Value): SwapRef<unknown extends T ? Value : T> {
    return this.#refer(new Ref(), this.#heap().put(value));
  }

  /**
   * Adds a snapshot of `structure` to the file at `path`, with those of its references' values that the file does
   * not have yet. Returns the snapshot's number, from 1. It appears whole or not at all, and earlier ones stay valid.
   */
  save(path: string | URL, structure: unknown): number {
    this.#heap();
    const refs: Ref<T>[] = [];
    const collect = (object: object): boolean => {
      if (!(object instanceof Ref)) return false;
      if (object[HEAP] === this.#heap) return refs.push(object) > 0;
      throw new SpillwayError(
        'SPILLWAY_INPUT',
        'The structure holds a reference of another Swapper. Put its value into this one.',
      );
    };
    // The list is filled while the structure is written, and comes after it.
    const bytes = serializeExactly([structure, refs], collect);
    return this.#snapshots.append(
      checkPath(path),
      bytes,
      refs.map((ref) => ref[SLOT]),
    );
  }

  /** Returns the structure of a snapshot, by default the latest. No value is read until its reference is asked. */
  load<Structure = unknown>(path: string | URL, snapshot?: number): Structure {
    this.#heap();
    const { structure, refs, slots } = this.#snapshots.read(
      checkPath(path),
      snapshot === undefined ? undefined : checkCount('snapshot', snapshot, 1),
    );
    for (const [index, ref] of refs.entries())
      this.#refer(Object.setPrototypeOf(ref, Ref.prototype), slots[index] as Slot);
    return structure as Structure;
  }

  /** Frees the memory and the spill file. Its references cannot be read any more. */
  close(): void {
    this.#openHeap?.close();
    this.#openHeap = undefined;
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('Swapper', context, () => ({ stats: this.stats }));
  }

  readonly #heap = (): ValueHeap<T> => {
    if (!this.#openHeap) throw closedError('Swapper');
    return this.#openHeap;
  };

  #refer<Value>(ref: Ref<Value>, slot: Slot): Ref<Value> {
    ref[SLOT] = slot;
    ref[HEAP] = this.#heap;
    return ref;
  }
}
