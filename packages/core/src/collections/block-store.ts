import { asBuffer } from '../base/bytes.js';
import { checkBlock, openBlock } from '../blocks/block.js';
import type { Compressor } from '../blocks/compression.js';
import { readAt, readAtAsync, writeAt, writeAtAsync } from '../io/file.js';
import { HeldFiles, type SharedFile, whileOpen } from '../io/shared-file.js';
import { createSpillFile } from '../io/spill-file.js';

/** A finished block, in a form that can be sent to another thread. It is in memory until it is in a file. */
export interface StoredBlock {
  /** The index of its first value. */
  first: number;
  readonly count: number;
  /** The size of its values as they were encoded, and of the whole block as it is stored. */
  readonly encodedSize: number;
  readonly size: number;
  bytes: Uint8Array | undefined;
  file: SharedFile | undefined;
  position: number;
}

const IN_MEMORY = { name: 'memory' };

/** Keeps the bytes of a list's blocks: in memory at first, and then in spill files that are only appended to. */
export class BlockStore {
  readonly files = new HeldFiles();
  memoryBytes = 0;
  readonly #tmpDir: string;
  readonly #compressor: Compressor | undefined;
  readonly #inMemory = new Set<StoredBlock>();
  #file: SharedFile | undefined;
  #fileLength = 0;

  constructor(tmpDir: string, compressor: Compressor | undefined) {
    this.#tmpDir = tmpDir;
    this.#compressor = compressor;
  }

  add(block: StoredBlock): void {
    if (!block.bytes) return;
    this.#inMemory.add(block);
    this.memoryBytes += block.size;
  }

  remove(block: StoredBlock): void {
    if (this.#inMemory.delete(block)) this.memoryBytes -= block.size;
    block.bytes = undefined;
  }

  /** Writes no more to `file`, so that it can be released once its blocks have been removed. */
  retire(file: SharedFile): void {
    if (file === this.#file) this.#file = undefined;
  }

  /** A block that cannot be written stays in memory. */
  spill(): void {
    for (const block of this.#inMemory) {
      writeAt(this.#placeOf(block), block.bytes as Uint8Array, block.position);
      this.remove(block);
    }
  }

  /** A block has its place before it is written, so a `spill` meanwhile only writes the same bytes again. */
  async spillAsync(): Promise<void> {
    for (const block of this.#inMemory) {
      const file = this.#placeOf(block);
      await whileOpen(file, () => writeAtAsync(file, block.bytes as Uint8Array, block.position));
      this.remove(block);
    }
  }

  /** The whole block, which has not been checked. */
  load({ bytes, file, size, position }: StoredBlock): Buffer {
    if (bytes) return asBuffer(bytes);
    const target = Buffer.allocUnsafe(size);
    return target.subarray(0, readAt(file as SharedFile, target, position));
  }

  async loadAsync(block: StoredBlock): Promise<Buffer> {
    if (block.bytes) return this.load(block);
    const target = Buffer.allocUnsafe(block.size);
    const file = block.file as SharedFile;
    return target.subarray(0, await whileOpen(file, () => readAtAsync(file, target, block.position)));
  }

  /** The whole block, for copying. */
  checked(block: StoredBlock): Buffer {
    const loaded = this.load(block);
    checkBlock(loaded, block.file ?? IN_MEMORY, block.position);
    return loaded;
  }

  /** Checks what was loaded, and returns its raw body. */
  open(block: StoredBlock, loaded: Buffer): Buffer {
    return openBlock(loaded, block.file ?? IN_MEMORY, block.position, this.#compressor);
  }

  close(): void {
    this.#inMemory.clear();
    this.memoryBytes = 0;
    this.files.releaseAll();
  }

  #placeOf(block: StoredBlock): SharedFile {
    if (block.file) return block.file;
    if (!this.#file) [this.#file, this.#fileLength] = [this.files.open(createSpillFile(this.#tmpDir)), 0];
    block.position = this.#fileLength;
    block.file = this.#file;
    this.#fileLength += block.size;
    return block.file;
  }
}
