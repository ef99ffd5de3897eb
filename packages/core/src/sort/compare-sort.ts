import { ByteWriter } from '../base/byte-writer.js';
import { NO_BYTES } from '../base/bytes.js';
import { KiB, MiB } from '../base/options.js';
import { wholeBlock } from '../blocks/block.js';
import type { Compressor } from '../blocks/compression.js';
import type { DiskQuota } from '../blocks/disk-quota.js';
import { blocksOf, type Extent } from '../blocks/extent.js';
import { Store } from '../blocks/store.js';
import { type Codec, Decoder, Encoder } from '../codec/codec.js';
import { Shapes } from '../codec/shapes.js';
import { HeapMerge, type MergeRules } from './heap-merge.js';

/** Negative if `a` comes first, positive if `b` does, and zero for a tie. */
export type Compare<T> = (a: T, b: T) => number;

export interface CompareSettings<T> {
  readonly compare: Compare<T>;
  readonly unique: boolean;
  readonly limit: number;
  readonly codec: Codec<T> | undefined;
  readonly compressor: Compressor | undefined;
  readonly memory: number;
  readonly tmpDir: string;
  readonly quota?: DiskQuota | undefined;
}

/** Decoded values take about this many times their encoded size. */
const EXPANSION = 8;
/** Sorting a run holds up the thread, so runs are kept short. */
const LONGEST_RUN = MiB;
const BLOCK = 4 * KiB;
const BATCH = 1024;

export function compareRules<T>({
  compare,
  unique,
  limit,
}: Pick<CompareSettings<T>, 'compare' | 'unique' | 'limit'>): MergeRules<T> {
  return { compare, limit, repeats: (previous, item) => unique && !compare(previous, item) };
}

/** An external merge sort on one thread, for an order that only a function knows. Half the budget holds runs. */
export class CompareSort<T> {
  /** How many runs were made from the input, and the input's encoded size. */
  made = 0;
  bytes = 0;
  readonly #settings: CompareSettings<T>;
  readonly #shapes = new Shapes();
  readonly #decoder: Decoder<T>;
  readonly #pending: ByteWriter;
  readonly #encoder: Encoder<T>;
  readonly #runSize: number;
  readonly #stores: Store[];
  #runs: Extent[] = [];

  constructor(settings: CompareSettings<T>) {
    this.#settings = settings;
    this.#runSize = Math.min(Math.max(settings.memory / 2 / EXPANSION, KiB), LONGEST_RUN);
    this.#pending = new ByteWriter(this.#runSize);
    this.#encoder = new Encoder(this.#pending, settings.codec, this.#shapes);
    this.#decoder = new Decoder(settings.codec, this.#shapes);
    this.#stores = [Store.createPrivate(settings.memory / 2, settings.tmpDir, settings.quota)];
  }

  get spilledBytes(): number {
    return this.#stores.reduce((total, store) => total + store.spilledBytes, 0);
  }

  /** Adds a value. Returns true if the call took a while, because a run was made. */
  add(value: T): boolean {
    this.#encoder.write(value);
    if (this.#pending.length < this.#runSize) return false;
    this.#makeRun();
    return true;
  }

  /** Yields the values in order. While runs are merged into longer ones, it yields empty batches. */
  *sorted(): Generator<T[]> {
    if (this.#pending.length > 0) this.#makeRun();
    for (let groups = this.#groups(); groups.length > 1; groups = this.#groups()) {
      const source = this.#store;
      this.#stores.push(Store.create(NO_BYTES, this.#settings.tmpDir, this.#settings.quota));
      this.#runs = [];
      for (const group of groups) yield* this.#writeRun(this.#merge(source, group));
      source.close();
    }
    yield* this.#merge(this.#store, this.#runs);
  }

  close(): void {
    for (const store of this.#stores) store.close();
  }

  get #store(): Store {
    return this.#stores.at(-1) as Store;
  }

  #makeRun(): void {
    const { compare } = this.#settings;
    const values = this.#decoder.readAll(this.#pending.content);
    // Sorting indices keeps `undefined` from being set aside without a comparison.
    const order = Array.from(values.keys()).sort((a, b) => compare(values[a] as T, values[b] as T));
    const run = new HeapMerge(1, compareRules(this.#settings));
    const kept: T[] = [];
    run.feed(order.map((index) => values[index] as T));
    run.drain(kept);
    Array.from(this.#writeRun([kept]));
    this.made++;
    this.bytes += this.#pending.length;
    this.#pending.clear();
  }

  *#writeRun(batches: Iterable<T[]>): Generator<never[]> {
    const { codec, compressor } = this.#settings;
    const block = new ByteWriter(BLOCK);
    const encoder = new Encoder(block, codec, this.#shapes);
    const start = this.#store.length;
    let largest = 0;
    const seal = (): void => {
      this.#store.write(wholeBlock(block.content, compressor), this.#store.length);
      largest = Math.max(largest, block.length);
      block.clear();
    };
    for (const batch of batches) {
      for (const value of batch) {
        encoder.write(value);
        if (block.length >= BLOCK) seal();
      }
      yield [];
    }
    if (block.length > 0) seal();
    this.#runs.push({ start, end: this.#store.length, largest });
  }

  /** Neighbouring runs that can be merged at once. */
  #groups(): Extent[][] {
    const groups: Extent[][] = [];
    let room = 0;
    for (const run of this.#runs) {
      room -= run.largest * EXPANSION;
      if (room < 0 && groups.at(-1)?.length !== 1) {
        groups.push([]);
        room = Math.max(this.#settings.memory / 2, 8 * BLOCK * EXPANSION) - run.largest * EXPANSION;
      }
      groups.at(-1)?.push(run);
    }
    return groups;
  }

  *#merge(store: Store, runs: readonly Extent[]): Generator<T[]> {
    const sources = runs.map((run) => blocksOf(store, run, this.#settings.compressor));
    const merge = new HeapMerge(runs.length, compareRules(this.#settings));
    let batch: T[] = [];
    let bytes = 0;
    for (let source = merge.hungry; source !== undefined; source = merge.hungry) {
      const block: Buffer | undefined = sources[source]?.next().value;
      merge.feed(block ? this.#decoder.readAll(block) : []);
      merge.drain(batch);
      bytes += block?.length ?? 0;
      if (batch.length < BATCH && bytes < 16 * BLOCK) continue;
      yield batch;
      batch = [];
      bytes = 0;
    }
    yield batch;
  }
}
