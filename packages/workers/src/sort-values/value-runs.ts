import { copyShared, KiB } from '#core/base';
import type { DiskQuota } from '#core/blocks';
import { type Codec, Decoder, Shapes } from '#core/codec';
import { KeyTally, type SortWarning } from '#core/formats';
import type { ParsedKey } from '#core/keys';
import type { MadeRuns } from '#core/runs';
import { type Order, tallyValues } from '#core/sort';
import { planBudget } from '../external-sort/budget.js';
import { mergeIntoSlots, slotMergeLimits } from '../external-sort/final-merge.js';
import type { SortProgress } from '../external-sort/progress.js';
import { RunSet } from '../external-sort/run-set.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import type { SpillSettings } from '../runtime/options.js';

/** What is decoded at once. The fewer values are alive when V8 collects, the less it copies. */
const BATCH_BYTES = 16 * KiB;

interface ValueRunSettings extends SpillSettings, Order {
  readonly threads: number;
  readonly keys: readonly ParsedKey<unknown>[];
  readonly quota?: DiskQuota | undefined;
  /** Set if a user's function makes the values in the threads. */
  readonly callsFunctions?: boolean;
  readonly planBudget?: typeof planBudget;
}

/** The runs of a sort of values, wherever they are made, and their way back to values. */
export class ValueRuns {
  readonly set: RunSet;
  readonly shapes: Shapes;
  readonly #tally: KeyTally;
  #entered: Promise<void> = Promise.resolve();
  #values = 0;
  #bytes = 0;
  #warnings: SortWarning[] = [];

  constructor(operation: Operation, settings: ValueRunSettings, shapes = new Shapes()) {
    const { memory, threads, compression, unique, limit, tmpDir, quota } = settings;
    const budget = (settings.planBudget ?? planBudget)({
      memory,
      threads,
      size: undefined,
      hasStreams: true,
      callsFunctions: settings.callsFunctions,
    });
    this.set = new RunSet(
      operation,
      budget,
      { blockSize: budget.blockSize, compression, unique, limit },
      tmpDir,
      quota,
    );
    this.shapes = shapes;
    this.#tally = new KeyTally(settings.keys, settings.strict);
  }

  /** To be called in the order of the input, as each step starts. */
  expect(step: Promise<MadeRuns>): void {
    const enter = async (): Promise<void> => {
      const made = await step;
      tallyValues(this.#tally, made, this.#values);
      this.#values += made.findings.lines;
      this.set.add(made.runs);
    };
    this.#entered = this.set.operation.watch(this.#entered.then(enter));
  }

  /** `intake` has to settle after the last call of `expect`. */
  flow<T>(intake: Promise<Codec<T> | undefined>, onProgress: (progress: SortProgress) => void): Flow<T> {
    const work = intake.then(async (codec) => {
      await this.#entered;
      this.#warnings = this.#tally.conclude();
      await this.set.mergePasses(slotMergeLimits(this.set), (bytes, total) =>
        onProgress({ phase: 'merge', bytes, total }),
      );
      return new Decoder(codec, this.shapes);
    });
    const { set } = this;
    return {
      work,
      batches: this.#batches(work, onProgress),
      stats: () => ({
        bytes: this.#bytes,
        runs: set.made,
        spilledBytes: set.spilledBytes,
        warnings: this.#warnings,
      }),
    };
  }

  async *#batches<T>(
    ready: Promise<Decoder<T>>,
    onProgress: (progress: SortProgress) => void,
  ): AsyncGenerator<T[]> {
    const decoder = await ready;
    const total = this.set.payloadBytes;
    for await (const { blocks } of mergeIntoSlots(
      this.set,
      Math.min(this.set.budget.blockSize, BATCH_BYTES),
    )) {
      for (const block of blocks()) {
        // Once the operation has failed, its slots may belong to another.
        this.set.operation.signal.throwIfAborted();
        const own = Buffer.allocUnsafe(block.length);
        copyShared(block, own);
        this.#bytes += block.length;
        yield decoder.readAll(own);
      }
      onProgress({ phase: 'write', bytes: this.#bytes, total });
    }
  }
}
