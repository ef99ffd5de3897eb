import { Decoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { tolerate } from '../../io/file.js';
import { BlockIndex } from './block-index.js';
import { BlockReader, type LastRead } from './block-reader.js';
import { BlockStore, type ListBlock } from './block-store.js';
import type { CollectionStorage } from './options.js';
import { BLOCK_SIZE, decodeValues, type EncodedBlock, LARGE_BLOCK, OpenBlock } from './value-block.js';

/** Where the bytes of a collection are. */
export interface CollectionStats {
  /** The size of its values as they are encoded, before compression. */
  readonly bytes: number;
  /** What it holds in memory. */
  readonly memoryBytes: number;
  /** What it holds on disk, in spill files or in the file that it was opened from. */
  readonly spilledBytes: number;
}

/**
 * A list of encoded values in blocks, on which SwapVec and SwapQueue are built. Once the list has spilled, each block
 * goes to disk as soon as it is full.
 */
export class ValueList<T> {
  readonly storage: CollectionStorage<T>;
  readonly shapes: Shapes;
  readonly blockStore: BlockStore;
  readonly reader: BlockReader<T>;
  readonly tail: OpenBlock<T>;
  /** Changes when an index comes to hold another value. */
  version = 0;
  readonly #index = new BlockIndex();
  readonly #maxItems: number;
  readonly #decoder: Decoder<T>;
  /** The block that `set` changed last. Its new values are stored once another block is changed. */
  #edited: ListBlock | undefined;
  #edits: OpenBlock<T> | undefined;
  /** The total weight of the values in memory, which `maxItems` limits. */
  #weight = 0;
  #isSpilling = false;

  constructor(storage: CollectionStorage<T>, maxItems = Infinity, shapes = new Shapes()) {
    this.storage = storage;
    this.shapes = shapes;
    this.blockStore = new BlockStore(storage.tmpDir, storage.compressor);
    this.tail = this.#newBlock();
    this.#maxItems = maxItems;
    this.#decoder = new Decoder(storage.codec, shapes);
    this.reader = new BlockReader(this.blockStore, this.#decoder);
  }

  /** The index of the first value, which only `dropBlock` raises, and the one after the last. */
  get start(): number {
    return this.#index.start;
  }

  get end(): number {
    return this.#index.end + this.tail.count;
  }

  get stats(): CollectionStats {
    const { memoryBytes, spilledBytes } = this.blockStore;
    const open = this.tail.size + (this.#edits?.size ?? 0);
    const bytes = this.#index.encodedBytes - (this.#edited?.encodedSize ?? 0) + open;
    return { bytes, memoryBytes: memoryBytes + open, spilledBytes };
  }

  /** Blocks that hold the `leading` values and then all of the list's, as they are now. */
  snapshot(leading: readonly T[] = []): ListBlock[] {
    const blocks = this.#index.blocks.map((block) =>
      block === this.#edited ? this.#seal(this.#edits as OpenBlock<T>) : block,
    );
    return [this.#seal(this.#newBlock(leading)), ...blocks, this.#seal(this.tail)].filter(
      ({ count }) => count > 0,
    );
  }

  copies(values: readonly T[]): T[] {
    return this.#decoder.readAll(this.#newBlock(values).bytes);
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

  /** If it fails, the list is as it was. */
  set(index: number, value: T): void {
    this.#storeLargeBlocks();
    const block = this.#index.blockOf(index);
    const open = block ? this.#edit(block) : this.tail;
    open.replace(index - (block?.first ?? this.#index.end), value, this.#decoder);
    this.version++;
    // The value has been set. If the disk fails now, the next call reports it.
    tolerate(() => this.#storeLargeBlocks());
  }

  pop(): T | undefined {
    if (this.tail.count === 0) this.#reopenLastBlock();
    if (this.tail.count === 0) return undefined;
    this.version++;
    this.#weight = Math.max(0, this.#weight - 1);
    return this.tail.pop(this.#decoder);
  }

  flush(): void {
    this.#isSpilling = true;
    this.#storeEdits();
    if (this.tail.count > 0) this.#finishTail(true);
    else this.blockStore.spill();
  }

  /** Adds a block that was made elsewhere, while the tail is empty. */
  append(block: ListBlock): void {
    this.#splice(this.#index.blocks.length, 0, [block], false);
  }

  prepend(values: readonly T[]): void {
    const block = this.#seal(this.#newBlock(values));
    this.#weight += block.count;
    this.#splice(0, 0, [block], this.#passesBudget(block.size));
    this.version++;
  }

  /** Removes the first block or, if there is none, the tail. Returns the encoded size of its values. */
  dropBlock(): number {
    const block = this.#index.shift();
    const size = block?.encodedSize ?? this.tail.size;
    if (block) {
      this.blockStore.remove(block);
      this.#isSpilling &&= this.#index.blocks.length > 0;
    } else {
      this.#index.end = this.end;
      this.tail.clear();
    }
    return size;
  }

  /** Returns values from the index `from` on: up to `to`, but none past the block that `from` is in. */
  read(from: number, to = Infinity, last?: LastRead): T[] {
    const block = this.#index.blockOf(from);
    const first = block?.first ?? this.#index.end;
    const end = Math.min(to - first, (block ?? this.tail).count);
    if (block && block !== this.#edited) return this.reader.read(block, from - first, end, last);
    return decodeValues(block ? this.#valuesOf(block) : this.tail, from - first, end, this.#decoder);
  }

  /** Loads the block of an index off the event loop, so that `read` finds it ready. */
  async fetch(index: number, last: LastRead): Promise<void> {
    const block = this.#index.blockOf(index);
    if (block) await this.reader.fetch(block, last);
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

  #newBlock(values: readonly T[] = []): OpenBlock<T> {
    const open = new OpenBlock(this.storage.codec, this.shapes);
    for (const value of values) open.add(value);
    return open;
  }

  #seal(open: OpenBlock<T>): ListBlock {
    const bytes = open.sealed(this.storage.compressor);
    return { first: 0, count: open.count, encodedSize: open.size, size: bytes.length, bytes };
  }

  #finishTail(writesNow: boolean): void {
    this.#splice(this.#index.blocks.length, 0, [this.#seal(this.tail)], writesNow);
    this.tail.clear();
    if (this.#isSpilling) this.#weight = 0;
  }

  #reopenLastBlock(): void {
    const block = this.#index.blocks.at(-1);
    if (!block) return;
    this.tail.load(this.#valuesOf(block), block.count);
    this.#splice(this.#index.blocks.length - 1, 1, [], false);
  }

  #edit(block: ListBlock): OpenBlock<T> {
    this.#edits ??= this.#newBlock();
    if (block === this.#edited) return this.#edits;
    this.#storeEdits();
    this.#edits.load(this.#valuesOf(block), block.count);
    this.#edited = block;
    return this.#edits;
  }

  #storeEdits(): void {
    const [block, edits] = [this.#edited, this.#edits];
    if (!block || !edits) return;
    const parts: ListBlock[] = [];
    const part = edits.size > LARGE_BLOCK ? this.#newBlock() : undefined;
    if (part) edits.split(part, this.#decoder, () => parts.push(this.#seal(part)));
    else parts.push(this.#seal(edits));
    const writesNow = this.#passesBudget(edits.size - (block.bytes?.length ?? 0)) || this.#isSpilling;
    this.#splice(this.#index.placeOf(block.first), 1, parts, writesNow);
  }

  #storeLargeBlocks(): void {
    if ((this.#edits?.size ?? 0) > LARGE_BLOCK) this.#storeEdits();
    if (this.tail.count > 0 && (this.#passesBudget(0) || this.tail.size >= BLOCK_SIZE))
      this.#finishTail(this.#isSpilling);
  }

  /** Puts blocks in the place of `count` others. If they cannot be written, the list is as it was. */
  #splice(place: number, count: number, added: readonly ListBlock[], writesNow: boolean): void {
    this.blockStore.add(added, writesNow);
    for (const block of this.#index.splice(place, count, added)) {
      this.blockStore.remove(block);
      if (block !== this.#edited) continue;
      this.#edited = undefined;
      this.#edits?.clear();
    }
  }

  #valuesOf(block: ListBlock): EncodedBlock {
    return block === this.#edited ? (this.#edits as OpenBlock<T>) : this.reader.load(block);
  }
}
