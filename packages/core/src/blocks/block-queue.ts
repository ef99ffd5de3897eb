import { NO_BYTES } from '../base/bytes.js';
import { readBlock, wholeBlock } from './block.js';
import type { Compressor } from './compression.js';
import { Store, type StoreHandle } from './store.js';

/** A {@link BlockQueue} in a form that can be sent to another thread. */
export interface BlockQueueHandle {
  readonly files: readonly [StoreHandle, StoreHandle];
  /** Shared memory. */
  readonly counts: BigInt64Array;
}

const PUSHED = 0;
const SHIFTED = 1;
/** The writer's last move: twice the number of blocks before it, plus the file that it moved to. */
const MOVE = 2;
const BYTES_PUSHED = 3;

/**
 * Blocks on disk, first in and first out, for one writing and one reading thread. They lie in two spill files. Once the
 * reader has entered the writer's file, the other one has been read to its end, so the writer empties that other file
 * and moves to it. The disk in use stays within twice the longest backlog, however long the queue lives.
 */
export class BlockQueue {
  readonly handle: BlockQueueHandle;
  readonly #files: readonly Store[];
  readonly #compressor: Compressor | undefined;
  #readFile = 0;
  #readPosition = 0;

  constructor(handle: BlockQueueHandle, compressor: Compressor | undefined) {
    this.handle = handle;
    this.#files = handle.files.map((file) => new Store(file));
    this.#compressor = compressor;
  }

  static create(tmpDir: string, compressor: Compressor | undefined): BlockQueue {
    const file = (): StoreHandle => Store.create(NO_BYTES, tmpDir).handle;
    return new BlockQueue(
      { files: [file(), file()], counts: new BigInt64Array(new SharedArrayBuffer(32)) },
      compressor,
    );
  }

  get pushed(): number {
    return this.#load(PUSHED);
  }

  get shifted(): number {
    return this.#load(SHIFTED);
  }

  /** The total size of all blocks ever pushed. */
  get bytesPushed(): number {
    return this.#load(BYTES_PUSHED);
  }

  /** The size of the two files. */
  get diskBytes(): number {
    return this.#files.reduce((total, { length }) => total + length, 0);
  }

  /** For the writer: frees the disk that has been read. */
  tidy(): void {
    const { pushed, shifted } = this;
    const move = this.#load(MOVE);
    const [blocksBefore, current] = [Math.floor(move / 2), move % 2];
    if (shifted >= blocksBefore) this.#file(1 - current).clear();
    if (shifted <= blocksBefore) return;
    this.#store(MOVE, pushed * 2 + 1 - current);
    if (shifted === pushed) this.#file(current).clear();
  }

  /** If it fails, the queue is as it was. */
  push(raw: Uint8Array): void {
    this.tidy();
    const file = this.#file(this.#load(MOVE) % 2);
    const block = wholeBlock(raw, this.#compressor);
    file.write(block, file.length);
    this.#store(BYTES_PUSHED, this.bytesPushed + block.length);
    this.#store(PUSHED, this.pushed + 1);
  }

  /** Reads the oldest block into `target`, and returns its length. There has to be one. */
  shift(target: Uint8Array): number {
    const move = this.#load(MOVE);
    if (this.shifted === Math.floor(move / 2)) [this.#readFile, this.#readPosition] = [move % 2, 0];
    const { length, next } = readBlock(
      this.#file(this.#readFile),
      this.#readPosition,
      target,
      this.#compressor,
    );
    this.#readPosition = next;
    this.#store(SHIFTED, this.shifted + 1);
    return length;
  }

  close(): void {
    for (const file of this.#files) file.close();
  }

  #file(index: number): Store {
    return this.#files[index] as Store;
  }

  #load(count: number): number {
    return Number(Atomics.load(this.handle.counts, count));
  }

  #store(count: number, value: number): void {
    Atomics.store(this.handle.counts, count, BigInt(value));
  }
}
