// The runs of a sort of values, wherever they are made, and their way back to values.
//
// 1. A pipeline makes runs of the input.
// 2. Threads merge neighbouring runs, if there are more than the last merge can take.
// 3. They merge one range each into a slot, and the calling thread decodes the slots in order.

import { copyShared, KiB } from '#core/base';
import type { DiskQuota } from '#core/blocks';
import { type Codec, Decoder, Shapes } from '#core/codec';
import { KeyTally, type SortWarning } from '#core/formats';
import type { ParsedKey } from '#core/keys';
import type { MadeRuns } from '#core/runs';
import { type Order, tallyValues } from '#core/sort';
import { drive, type Pipeline } from '../driver/driver.js';
import type { OutputBlock } from '../driver/ordered-sink.js';
import { pulled } from '../driver/pulled.js';
import { keyMerge, mergeInOrder, slotMergeLimits, type TakeRange } from '../external-sort/final-merge.js';
import type { SortProgress } from '../external-sort/progress.js';
import { RunSet, type RunsReport } from '../external-sort/run-set.js';
import type { SpillSet } from '../external-sort/spill-set.js';
import type { Flow } from '../results/results.js';
import type { Budget } from '../runtime/budget.js';
import type { Operation } from '../runtime/operation.js';
import type { SpillSettings } from '../runtime/options.js';

/** What is decoded at once. The fewer values are alive when V8 collects, the less it copies. */
export const BATCH_BYTES = 16 * KiB;

export interface ValueRunSettings extends SpillSettings, Order {
  readonly threads: number;
  readonly keys: readonly ParsedKey<unknown>[];
  readonly quota?: DiskQuota | undefined;
  /** Set if a user's function runs in the threads. */
  readonly callsFunctions?: boolean;
  readonly onProgress: (progress: SortProgress) => void;
}

export function valueBudget({ executor }: Operation, settings: ValueRunSettings): Budget {
  return executor.planBudget({ ...settings, size: undefined, hasStreams: true });
}

export abstract class ValueRuns<Report extends RunsReport> {
  readonly set: RunSet;
  readonly shapes: Shapes;
  protected warnings: SortWarning[] = [];
  protected bytes = 0;
  readonly #onProgress: ValueRunSettings['onProgress'];

  constructor(operation: Operation, settings: ValueRunSettings, budget: Budget, shapes = new Shapes()) {
    const { compression, unique, limit, tmpDir, quota } = settings;
    const plan = { blockSize: budget.blockSize, compression, unique, limit };
    this.set = new RunSet(operation, budget, plan, tmpDir, quota);
    this.shapes = shapes;
    this.#onProgress = settings.onProgress;
  }

  /** Runs the pipeline that makes the runs, and gives their values in order. */
  flow<T, Split>(
    loading: Promise<Codec<T> | undefined> | Codec<T> | undefined,
    { source, run }: Pick<Pipeline<Split, SpillSet, Report>, 'source' | 'run'>,
  ): Flow<T> {
    const { set } = this;
    const work = Promise.resolve(loading).then(async (codec) => {
      await drive(set.operation, {
        threads: set.budget.threads,
        // The splits before a failure of the source are not waited for, since a user's function may never return.
        source: (start) => source(start).catch((error) => set.operation.fail(error)),
        run,
        sink: set.sink((_, report: Report) => this.tally?.(report)),
      });
      await this.prepare((bytes, total) => this.#onProgress({ phase: 'merge', bytes, total }));
      return codec;
    });
    return {
      work,
      batches: this.batches(work),
      stats: () => ({
        bytes: this.bytes,
        runs: set.made,
        spilledBytes: set.spilledBytes,
        warnings: this.warnings,
      }),
    };
  }

  /** Sees the reports in the order of the input. */
  protected tally?(report: Report): void;

  /** Makes the finished runs ready for the last merge. */
  protected abstract prepare(onProgress: (bytes: number, total: number) => void): Promise<void>;

  protected abstract merge(take: TakeRange): Promise<unknown>;

  protected async *batches<T>(ready: Promise<Codec<T> | undefined>): AsyncGenerator<T[]> {
    const { operation } = this.set;
    const decoder = new Decoder(await ready, this.shapes);
    const ranges = pulled<readonly OutputBlock[]>(operation, (take) => operation.watch(this.merge(take)));
    for await (const blocks of ranges) {
      for (const { read, metadata: ends } of blocks) {
        let bytes: Uint8Array | undefined;
        let start = 0;
        for (const end of ends as number[]) {
          // Once the operation has failed, its slots may belong to another.
          operation.signal.throwIfAborted();
          bytes ??= read();
          const own = Buffer.allocUnsafe(end - start);
          copyShared(bytes.subarray(start, end), own);
          this.bytes += own.length;
          start = end;
          yield decoder.readAll(own);
        }
      }
      this.reportWritten();
    }
  }

  protected reportWritten(): void {
    this.#onProgress({ phase: 'write', bytes: this.bytes, total: this.set.payloadBytes });
  }
}

/** Runs in the order of keys, which the kernel sorts and merges. */
export class KeyedRuns extends ValueRuns<MadeRuns> {
  readonly #tally: KeyTally;
  #values = 0;

  constructor(operation: Operation, settings: ValueRunSettings, shapes?: Shapes) {
    super(operation, settings, valueBudget(operation, settings), shapes);
    this.#tally = new KeyTally(settings.keys, settings.strict);
  }

  protected override tally(made: MadeRuns): void {
    tallyValues(this.#tally, made, this.#values);
    this.#values += made.findings.lines;
  }

  protected prepare(onProgress: (bytes: number, total: number) => void): Promise<void> {
    this.warnings = this.#tally.conclude();
    return this.set.mergePasses(slotMergeLimits(this.set), onProgress);
  }

  protected merge(take: TakeRange): Promise<unknown> {
    const { set } = this;
    const blockSize = Math.min(set.budget.blockSize, BATCH_BYTES);
    return mergeInOrder(set, keyMerge(set, blockSize, { staysOnMachine: true }), take);
  }
}
