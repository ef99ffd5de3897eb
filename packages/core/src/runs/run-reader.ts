import { checkLengths, corrupt, inflate } from '../blocks/block.js';
import { type Compressor, freeResult } from '../blocks/compression.js';
import type { Extent } from '../blocks/extent.js';
import { Store } from '../blocks/store.js';
import type { Address } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import { BLOCK_HEADER } from '../kernel/protocol.js';
import { scanAgain } from './input-blocks.js';
import type { RunPart } from './run.js';

/** Hundreds of runs share a list of stores. Objects of their own for each would make V8's heap grow. */
const opened = new WeakMap<RunPart['stores'], readonly Store[]>();

function storesOf({ stores: handles }: RunPart): readonly Store[] {
  const stores = opened.get(handles) ?? handles.map((handle) => new Store(handle));
  opened.set(handles, stores);
  return stores;
}

/** Reads the blocks of one run into a region of the kernel, one at a time. */
export class RunReader {
  readonly extent: Extent;
  /** Where the records of a block are put. */
  readonly records: Address;
  /** The position of the block after the one that was read last. */
  next = 0;
  readonly #kernel: Kernel;
  readonly #run: RunPart;
  readonly #stores: readonly Store[];
  readonly #compressor: Compressor | undefined;
  /** The stored length of the block that was read last. */
  #stored = 0;

  constructor(kernel: Kernel, run: RunPart, compressor: Compressor | undefined) {
    this.extent = run.records;
    this.records = kernel.allocate(BLOCK_HEADER + run.records.largest) + BLOCK_HEADER;
    this.#kernel = kernel;
    this.#run = run;
    this.#stores = storesOf(run);
    this.#compressor = compressor;
  }

  /** Returns the length of the block's records. */
  read(position: number): number {
    const { starts, ends } = this.#run;
    let piece = 0;
    while ((ends[piece] as number) <= position) piece++;
    const place = (starts[piece] as number) + position - (piece > 0 ? (ends[piece - 1] as number) : 0);
    const length = this.#readBlock(this.#stores[piece] as Store, place, (ends[piece] as number) - position);
    this.next = position + BLOCK_HEADER + this.#stored;
    const { source } = this.#run.records;
    return source ? scanAgain(this.#kernel, this.records, source) : length;
  }

  #readBlock(store: Store, position: number, most: number): number {
    const { extent, records } = this;
    const kernel = this.#kernel;
    const header = records - BLOCK_HEADER;
    // A block is seldom much longer than the one before it, so most take one read, header and all.
    const expected = Math.min(this.#stored + (this.#stored >> 4), extent.largest);
    const wanted = Math.min(BLOCK_HEADER + expected, most);
    const got = store.read(kernel.view(header, wanted), position) - BLOCK_HEADER;
    if (got < 0) throw corrupt(store, position, 'it is cut short');

    const stored = kernel.bytes.readUInt32LE(header + 4);
    const length = kernel.bytes.readUInt32LE(header + 8);
    checkLengths(stored, length, extent.largest, store, position);
    const rest = stored - got;
    if (rest > 0 && store.read(kernel.view(records + got, rest), position + BLOCK_HEADER + got) < rest)
      throw corrupt(store, position, 'it is cut short');
    if (!kernel.call.isIntact(header)) throw corrupt(store, position, 'its checksum does not match');
    if (stored < length) {
      const raw = inflate(kernel.view(records, stored), length, store, position, this.#compressor);
      kernel.bytes.set(raw, records);
      freeResult(this.#compressor, raw);
    }

    this.#stored = stored;
    return length;
  }
}
