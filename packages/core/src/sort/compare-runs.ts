// Makes, cuts and merges runs by a compare function. Ties go to the earlier run, and within one to the earlier value.

import { ByteWriter } from '../base/byte-writer.js';
import { countWhile } from '../base/search.js';
import type { StoreHandle } from '../blocks/store.js';
import { Encoder } from '../codec/codec.js';
import type { Run } from '../runs/run.js';
import { type MergeRules, mergeBatches } from './heap-merge.js';
import type { Compare } from './order.js';
import { type Fence, type ValuePlace, ValueRunFormat, type ValueStorage } from './value-run.js';

/** Decoded values take about this many times their encoded size. */
export const EXPANSION = 8;

export interface CompareOrder<T> {
  readonly compare: Compare<T>;
  readonly unique: boolean;
  readonly limit: number;
}

/** A place in each run. All values before it come before all values from it on. */
export type ValueCut = readonly ValuePlace[];

type RunFence<T> = Fence<T> & { readonly run: number };

export function compareRules<T>({ compare, unique, limit }: CompareOrder<T>): MergeRules<T> {
  return { compare, limit, repeats: (previous, item) => unique && !compare(previous, item) };
}

export class CompareRuns<T> extends ValueRunFormat<T> {
  readonly #order: CompareOrder<T>;

  constructor(settings: CompareOrder<T> & ValueStorage<T>) {
    super(settings);
    this.#order = settings;
  }

  /** Makes a run of encoded values. */
  sort(encoded: Buffer, store: StoreHandle): Run {
    const { compare } = this.#order;
    const values = this.decoder.readAll(encoded);
    // Sorting indices keeps `undefined` from being set aside without a comparison.
    const order = Array.from(values.keys()).sort((a, b) => compare(values[a] as T, values[b] as T));
    const sorted = order.map((index) => values[index] as T);
    // A merge of one source drops repeats and applies the limit.
    return this.write(mergeBatches([[sorted].values()], compareRules(this.#order)), store);
  }

  /** Yields the values between two cuts in order. A batch may be empty. */
  merge(runs: readonly Run[], from?: ValueCut, to?: ValueCut): Generator<T[]> {
    const sources = runs.map((run, index) => this.read(run, from?.[index], to?.[index]));
    return mergeBatches(sources, compareRules(this.#order));
  }

  /**
   * Finds a cut about `size` bytes after `from`, by merging the runs' fences. Returns undefined if no more is left. A cut
   * names places and not a value, so no value is lost or doubled even if the function contradicts itself.
   */
  cutAfter(runs: readonly Run[], from: ValueCut, size: number): ValueCut | undefined {
    const { compare, unique } = this.#order;
    const passed: (Fence<T> | undefined)[] = [];
    let bytes = 0;
    for (const fence of this.#mergeFences(runs, from)) {
      const isPastStart = passed[fence.run] !== undefined;
      passed[fence.run] = fence;
      if (isPastStart && bytes >= size) {
        return from.map((start, run) => {
          if (run === fence.run) return { position: fence.position, index: 0 };
          // With `unique`, ties stay on one side of the cut, where one merge sees them all.
          const takesTies = !unique && run < fence.run;
          const isBefore = (value: T): boolean => (compare(value, fence.value) || (takesTies ? -1 : 1)) < 0;
          const last = passed[run];
          return last ? this.#search(runs[run] as Run, last, start, isBefore) : start;
        });
      }
      bytes += fence.size;
    }
    return undefined;
  }

  *#mergeFences(runs: readonly Run[], from: ValueCut): Generator<RunFence<T>> {
    function* tagged(fences: Iterable<Fence<T>>, run: number): Generator<RunFence<T>[]> {
      for (const fence of fences) yield [{ run, ...fence }];
    }
    const sources = from.map(({ position }, run) => tagged(this.fences(runs[run] as Run, position), run));
    const compare = (a: RunFence<T>, b: RunFence<T>): number => this.#order.compare(a.value, b.value);
    for (const batch of mergeBatches(sources, { compare, repeats: () => false, limit: Infinity }))
      yield* batch;
  }

  /** Bisects a fence's block for the first value that is not before the cut, and not before `start` either. */
  #search(
    run: Run,
    { position, next }: Fence<T>,
    start: ValuePlace,
    isBefore: (value: T) => boolean,
  ): ValuePlace {
    const [values = []] = this.read(run, { position, index: 0 });
    const index = Math.max(countWhile(values, isBefore), position === start.position ? start.index : 0);
    return index < values.length ? { position, index } : { position: next, index: 0 };
  }
}

/** Gathers values, and sorts them into runs of `runSize` encoded bytes. */
export class CompareRunMaker<T> {
  readonly runs: Run[] = [];
  /** The encoded size of the values that runs were made of. */
  bytes = 0;
  readonly #sort: (encoded: Buffer) => Run;
  readonly #pending: ByteWriter;
  readonly #encoder: Encoder<T>;
  readonly #runSize: number;

  constructor(sorter: CompareRuns<T>, store: StoreHandle, runSize: number) {
    this.#sort = (encoded) => sorter.sort(encoded, store);
    this.#pending = new ByteWriter(runSize);
    this.#encoder = new Encoder(this.#pending, sorter.storage.codec, sorter.storage.shapes);
    this.#runSize = runSize;
  }

  /** Returns true if the call took a while, because a run was made. */
  add(value: T): boolean {
    this.#encoder.write(value);
    if (this.#pending.length < this.#runSize) return false;
    this.flush();
    return true;
  }

  flush(): void {
    if (this.#pending.length === 0) return;
    this.runs.push(this.#sort(this.#pending.content));
    this.bytes += this.#pending.length;
    this.#pending.clear();
  }
}
