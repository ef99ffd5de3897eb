import { clamp, KiB, MiB } from '#core/base';
import type { Codec } from '#core/codec';
import { EXPANSION, startOf, type ValueCut, ValueRunFormat } from '#core/sort';
import { FILL, mergeInOrder, RANGE_OVER_BLOCKS, type TakeRange } from '../external-sort/final-merge.js';
import type { RunsReport } from '../external-sort/run-set.js';
import type { Dispatch } from '../runtime/executor.js';
import type { Operation } from '../runtime/operation.js';
import { loadCompressor } from '../runtime/options.js';
import type { Task } from '../tasks/task.js';
import { type ComparePlan, mergeCompared, mergeComparedRange } from './compare-requests.js';
import type { CompareTask } from './options.js';
import { type ValueRunSettings, ValueRuns, valueBudget } from './value-runs.js';

/** A merge holds one block of each run as decoded values. */
const BLOCK = 4 * KiB;
/** Longer runs keep more values alive, which V8 then copies at each collection. */
const LONGEST_RUN = 4 * MiB;
/** The ends of a range cut through one block of each run. To keep that waste low, a range is many times those blocks. */
const LEAST_RANGE_OVER_BLOCKS = 8;
const USUAL_RANGE = MiB;

export interface CompareSettings extends ValueRunSettings {
  readonly compare: CompareTask<unknown>;
  readonly codec: Task<Codec<unknown>> | undefined;
}

/** Only a thread can compare, so it finds the end of its range itself. It tells that first, and the next starts there. */
interface ComparedRange {
  readonly from: ValueCut;
  readonly to?: undefined;
  onNotice(end: unknown): void;
}

/** Runs in the order of a `compare` that is a task. */
export class ComparedRuns extends ValueRuns<RunsReport> {
  readonly plan: ComparePlan;
  /** A comparison may never return, so its requests are run as jobs: one that ignores a cancellation loses its thread. */
  readonly dispatch: Dispatch;
  /** The most encoded bytes that a thread may sort at once. */
  readonly runSize: number;

  constructor(operation: Operation, settings: CompareSettings) {
    const budget = valueBudget(operation, { ...settings, callsFunctions: true });
    const threadMemory = budget.threadMemory / EXPANSION;
    const blockSize = Math.min(budget.blockSize, BLOCK);
    super(operation, settings, { ...budget, threadMemory, blockSize, storesPerThread: 1 });
    const { reverse, codec, compare } = settings;
    this.plan = { ...this.set.plan, reverse, codec, shapes: this.shapes.memory };
    this.dispatch = { task: compare as Task, isJob: true };
    this.runSize = clamp(threadMemory, 1, LONGEST_RUN);
  }

  protected prepare(onProgress: (bytes: number, total: number) => void): Promise<void> {
    const { set, plan, dispatch } = this;
    const memory = Math.min(set.budget.threadMemory, set.budget.slotSize / LEAST_RANGE_OVER_BLOCKS);
    return set.mergePasses({ memory, runs: Infinity }, onProgress, (runs, stores) =>
      set.operation.run(mergeCompared, { plan, runs, stores }, dispatch),
    );
  }

  protected merge(take: TakeRange): Promise<unknown> {
    const { set, plan, dispatch } = this;
    const { runs } = set;
    return mergeInOrder<ComparedRange>(
      set,
      {
        async source(start) {
          for (let next: unknown = runs.map(startOf); next; ) {
            const from = next as ValueCut;
            next = await new Promise((onNotice, reject) => start({ from, onNotice }).catch(reject));
          }
        },
        run: (operation, { from, onNotice }, store, limit) => {
          const input = { plan: { ...plan, limit }, runs, from, size: this.#rangeSize(from), store };
          return operation.run(mergeComparedRange, input, { ...dispatch, onNotice });
        },
      },
      take,
    );
  }

  /** A single run needs no merge, and so no thread. */
  protected override async *batches<T>(ready: Promise<Codec<T> | undefined>): AsyncGenerator<T[]> {
    const { set, plan, shapes } = this;
    const codec = await ready;
    if (set.runs.length > 1) return yield* super.batches(ready);
    const compressor = await loadCompressor(plan.compression);
    for (const run of set.runs) {
      // Once the operation has failed, its memory and descriptors may belong to another.
      set.operation.signal.throwIfAborted();
      for (const values of new ValueRunFormat({ ...plan, codec, compressor, shapes }).read(run)) {
        yield values;
        set.operation.signal.throwIfAborted();
      }
      this.bytes = run.payloadBytes;
      this.reportWritten();
    }
  }

  /** Ranges shrink towards the end, so that the threads end together. */
  #rangeSize(from: ValueCut): number {
    const { runs, budget } = this.set;
    const blocks = runs.length * budget.blockSize;
    const rest = runs.reduce(
      (sum, { records }, index) => sum + records.end - (from[index]?.position ?? 0),
      0,
    );
    const most = Math.max(USUAL_RANGE, blocks * RANGE_OVER_BLOCKS);
    return Math.min(
      clamp(rest / budget.threads / 2, blocks * LEAST_RANGE_OVER_BLOCKS, most),
      budget.slotSize * FILL,
    );
  }
}
