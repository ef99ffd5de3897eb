import { checkBytes } from '../base/bytes.js';
import { KiB } from '../base/options.js';
import { type Compressor, freeResult } from '../blocks/compression.js';
import type { Extent } from '../blocks/extent.js';
import { Store, type StoreHandle } from '../blocks/store.js';
import { type Kernel, Region } from '../kernel/kernel.js';
import { BLOCK_HEADER, FENCE_PAYLOAD, LONGEST_FENCE, RECORD_HEADER } from '../kernel/protocol.js';
import type { Run, RunSettings } from './run.js';

/** Small, because the planner holds a block of fences for every run. */
const FENCE_BLOCK = 4 * KiB;
/** Small enough to be written while it is still in the processor's cache. */
const LARGEST_BATCH = 384 * KiB;
const BLOCKS_IN_BATCH = 8;

/** The kernel's functions that put out sorted records, one block at a time. */
interface BlockProducer {
  /** The upper bound on the size of a block. */
  readonly largestBlock: number;
  /** The upper bound on the number of records. */
  readonly count: number;
  /** Fills the output block, and returns its length, which is zero at the end. */
  fill(): number;
  fence(): number;
  /** Overwrites a block that has been fenced with what is to be stored in its place, and returns that length. */
  replaceBlock?(length: number): number;
}

/** Writes sorted records to the end of some stores, as runs. packages/core/kernel/runs/run.ts does the work on the bytes. */
export class RunWriter {
  readonly #kernel: Kernel;
  readonly #stores: readonly Store[];
  readonly #compressor: Compressor | undefined;
  readonly #checkpoint: () => void;
  readonly #batchSize: number;
  readonly #batch: Region;
  readonly #fences: Region;
  readonly #lastKey: Region;
  // The run that is being written.
  #count = 0;
  #ends: number[] = [];
  #largest = 0;

  constructor(kernel: Kernel, stores: readonly StoreHandle[], settings: RunSettings) {
    this.#kernel = kernel;
    this.#stores = stores.map((handle) => new Store(handle));
    this.#compressor = settings.compressor;
    this.#checkpoint = settings.checkpoint;
    this.#batchSize = Math.min(settings.blockSize * BLOCKS_IN_BATCH, LARGEST_BATCH);
    this.#batch = new Region(kernel);
    this.#fences = new Region(kernel);
    this.#lastKey = new Region(kernel);
  }

  write({ largestBlock, count, fill, fence, replaceBlock }: BlockProducer): Run {
    const { call } = this.#kernel;
    const starts = this.#stores.map(({ length }) => length);
    this.#open(largestBlock, count);
    const fenceBlocks: Uint8Array[] = [];
    for (let length = fill(); length > 0; length = fill()) {
      if (fence() >= FENCE_BLOCK) fenceBlocks.push(this.#takeFences());
      this.#largest = Math.max(this.#largest, length);
      this.#seal(replaceBlock?.(length) ?? length);
    }
    const records = this.#endExtent(0);
    // Fences are needed until the last record is merged. A count of zero sends them to the store that is freed last.
    this.#count = 0;
    for (const block of [...fenceBlocks, this.#takeFences()].filter(({ length }) => length > 0)) {
      this.#kernel.bytes.set(block, call.blockBody());
      this.#seal(block.length);
    }
    const fences = this.#endExtent(records.end);
    const stores = this.#stores.map(({ handle }) => handle);
    return {
      stores,
      starts,
      ends: this.#ends,
      records,
      fences,
      count: call.outputCount(),
      payloadBytes: call.outputPayloadBytes(),
    };
  }

  #open(largestBlock: number, count: number): void {
    this.#count = count;
    this.#ends = this.#stores.map(() => 0);
    const longestKey = Math.min(largestBlock, LONGEST_FENCE);
    const fenceRoom = FENCE_BLOCK + RECORD_HEADER + longestKey + FENCE_PAYLOAD;
    this.#kernel.call.openRun(
      this.#batch.ensure(this.#batchSize + BLOCK_HEADER + Math.max(largestBlock, fenceRoom)),
      this.#fences.ensure(fenceRoom),
      this.#lastKey.ensure(longestKey),
    );
  }

  #takeFences(): Uint8Array {
    return new Uint8Array(this.#kernel.view(this.#fences.start, this.#kernel.call.takeFences()));
  }

  #seal(length: number): void {
    this.#largest = Math.max(this.#largest, length);
    if (this.#kernel.call.sealBlock(this.#compress(length), length) >= this.#batchSize) this.#flush();
  }

  /** Compresses the block in its place if that makes it smaller, and returns its length. */
  #compress(length: number): number {
    if (!this.#compressor) return length;
    const body = this.#kernel.view(this.#kernel.call.blockBody(), length);
    const compressed = checkBytes('What compress returns', this.#compressor.compress(body));
    const stored = Math.min(compressed.length, length);
    if (stored < length) body.set(compressed);
    freeResult(this.#compressor, compressed);
    return stored;
  }

  #flush(): void {
    this.#checkpoint();
    const batch = this.#kernel.view(this.#batch.start, this.#kernel.call.takeBatch());
    if (batch.length === 0) return;
    const piece = this.#nextPiece();
    const store = this.#stores[piece] as Store;
    store.write(batch, store.length);
    this.#ends.fill((this.#ends[piece] as number) + batch.length, piece);
  }

  /** Memory is filled first. After that, each store takes an equal share of the records. */
  #nextPiece(): number {
    const { length, handle } = this.#stores[0] as Store;
    if (length < handle.head.length) return 0;
    const done = this.#kernel.call.outputCount();
    return Math.ceil((done / Math.max(done, this.#count)) * this.#stores.length) - 1;
  }

  #endExtent(start: number): Extent {
    this.#flush();
    const extent = { start, end: this.#ends.at(-1) as number, largest: this.#largest };
    this.#largest = 0;
    return extent;
  }
}
