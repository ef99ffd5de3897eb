import { readBlock } from '../blocks/block.js';
import type { Extent } from '../blocks/extent.js';
import { Store } from '../blocks/store.js';
import type { Address } from '../kernel/exports.js';
import { Kernel } from '../kernel/kernel.js';
import { makeRecord } from './record.js';
import type { Bookmark, Cut, Range, Run, RunSettings } from './run.js';
import { BARE_KEY, type RunKind, runKind } from './run-kind.js';
import { type BlockProducer, RunWriter } from './run-writer.js';

export interface MergeOptions extends RunSettings {
  readonly range?: Range;
  /** Whether blocks hold whole records, as a run does, or payloads alone. */
  readonly withKeys: boolean;
}

/** Where the merge stands in one run. */
interface Cursor {
  readonly source: number;
  readonly store: Store;
  readonly extent: Extent;
  readonly region: Address;
  /** The position of the block that is in the region, and of the one after it. */
  block: number;
  next: number;
  /** The end of the region's records that belong to the range. */
  end: Address;
}

/** Merges one range of some runs, holding one block of each. */
export class Merger implements BlockProducer {
  /** The bytes of payload that come before the range, if it starts at a cut and no record is dropped. */
  readonly payloadBefore: number = 0;
  /** No block that `next` returns is larger. */
  readonly largestBlock: number;
  readonly kind: RunKind;
  readonly #kernel: Kernel;
  readonly #options: MergeOptions;
  readonly #cursors: Cursor[];
  readonly #upperBound: Address;
  readonly #output: Address;

  constructor(kernel: Kernel, runs: readonly Pick<Run, 'store' | 'records'>[], options: MergeOptions) {
    const { range: { from, to } = {}, blockSize, withKeys, unique, limit } = options;
    this.#kernel = kernel;
    this.#options = options;
    this.kind = runKind(kernel, options.numbers);
    const least = Math.max(blockSize, runs.length * BARE_KEY);
    this.largestBlock = runs.reduce((largest, run) => Math.max(largest, run.records.largest), least);
    this.#cursors = runs.map(({ store, records: extent }, source) => {
      const block = from?.blocks[source] ?? extent.start;
      const region = kernel.allocate(extent.largest);
      return { source, store: new Store(store), extent, region, block, next: block, end: region };
    });
    this.#upperBound = to ? kernel.place(makeRecord(to.key)) : 0;
    this.#output = kernel.allocate(this.largestBlock);
    kernel.call.openOutput(this.#output, blockSize, withKeys, unique, limit);
    kernel.call.openCursors(runs.length);
    kernel.host = { refill: (source) => this.#load(this.#cursors[source] as Cursor) };

    if (from && 'key' in from) this.payloadBefore = this.#skipTo(from);
    else for (const cursor of this.#cursors) this.#load(cursor, from?.offsets[cursor.source]);
    this.kind.startMerge(this.largestBlock);
  }

  get count(): number {
    return this.#kernel.call.outputCount();
  }

  /** The index of the run that the next record comes from, or -1 at the end. */
  get nextSource(): number {
    return this.kind.nextSource();
  }

  next(): Buffer {
    this.#options.checkpoint();
    return this.#kernel.view(this.#output, this.kind.merge());
  }

  /** Where another merger would have to go on, or undefined at the end. */
  bookmark(): Bookmark | undefined {
    if (this.nextSource < 0) return undefined;
    const { call } = this.#kernel;
    return {
      blocks: this.#cursors.map(({ block }) => block),
      offsets: this.#cursors.map(({ source, region }) => call.cursorPosition(source) - region),
    };
  }

  #skipTo(cut: Cut): number {
    const { call } = this.#kernel;
    const bound = this.#kernel.place(makeRecord(cut.key));
    let skipped = cut.payloadBefore;
    for (const cursor of this.#cursors) {
      const { source, region } = cursor;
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
  #load(cursor: Cursor, offset = 0): void {
    const { source, store, extent, region } = cursor;
    const { range: { to } = {}, compressor } = this.#options;
    cursor.block = cursor.next;
    cursor.end = region;
    const mayHoldCut = to !== undefined && cursor.block >= (to.blocks[source] as number);
    if (cursor.block < extent.end && !(mayHoldCut && source === to.run)) {
      const { length, next } = readBlock(
        store,
        cursor.block,
        this.#kernel.view(region, extent.largest),
        compressor,
        this.#kernel.checksum,
      );
      const end = region + length;
      cursor.end = mayHoldCut ? this.kind.seek(region, end, this.#upperBound, source < to.run) : end;
      cursor.next = cursor.end < end ? extent.end : next;
    }
    this.#kernel.call.setCursor(source, region + offset, cursor.end);
  }
}

/** Makes one run of several. */
export function mergeRuns(runs: readonly Run[], store: Store, settings: RunSettings): Run {
  using kernel = Kernel.borrow();
  const merger = new Merger(kernel, runs, { ...settings, withKeys: true });
  return new RunWriter(kernel, merger.kind, store, settings).write(merger);
}
