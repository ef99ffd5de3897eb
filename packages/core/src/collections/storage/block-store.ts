import { asBuffer } from '../../base/bytes.js';
import { checkBlock, openBlock } from '../../blocks/block.js';
import type { Compressor } from '../../blocks/compression.js';
import { HeldFiles, retain, type SharedFile } from '../../io/shared-file.js';
import { type FileSpan, readSpans, readSpansAsync } from '../../io/spans.js';
import { SpillArea } from '../../io/spill-area.js';
import { reclaimSpillSpace } from '../../io/spill-folder.js';

/** A finished block. It is in memory until it is on disk. */
export interface ListBlock {
  /** The index of its first value. */
  first: number;
  readonly count: number;
  /** The size of its values as they were encoded, and of the whole block as it is stored. */
  readonly encodedSize: number;
  readonly size: number;
  bytes?: Uint8Array | undefined;
  /** Its position in the list's own spill area, or where it lies in a saved file or another list's area. */
  place?: number | readonly FileSpan[] | undefined;
}

const IN_MEMORY = { name: 'memory' };

const spansOf = ({ place }: ListBlock): readonly FileSpan[] => (typeof place === 'object' ? place : []);

/** The files that blocks lie in, other than those of their list's own spill area. */
export function filesOf(blocks: readonly ListBlock[]): Set<SharedFile> {
  return new Set(blocks.flatMap(spansOf).map(({ file }) => file));
}

/** Keeps the bytes of a list's blocks: in memory at first, and then in a spill area. */
export class BlockStore {
  /** A saved file, or the leases of another list's area. */
  readonly files = new HeldFiles();
  memoryBytes = 0;
  readonly #area: SpillArea;
  readonly #compressor: Compressor | undefined;
  readonly #inMemory = new Set<ListBlock>();
  /** The size of the blocks that lie in `files`. */
  #bytesInFiles = 0;

  constructor(tmpDir: string, compressor: Compressor | undefined) {
    this.#area = new SpillArea(tmpDir);
    this.#compressor = compressor;
  }

  get spilledBytes(): number {
    return this.#area.diskBytes + this.#bytesInFiles;
  }

  /** With `writesNow`, all blocks go to disk. If that fails, these are not added. */
  add(blocks: readonly ListBlock[], writesNow: boolean): void {
    for (const block of blocks) {
      if (block.bytes) this.#inMemory.add(block);
      if (block.bytes) this.memoryBytes += block.size;
      else this.#bytesInFiles += block.size;
    }
    try {
      if (writesNow) this.spill();
    } catch (error) {
      for (const block of blocks) this.remove(block);
      throw error;
    }
  }

  /** Frees a block's memory and disk. */
  remove(block: ListBlock): void {
    this.#dropBytes(block);
    if (typeof block.place === 'number') this.#area.free(block.place, block.size);
    else if (block.place) {
      this.#bytesInFiles -= block.size;
      if (this.#bytesInFiles === 0) this.#releaseFiles();
    }
  }

  /** A block that cannot be written stays in memory. */
  spill(): void {
    for (const block of this.#inMemory) {
      this.#area.write(block.bytes as Uint8Array, this.#placeOf(block));
      this.#dropBytes(block);
    }
  }

  /** A block has its place before it is written, so a `spill` meanwhile only writes the same bytes again. */
  async spillAsync(): Promise<void> {
    for (const block of this.#inMemory) {
      await this.#area.writeAsync(block.bytes as Uint8Array, this.#placeOf(block));
      this.#dropBytes(block);
    }
  }

  /** The whole block, which has not been checked. */
  load(block: ListBlock): Buffer {
    const { bytes, place, size } = block;
    if (bytes) return asBuffer(bytes);
    const target = Buffer.allocUnsafe(size);
    const length =
      typeof place === 'number' ? this.#area.read(target, place) : readSpans(spansOf(block), target);
    return target.subarray(0, length);
  }

  async loadAsync(block: ListBlock): Promise<Buffer> {
    const { bytes, place, size } = block;
    if (bytes) return asBuffer(bytes);
    const target = Buffer.allocUnsafe(size);
    const reading =
      typeof place === 'number'
        ? this.#area.readAsync(target, place)
        : readSpansAsync(spansOf(block), target);
    return target.subarray(0, await reading);
  }

  /** The whole block, for copying. */
  checked(block: ListBlock): Buffer {
    const loaded = this.load(block);
    checkBlock(loaded, this.sourceOf(block), positionOf(block));
    return loaded;
  }

  /** Checks what was loaded, and returns its raw body. */
  open(block: ListBlock, loaded: Buffer): Buffer {
    return openBlock(loaded, this.sourceOf(block), positionOf(block), this.#compressor);
  }

  /** What a message names as the place of a block. */
  sourceOf(block: ListBlock): { name: string } {
    return block.bytes ? IN_MEMORY : (spansOf(block)[0]?.file ?? this.#area);
  }

  /** Returns copies that can be sent to another thread. Each of their files has to be released once. */
  lend(blocks: readonly ListBlock[]): ListBlock[] {
    filesOf(blocks).forEach(retain);
    // A block that is still in memory may have a place already, which is not the copy's to write to.
    const copies = blocks.map((block) => ({ ...block, place: block.bytes ? undefined : block.place }));
    const own = copies.filter(({ place }) => typeof place === 'number');
    const spans = this.#area.lend(own.map(({ place, size }) => ({ position: place as number, size })));
    for (const [index, block] of own.entries()) block.place = spans[index];
    return copies;
  }

  close(): void {
    this.#inMemory.clear();
    this.memoryBytes = 0;
    this.#area.close();
    this.#releaseFiles();
  }

  #placeOf(block: ListBlock): number {
    block.place ??= this.#area.reserve(block.size);
    return block.place as number;
  }

  #dropBytes(block: ListBlock): void {
    if (this.#inMemory.delete(block)) this.memoryBytes -= block.size;
    block.bytes = undefined;
  }

  #releaseFiles(): void {
    this.files.releaseAll();
    reclaimSpillSpace();
  }
}

function positionOf({ place = 0 }: ListBlock): number {
  return typeof place === 'number' ? place : (place[0] as FileSpan).position;
}
