import type { Extent } from '../blocks/extent.js';
import type { Store } from '../blocks/store.js';
import { checkBytes } from '../io/bytes.js';
import { type Kernel, Region } from '../kernel/kernel.js';
import { BLOCK_HEADER, FENCE_PAYLOAD, LONGEST_FENCE, RECORD_HEADER } from '../kernel/protocol.js';
import { KiB } from '../options.js';
import type { Run, RunSettings } from './run.js';

/** Small, because the planner holds a block of fences for every run. */
const FENCE_BLOCK = 4 * KiB;
/** Small enough to be written while it is still in the processor's cache. */
const LARGEST_BATCH = 384 * KiB;
const BLOCKS_IN_BATCH = 8;

/** The kernel's functions that put out sorted records, one block at a time. */
export interface BlockProducer {
  /** No block is larger. */
  readonly largestBlock: number;
  /** Fills the output block, and returns its length, which is zero at the end. */
  fill(): number;
  fence(): number;
}

/** Writes sorted records to the end of a store, as runs. kernel/run.ts does the work on the bytes. */
export class RunWriter {
  readonly #kernel: Kernel;
  readonly #store: Store;
  readonly #settings: RunSettings;
  readonly #batchSize: number;
  readonly #batch: Region;
  readonly #fences: Region;
  readonly #lastKey: Region;
  #largest = 0;

  constructor(kernel: Kernel, store: Store, settings: RunSettings) {
    this.#kernel = kernel;
    this.#store = store;
    this.#settings = settings;
    this.#batchSize = Math.min(settings.blockSize * BLOCKS_IN_BATCH, LARGEST_BATCH);
    this.#batch = new Region(kernel);
    this.#fences = new Region(kernel);
    this.#lastKey = new Region(kernel);
  }

  write({ largestBlock, fill, fence }: BlockProducer): Run {
    const { call } = this.#kernel;
    const start = this.#open(largestBlock);
    const fenceBlocks: Uint8Array[] = [];
    for (let length = fill(); length > 0; length = fill()) {
      if (fence() >= FENCE_BLOCK) fenceBlocks.push(this.#takeFences());
      this.#seal(length);
    }
    const records = this.#endExtent(start);
    for (const block of [...fenceBlocks, this.#takeFences()].filter(({ length }) => length > 0)) {
      this.#kernel.bytes.set(block, call.blockBody());
      this.#seal(block.length);
    }
    const fences = this.#endExtent(records.end);
    const [count, payloadBytes] = [call.outputCount(), call.outputPayloadBytes()];
    return { store: this.#store.handle, records, fences, count, payloadBytes };
  }

  /** Returns where the run starts. */
  #open(largestBlock: number): number {
    const longestKey = Math.min(largestBlock, LONGEST_FENCE);
    const fenceRoom = FENCE_BLOCK + RECORD_HEADER + longestKey + FENCE_PAYLOAD;
    this.#kernel.call.openRun(
      this.#store.length,
      this.#batch.ensure(this.#batchSize + BLOCK_HEADER + Math.max(largestBlock, fenceRoom)),
      this.#fences.ensure(fenceRoom),
      this.#lastKey.ensure(longestKey),
    );
    return this.#store.length;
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
    const { compressor } = this.#settings;
    if (!compressor) return length;
    const body = this.#kernel.view(this.#kernel.call.blockBody(), length);
    const compressed = checkBytes('What compress returns', compressor.compress(body));
    if (compressed.length < length) body.set(compressed);
    return Math.min(compressed.length, length);
  }

  #flush(): void {
    this.#settings.checkpoint();
    this.#store.write(
      this.#kernel.view(this.#batch.start, this.#kernel.call.takeBatch()),
      this.#store.length,
    );
  }

  #endExtent(start: number): Extent {
    this.#flush();
    const extent = { start, end: this.#store.length, largest: this.#largest };
    this.#largest = 0;
    return extent;
  }
}
