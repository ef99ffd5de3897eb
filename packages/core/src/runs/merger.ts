import type { StoreHandle } from '../blocks/store.js';
import type { Address } from '../kernel/exports.js';
import { Kernel, Region } from '../kernel/kernel.js';
import { LEAST_SHARE } from '../kernel/protocol.js';
import { makeRecord } from './record.js';
import type { Range, Run, RunCut, RunPart, RunSettings } from './run.js';
import { type RunKind, runKind } from './run-kind.js';
import { RunReader } from './run-reader.js';
import { RunWriter } from './run-writer.js';

interface MergeOptions extends RunSettings {
  readonly range?: Range;
  /** Whether blocks hold whole records, as a run does, or payloads alone. */
  readonly withKeys: boolean;
}

/** Where the merge stands in one run. */
interface RunCursor {
  readonly source: number;
  readonly reader: RunReader;
  /** The position of the block to read next. */
  next: number;
  /** The end of the last-read block's records that belong to the range. */
  end: Address;
}

/** Merges one range of some runs, holding one block of each. */
export class Merger {
  /** The bytes of payload that come before the range, if it starts at a cut and no record is dropped. */
  readonly payloadBefore: number = 0;
  /** No block that `next` returns is larger. */
  readonly largestBlock: number;
  readonly kind: RunKind;
  readonly #kernel: Kernel;
  // The options come in many shapes, and code that read them for each block would be compiled again for each.
  readonly #to: RunCut | undefined;
  readonly #checkpoint: () => void;
  readonly #cursors: RunCursor[];
  readonly #upperBound: Address;
  readonly #output: Region;

  constructor(kernel: Kernel, runs: readonly RunPart[], options: MergeOptions) {
    const { range: { from, to } = {}, blockSize, withKeys, unique, limit } = options;
    this.#kernel = kernel;
    this.#to = to;
    this.#checkpoint = options.checkpoint;
    this.kind = runKind(kernel, options.numbers);
    const least = Math.max(blockSize, options.numbers ? runs.length * LEAST_SHARE : 0);
    this.largestBlock = runs.reduce((largest, run) => Math.max(largest, run.records.largest), least);
    this.#cursors = runs.map((run, source) => {
      const next = from?.blocks[source] ?? run.records.start;
      const reader = new RunReader(kernel, run, options.compressor);
      return { source, reader, next, end: reader.records };
    });
    this.#upperBound = to ? kernel.place(makeRecord(to.key)) : 0;
    this.#output = new Region(kernel);
    kernel.call.openOutput(blockSize, withKeys, unique, limit);
    kernel.call.openCursors(runs.length);
    kernel.host = this;

    if (from) this.payloadBefore = this.#skipTo(from);
    else for (const cursor of this.#cursors) this.#load(cursor);
    this.kind.startMerge(this.largestBlock);
  }

  get count(): number {
    return this.#kernel.call.outputCount();
  }

  /** The index of the run that the next record comes from, or -1 at the end. */
  get nextSource(): number {
    return this.kind.nextSource();
  }

  /** Returns a view of the next block, which is empty at the end. */
  next(): Buffer {
    const block = this.#output.ensure(this.largestBlock);
    return this.#kernel.view(block, this.nextAt(block));
  }

  /** Puts the next block at a place of the caller's, with room for the largest. Returns its length. */
  nextAt(block: Address): number {
    this.#checkpoint();
    this.#kernel.call.moveOutput(block);
    return this.kind.merge();
  }

  /** For the kernel to call. */
  refill(source: number): void {
    this.#load(this.#cursors[source] as RunCursor);
  }

  #skipTo(cut: RunCut): number {
    const { call } = this.#kernel;
    const bound = this.#kernel.place(makeRecord(cut.key));
    let skipped = cut.payloadBefore;
    for (const cursor of this.#cursors) {
      const { source } = cursor;
      const region = cursor.reader.records;
      let start: Address;
      do {
        this.#load(cursor);
        start = source === cut.run ? region : this.kind.seek(region, cursor.end, bound, source < cut.run);
        skipped += this.kind.payloadBetween(region, start);
      } while (start === cursor.end && start > region);
      call.setCursor(source, start, cursor.end);
    }
    return skipped;
  }

  /** Reads a cursor's next block, as far as it belongs to the range. */
  #load(cursor: RunCursor): void {
    const { source, reader } = cursor;
    const { extent, records: region } = reader;
    const to = this.#to;
    cursor.end = region;
    const mayHoldCut = to !== undefined && cursor.next >= (to.blocks[source] as number);
    if (cursor.next < extent.end && !(mayHoldCut && source === to.run)) {
      const end = region + reader.read(cursor.next);
      cursor.end = mayHoldCut ? this.kind.seek(region, end, this.#upperBound, source < to.run) : end;
      cursor.next = cursor.end < end ? extent.end : reader.next;
    }
    this.#kernel.call.setCursor(source, region, cursor.end);
  }
}

/** Makes one run of several. */
export function mergeRuns(runs: readonly Run[], stores: readonly StoreHandle[], settings: RunSettings): Run {
  using kernel = Kernel.borrow();
  const { largestBlock, kind } = new Merger(kernel, runs, { ...settings, withKeys: true });
  const count = runs.reduce((total, run) => total + run.count, 0);
  return new RunWriter(kernel, stores, settings).write({
    largestBlock,
    count,
    fill: kind.merge,
    fence: kind.fence,
  });
}
