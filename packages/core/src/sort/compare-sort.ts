import { NO_BYTES } from '../base/bytes.js';
import { KiB, MiB } from '../base/options.js';
import type { Compressor } from '../blocks/compression.js';
import type { DiskQuota } from '../blocks/disk-quota.js';
import { Store } from '../blocks/store.js';
import type { Codec } from '../codec/codec.js';
import { Shapes } from '../codec/shapes.js';
import type { Run } from '../runs/run.js';
import { type CompareOrder, CompareRunMaker, CompareRuns, EXPANSION } from './compare-runs.js';

export type { Compare } from './order.js';

export interface CompareSortSettings<T> extends CompareOrder<T> {
  readonly codec: Codec<T> | undefined;
  readonly compressor: Compressor | undefined;
  readonly memory: number;
  readonly tmpDir: string;
  readonly quota?: DiskQuota | undefined;
}

/** Sorting a run holds up the thread, so runs are kept short. */
const LONGEST_RUN = MiB;
const BLOCK = 4 * KiB;

/** An external merge sort on one thread, for an order that only a function knows. Half the budget holds runs. */
export class CompareSort<T> {
  readonly #settings: CompareSortSettings<T>;
  readonly #sorter: CompareRuns<T>;
  readonly #maker: CompareRunMaker<T>;
  readonly #stores: Store[];

  constructor(settings: CompareSortSettings<T>) {
    const { memory, tmpDir, quota } = settings;
    const runSize = Math.min(Math.max(memory / 2 / EXPANSION, KiB), LONGEST_RUN);
    this.#settings = settings;
    this.#stores = [Store.createPrivate(memory / 2, tmpDir, quota)];
    this.#sorter = new CompareRuns({ ...settings, shapes: new Shapes(), blockSize: BLOCK });
    this.#maker = new CompareRunMaker(this.#sorter, this.#store.handle, runSize);
  }

  /** How many runs were made from the input. */
  get made(): number {
    return this.#maker.runs.length;
  }

  /** The input's encoded size. */
  get bytes(): number {
    return this.#maker.bytes;
  }

  get spilledBytes(): number {
    return this.#stores.reduce((total, store) => total + store.spilledBytes, 0);
  }

  /** Adds a value. Returns true if the call took a while, because a run was made. */
  add(value: T): boolean {
    return this.#maker.add(value);
  }

  /** Yields the values in order. While runs are merged into longer ones, it yields empty batches. */
  *sorted(): Generator<T[]> {
    const sorter = this.#sorter;
    this.#maker.flush();
    let { runs } = this.#maker;
    for (let groups = this.#groups(runs); groups.length > 1; groups = this.#groups(runs)) {
      const source = this.#store;
      this.#stores.push(Store.create(NO_BYTES, this.#settings.tmpDir, this.#settings.quota));
      runs = [];
      for (const group of groups)
        runs.push(yield* sorter.writeInSteps(sorter.merge(group), this.#store.handle));
      source.close();
    }
    yield* sorter.merge(runs);
  }

  close(): void {
    for (const store of this.#stores) store.close();
  }

  get #store(): Store {
    return this.#stores.at(-1) as Store;
  }

  /** Neighbouring runs that can be merged at once. */
  #groups(runs: readonly Run[]): Run[][] {
    const groups: Run[][] = [];
    let room = 0;
    for (const run of runs) {
      const cost = run.records.largest * EXPANSION;
      room -= cost;
      if (room < 0 && groups.at(-1)?.length !== 1) {
        groups.push([]);
        room = Math.max(this.#settings.memory / 2, 8 * BLOCK * EXPANSION) - cost;
      }
      groups.at(-1)?.push(run);
    }
    return groups;
  }
}
