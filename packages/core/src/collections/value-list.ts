import { KiB } from '../base/options.js';
import { Decoder } from '../codec/codec.js';
import { Shapes } from '../codec/shapes.js';
import { BlockStore, type StoredBlock } from './block-store.js';
import type { Storage } from './options.js';
import { damaged, parsing } from './saved/saved-file.js';
import { around, type EncodedValues, OpenBlock, parseValues } from './value-block.js';

/** Where the bytes of a collection are. */
export interface CollectionStats {
  /** The size of its values as they are encoded, before compression. */
  readonly bytes: number;
  /** What it holds in memory. */
  readonly memoryBytes: number;
  /** What it holds on disk, in spill files or in the file that it was opened from. */
  readonly spilledBytes: number;
}

/** The block that a reader loaded last. Readers that each keep their own do not evict each other's block. */
export interface LastRead {
  block?: StoredBlock;
  values?: EncodedValues;
}

const BLOCK_SIZE = 64 * KiB;

/**
 * A list of encoded values in blocks, on which SwapVec and SwapQueue are built. Once the list has spilled, each block
 * goes to disk as soon as it is full.
 */
export class ValueList<T> {
  readonly storage: Storage<T>;
  readonly shapes: Shapes;
  readonly blockStore: BlockStore;
  readonly blocks: StoredBlock[] = [];
  readonly tail: OpenBlock<T>;
  /** Changes when values move to other indices. */
  version = 0;
  readonly #maxItems: number;
  readonly #decoder: Decoder<T>;
  /** The index of the tail's first value. */
  #tailFirst = 0;
  #encodedBytes = 0;
  #storedBytes = 0;
  /** The total weight of the values in memory, which `maxItems` limits. */
  #weight = 0;
  #isSpilling = false;
  readonly #lastRead: LastRead = {};

  constructor(storage: Storage<T>, maxItems = Infinity, shapes = new Shapes()) {
    this.storage = storage;
    this.shapes = shapes;
    this.blockStore = new BlockStore(storage.tmpDir, storage.compressor);
    this.tail = this.newBlock();
    this.#maxItems = maxItems;
    this.#decoder = new Decoder(storage.codec, shapes);
  }

  /** The index of the first value, which only `dropBlock` raises, and the one after the last. */
  get start(): number {
    return this.blocks[0]?.first ?? this.#tailFirst;
  }

  get end(): number {
    return this.#tailFirst + this.tail.count;
  }

  get stats(): CollectionStats {
    const { memoryBytes } = this.blockStore;
    return {
      bytes: this.#encodedBytes + this.tail.size,
      memoryBytes: memoryBytes + this.tail.size,
      spilledBytes: this.#storedBytes - memoryBytes,
    };
  }

  newBlock(): OpenBlock<T> {
    return new OpenBlock(BLOCK_SIZE, this.storage.codec, this.shapes);
  }

  /** If it fails, the list is as it was. */
  push(value: T, weight = 1): void {
    if (!this.#add(value, weight)) return;
    try {
      this.#finishTail(this.#isSpilling);
    } catch (error) {
      this.tail.undo();
      this.#weight -= weight;
      throw error;
    }
  }

  /** Like `push`, but leaves writing to the promise that it may return. */
  pushAsync(value: T): Promise<void> | undefined {
    if (!this.#add(value, 1)) return undefined;
    this.#finishTail(false);
    return this.#isSpilling ? this.blockStore.spillAsync() : undefined;
  }

  flush(): void {
    this.#isSpilling = true;
    if (this.tail.count > 0) this.#finishTail(true);
    else this.blockStore.spill();
  }

  /** Adds a block that was made elsewhere, while the tail is empty. */
  append(block: StoredBlock): void {
    block.first = this.#tailFirst;
    this.#tailFirst += block.count;
    this.blocks.push(block);
    this.blockStore.add(block);
    this.#count(block, 1);
  }

  prepend(values: readonly T[]): void {
    const open = this.newBlock();
    for (const value of values) open.add(value);
    const block = this.seal(open);
    this.#weight += block.count;
    this.#store(block, this.#passesBudget(block.size));
    for (const later of this.blocks) later.first += block.count;
    this.#tailFirst += block.count;
    this.blocks.unshift(block);
    this.#count(block, 1);
    this.version++;
  }

  /** Removes the first block or, if there is none, the tail. Disk that has been read is freed file by file. */
  dropBlock(): void {
    const block = this.blocks.shift();
    if (!block) {
      this.#tailFirst = this.end;
      this.tail.clear();
      return;
    }
    this.blockStore.remove(block);
    this.#count(block, -1);
    this.#isSpilling &&= this.blocks.length > 0;
    if (block.file) this.blockStore.retire(block.file);
    if (block.file && block.file !== this.blocks[0]?.file) this.blockStore.files.release(block.file);
  }

  seal(open: OpenBlock<T>): StoredBlock {
    const bytes = open.sealed(this.storage.compressor);
    return {
      first: 0,
      count: open.count,
      encodedSize: open.size,
      size: bytes.length,
      bytes,
      file: undefined,
      position: 0,
    };
  }

  /** Returns values from the index `from` on: up to `to`, but none past the block that `from` is in. */
  read(from: number, to = Infinity, last = this.#lastRead): T[] {
    const block = this.#blockAt(from);
    if (!block)
      return this.#decode(this.tail, from - this.#tailFirst, Math.min(to, this.end) - this.#tailFirst);
    if (last.block !== block) this.#remember(last, block, this.blockStore.load(block));
    const end = Math.min(to - block.first, block.count);
    const decode = (): T[] => this.#decode(last.values as EncodedValues, from - block.first, end);
    const found = block.file && !this.storage.codec ? parsing(block.file, decode) : decode();
    if (found.length < end - (from - block.first))
      throw damaged(block.file ?? { name: 'memory' }, 'a block has too few values');
    return found;
  }

  /** Gives each value of a block together with its place in the block's bytes. */
  readEncoded(
    block: StoredBlock,
    visit: (value: T, bytes: Buffer, start: number, end: number) => void,
  ): void {
    const { bytes } = this.#remember(this.#lastRead, block, this.blockStore.load(block));
    let start = 0;
    this.#decoder.readEach(bytes, (value, end) => {
      visit(value, bytes, start, end);
      start = end;
    });
  }

  /** Loads the block of an index off the event loop, so that `read` finds it ready. */
  async fetch(index: number, last: LastRead): Promise<void> {
    const block = this.#blockAt(index);
    if (block && last.block !== block) this.#remember(last, block, await this.blockStore.loadAsync(block));
  }

  /** Returns true if the tail has to be finished. */
  #add(value: T, weight: number): boolean {
    this.tail.add(value);
    this.#weight += weight;
    return this.#passesBudget(0) || this.tail.size >= BLOCK_SIZE;
  }

  #passesBudget(extra: number): boolean {
    const passes =
      this.blockStore.memoryBytes + this.tail.size + extra > this.storage.memory ||
      this.#weight > this.#maxItems;
    if (passes) this.#isSpilling = true;
    return passes;
  }

  #finishTail(writesNow: boolean): void {
    const block = this.seal(this.tail);
    this.#store(block, writesNow);
    block.first = this.#tailFirst;
    this.#tailFirst += block.count;
    this.blocks.push(block);
    this.#count(block, 1);
    this.tail.clear();
    if (this.#isSpilling) this.#weight = 0;
  }

  #store(block: StoredBlock, writesNow: boolean): void {
    this.blockStore.add(block);
    try {
      if (writesNow) this.blockStore.spill();
    } catch (error) {
      this.blockStore.remove(block);
      throw error;
    }
  }

  #count(block: StoredBlock, sign: number): void {
    this.#encodedBytes += sign * block.encodedSize;
    this.#storedBytes += sign * block.size;
  }

  #blockAt(index: number): StoredBlock | undefined {
    if (index >= this.#tailFirst) return undefined;
    let low = 0;
    for (let high = this.blocks.length; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if ((this.blocks[middle] as StoredBlock).first <= index) low = middle;
      else high = middle;
    }
    return this.blocks[low];
  }

  #remember(last: LastRead, block: StoredBlock, loaded: Buffer): EncodedValues {
    last.values = parseValues(this.blockStore.open(block, loaded), block.count);
    last.block = block;
    return last.values;
  }

  #decode(values: EncodedValues, from: number, to: number): T[] {
    if (from >= to) return [];
    const { bytes, before } = around(values, from, to);
    const decoded = this.#decoder.readAll(bytes);
    return decoded.length === to - from ? decoded : decoded.slice(before, before + to - from);
  }
}
