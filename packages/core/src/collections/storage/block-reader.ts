import type { Decoder } from '../../codec/codec.js';
import { damaged, parsing } from '../file/saved-file.js';
import type { BlockStore, ListBlock } from './block-store.js';
import { decodeValues, type EncodedBlock, LARGE_BLOCK, parseValues } from './value-block.js';

/** The block that a loop loaded last. Loops that each keep their own do not evict each other's block. */
export interface LastRead {
  block?: ListBlock;
  values?: EncodedBlock;
}

/** Loads and decodes a list's finished blocks. It keeps the last one, unless that is large. */
export class BlockReader<T> {
  readonly #store: BlockStore;
  readonly #decoder: Decoder<T>;
  readonly #lastRead: LastRead = {};

  constructor(store: BlockStore, decoder: Decoder<T>) {
    this.#store = store;
    this.#decoder = decoder;
  }

  load(block: ListBlock, last = block.encodedSize > LARGE_BLOCK ? {} : this.#lastRead): EncodedBlock {
    return last.block === block
      ? (last.values as EncodedBlock)
      : this.#remember(last, block, this.#store.load(block));
  }

  /** Loads a block off the event loop, so that `read` finds it ready. */
  async fetch(block: ListBlock, last: LastRead): Promise<void> {
    if (last.block !== block) this.#remember(last, block, await this.#store.loadAsync(block));
  }

  /** `from` and `to` count from the block's first value. */
  read(block: ListBlock, from: number, to: number, last?: LastRead): T[] {
    const values = this.load(block, last);
    const decode = (): T[] => decodeValues(values, from, to, this.#decoder);
    const source = this.#store.sourceOf(block);
    // What a user's codec throws is passed on, and not taken for damage.
    const found = block.bytes || this.#decoder.hasOwnCodec ? decode() : parsing(source, decode);
    if (found.length < to - from) throw damaged(source, 'a block has too few values');
    return found;
  }

  /** Gives each value of a block together with its place in the block's bytes. */
  readEncoded(block: ListBlock, visit: (value: T, bytes: Buffer, start: number, end: number) => void): void {
    const { bytes } = this.load(block);
    let start = 0;
    this.#decoder.readEach(bytes, (value, end) => {
      visit(value, bytes, start, end);
      start = end;
    });
  }

  #remember(last: LastRead, block: ListBlock, loaded: Buffer): EncodedBlock {
    last.values = parseValues(this.#store.open(block, loaded), block.count);
    last.block = block;
    return last.values;
  }
}
