// The runs of a sort whose `compare` is a task, wherever they are made, and their way back to values.
//
// 1. Threads sort pieces of the input into runs.
// 2. They merge neighbouring runs, if there are more than the last merge can take.
// 3. They merge one range each into a slot.
// 4. The calling thread decodes the slots in order.

import { clamp, KiB, MiB, NO_BYTES } from '#core/base';
import { type DiskQuota, Store, type StoreHandle } from '#core/blocks';
import { type Codec, Shapes } from '#core/codec';
import { planPass } from '#core/runs';
import { EXPANSION, type Order, type ValueRun, ValueRunFormat } from '#core/sort';
import { type Budget, planBudget } from '../external-sort/budget.js';
import type { SortProgress } from '../external-sort/progress.js';
import type { Flow } from '../results/results.js';
import type { Dispatch } from '../runtime/executor.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec, loadCompressor, type SpillSettings } from '../runtime/options.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import type { Task } from '../tasks/task.js';
import { LEAST_RANGE_OVER_BLOCKS, mergedRanges } from './compare-ranges.js';
import { type ComparePlan, mergeCompared, outputFormat } from './compare-steps.js';
import type { CompareTask } from './options.js';

/** A merge holds one block of each run as decoded values. */
const BLOCK = 4 * KiB;
/** Longer runs keep more values alive, which V8 then copies at each collection. */
const LONGEST_RUN = 4 * MiB;

export interface CompareRunSettings extends SpillSettings, Order {
  readonly threads: number;
  readonly compare: CompareTask<unknown>;
  readonly codec: Task<Codec<unknown>> | undefined;
  readonly quota?: DiskQuota | undefined;
  readonly onProgress: (progress: SortProgress) => void;
}

export class CompareRunSet {
  readonly operation: Operation;
  readonly budget: Budget;
  readonly plan: ComparePlan;
  readonly shapes = new Shapes();
  readonly slots: readonly Uint8Array[];
  /** A comparison may never return, so its steps are run as jobs: one that ignores a cancellation loses its thread. */
  readonly dispatch: Dispatch;
  /** The most encoded bytes that a thread may sort at once. */
  readonly runSize: number;
  readonly #settings: CompareRunSettings;
  readonly #stores: Store[] = [];
  #free: ResourcePool<Store>;
  #runs: ValueRun[] = [];
  #entered: Promise<void> = Promise.resolve();
  #made = 0;
  #bytes = 0;

  constructor(operation: Operation, settings: CompareRunSettings) {
    const { compression, unique, limit, reverse, codec } = settings;
    const budget = planBudget({ ...settings, size: undefined, hasStreams: true, callsFunctions: true });
    const { threads, resident, slots, slotSize } = budget;
    const blockSize = Math.min(budget.blockSize, BLOCK);
    this.operation = operation;
    this.budget = budget;
    this.plan = { blockSize, compression, unique, limit, reverse, codec, shapes: this.shapes.memory };
    this.dispatch = { task: settings.compare as Task, isJob: true };
    this.runSize = clamp(budget.threadMemory / EXPANSION, 1, LONGEST_RUN);
    this.#settings = settings;
    const pieces = operation.borrowShared([
      ...Array(threads).fill(resident / threads),
      ...Array(slots).fill(slotSize),
    ]);
    this.slots = pieces.slice(threads);
    this.#free = this.#openStores(pieces.slice(0, threads));
    operation.defer(() => Promise.all(this.#stores.map((store) => store.closeAsync())));
  }

  /** Waits for a store that no step is using, and starts `write` with it. The caller goes on once that has started. */
  async startWriting(
    write: (store: StoreHandle) => Promise<ValueRun[]>,
  ): Promise<{ result: Promise<ValueRun[]> }> {
    const free = this.#free;
    const store = await this.operation.until(free.take());
    const result = write(store.handle).then((runs) => {
      free.give(store);
      // A handle that has been to another thread comes back as a copy.
      return runs.map((run) => ({ ...run, store: store.handle }));
    });
    return { result: this.operation.watch(result) };
  }

  /** To be called in the order of the input, as each step starts. */
  expect(step: Promise<ValueRun[]>): void {
    const enter = async (): Promise<void> => {
      for (const run of await step) this.#made = this.#runs.push(run);
    };
    this.#entered = this.operation.watch(this.#entered.then(enter));
  }

  /** `intake` has to settle after the last call of `expect`. */
  flow<T>(intake: Promise<void>): Flow<T> {
    const work = intake.then(() => this.#entered).then(() => this.#mergePasses());
    return {
      work,
      batches: this.#batches(work) as AsyncGenerator<T[]>,
      stats: () => ({
        bytes: this.#bytes,
        runs: this.#made,
        spilledBytes: this.#stores.reduce((total, store) => total + store.spilledBytes, 0),
        warnings: [],
      }),
    };
  }

  /** The store is closed with the operation. */
  openStore(head: Uint8Array): Store {
    const store = Store.create(head, this.#settings.tmpDir, this.#settings.quota);
    this.#stores.push(store);
    return store;
  }

  /** The emptiest is lent first, so that none spills while another has shared memory left. */
  #openStores(heads: readonly Uint8Array[]): ResourcePool<Store> {
    return new ResourcePool(
      heads.map((head) => this.openStore(head)),
      (a, b) => b.length - a.length,
    );
  }

  async #mergePasses(): Promise<void> {
    const { operation, plan, budget, dispatch } = this;
    const memory = budget.threadMemory / EXPANSION;
    const last = { memory: Math.min(memory, budget.slotSize / LEAST_RANGE_OVER_BLOCKS), runs: Infinity };
    const nextPass = (): ValueRun[][] | undefined => planPass(this.#runs, memory, budget.threads, last);
    for (let groups = nextPass(); groups; groups = nextPass()) {
      // Each pass writes files of its own, so that the disk of the one before can be freed.
      this.#free = this.#openStores(Array(budget.threads).fill(NO_BYTES));
      const total = sizeOf(groups.filter((runs) => runs.length > 1).flat());
      let bytes = 0;
      const merge = async (runs: ValueRun[], store: StoreHandle): Promise<ValueRun[]> => {
        const merged = await operation.run(mergeCompared, { plan, runs, store }, dispatch);
        bytes += sizeOf(runs);
        this.#settings.onProgress({ phase: 'merge', bytes, total });
        return [merged];
      };
      const results: (ValueRun[] | Promise<ValueRun[]>)[] = [];
      for (const runs of groups)
        results.push(
          runs.length === 1 ? runs : (await this.startWriting((store) => merge(runs, store))).result,
        );
      this.#runs = (await Promise.all(results)).flat();
      const needed = new Set(this.#runs.map(({ store }) => store));
      await operation.watch(
        Promise.all(this.#stores.map((store) => needed.has(store.handle) || store.closeAsync())),
      );
    }
  }

  async *#batches(ready: Promise<void>): AsyncGenerator<unknown[]> {
    const { operation, plan, shapes } = this;
    await ready;
    const [codec, compressor] = await Promise.all([loadCodec(plan.codec), loadCompressor(plan.compression)]);
    const storage = { codec, compressor, shapes, blockSize: plan.blockSize };
    const needsMerge = this.#runs.length > 1;
    const format = needsMerge ? outputFormat(storage) : new ValueRunFormat(storage);
    const total = sizeOf(this.#runs);
    let wanted = plan.limit;
    for await (const run of needsMerge ? mergedRanges(this, this.#runs) : this.#runs) {
      // Once the operation has failed, its memory and descriptors may belong to another.
      operation.signal.throwIfAborted();
      for (const values of format.read(run)) {
        // Each range keeps to the limit, but knows nothing of those before it.
        values.length = Math.min(values.length, wanted);
        wanted -= values.length;
        yield values;
        operation.signal.throwIfAborted();
        if (wanted === 0) break;
      }
      this.#bytes += run.size;
      this.#settings.onProgress({ phase: 'write', bytes: this.#bytes, total });
      if (wanted === 0) return;
    }
  }
}

function sizeOf(runs: readonly ValueRun[]): number {
  return runs.reduce((sum, { size }) => sum + size, 0);
}
