import { NO_BYTES } from '../base/bytes.js';
import { KiB, MiB } from '../base/options.js';
import type { Compressor } from '../blocks/compression.js';
import type { DiskQuota } from '../blocks/disk-quota.js';
import { Store } from '../blocks/store.js';
import type { Codec } from '../codec/codec.js';
import { Shapes } from '../codec/shapes.js';
import { closeUnused, planPass } from '../runs/passes.js';
import type { Run } from '../runs/run.js';
import { type CompareOrder, CompareRunMaker, CompareRuns, EXPANSION } from './compare-runs.js';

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
    this.#maker = new CompareRunMaker(this.#sorter, (this.#stores[0] as Store).handle, runSize);
  }

  /** `runs` counts those that were made from the input, and `bytes` is the input's encoded size. */
  get stats(): { bytes: number; runs: number; spilledBytes: number } {
    const spilledBytes = this.#stores.reduce((total, store) => total + store.spilledBytes, 0);
    return { bytes: this.#maker.bytes, runs: this.#maker.runs.length, spilledBytes };
  }

  /** Adds a value. Returns true if the call took a while, because a run was made. */
  add(value: T): boolean {
    return this.#maker.add(value);
  }

  /** Yields the values in order. While runs are merged into longer ones, it yields empty batches. */
  *sorted(): Generator<T[]> {
    const sorter = this.#sorter;
    const memory = Math.max(this.#settings.memory / 2 / EXPANSION, 8 * BLOCK);
    this.#maker.flush();
    let { runs } = this.#maker;
    for (let groups = planPass(runs, memory, 1); groups; groups = planPass(runs, memory, 1)) {
      const store = Store.create(NO_BYTES, this.#settings.tmpDir, this.#settings.quota);
      this.#stores.push(store);
      runs = [];
      for (const group of groups)
        runs.push(
          group.length > 1
            ? yield* sorter.writeInSteps(sorter.merge(group), store.handle)
            : (group[0] as Run),
        );
      closeUnused(this.#stores, runs);
    }
    yield* sorter.merge(runs);
  }

  close(): void {
    for (const store of this.#stores) store.close();
  }
}
