import type { Address } from '../kernel/exports.js';
import { type Kernel, Region } from '../kernel/kernel.js';
import type { Run, RunSettings } from './run.js';
import { runKind } from './run-kind.js';
import type { RunWriter } from './run-writer.js';

export interface ArenaLimits {
  /** Bytes for records, keys and sort entries together. */
  readonly size: number;
  readonly maxRecords: number;
}

/** The kernel's arena, the memory in which one run is sorted: records are added to it, and leave it as sorted runs. */
export class Arena {
  readonly #kernel: Kernel;
  readonly #maxRecords: number;
  readonly #region: Region;

  constructor(kernel: Kernel, { size, maxRecords }: ArenaLimits) {
    this.#kernel = kernel;
    this.#maxRecords = Math.min(maxRecords, 2 ** 31 - 1);
    this.#region = new Region(kernel, size);
    this.reopen();
  }

  get start(): Address {
    return this.#region.start;
  }

  get size(): number {
    return this.#region.size;
  }

  get count(): number {
    return this.#kernel.call.arenaCount();
  }

  /** Empties the arena, and leaves its size as it is. */
  reopen(): void {
    this.#kernel.call.openArena(this.start, this.size, this.#maxRecords);
  }

  /** Empties the arena, and enlarges it if the record last turned away would not fit even then. */
  clear(): void {
    this.#region.ensure(this.#kernel.call.arenaWants());
    this.reopen();
  }

  /** Sorts the records, writes them and empties the arena. Returns the run, if there were any. */
  drain(writer: RunWriter, settings: RunSettings): Run[] {
    const runs = this.count > 0 && settings.limit > 0 ? [this.#writeRun(writer, settings)] : [];
    this.clear();
    return runs;
  }

  #writeRun(writer: RunWriter, settings: RunSettings): Run {
    const { blockSize, unique, limit } = settings;
    const kernel = this.#kernel;
    const kind = runKind(kernel, settings.numbers);
    kind.sortArena(unique ? this.count : Math.min(this.count, limit));
    kernel.call.openOutput(blockSize, true, unique, limit);
    const largestBlock = Math.max(blockSize, kernel.call.largestRecord());
    return writer.write({
      largestBlock,
      count: Math.min(this.count, limit),
      fill: kind.gather,
      fence: kind.fence,
    });
  }
}
