import { Closable } from '../base/closable.js';
import { closedError, SpillwayError } from '../base/errors.js';
import { badOption, checkCount } from '../base/options.js';
import { ByteReader, type ByteReaderOptions, bufferSizeOf } from './byte-reader.js';
import { type ByteSource, openSource, PreparedSource } from './byte-source.js';
import { Window } from './window.js';

/** A reader of one segment, with a length and a position of its own. It needs no `close`. */
export interface Segment extends ByteReader {
  /** The number of its block, and its own number in that block, both from 0. */
  readonly block: number;
  readonly index: number;
  /** Where it starts in the source. */
  readonly start: number;
}

/** Sees one source as blocks, each of which is cut into segments. A pipe works if they are read in order. */
export class SegmentedReader extends Closable implements Iterable<Segment> {
  #openWindow: Window | undefined;
  readonly #options: ByteReaderOptions;
  /** The offsets of the blocks that have segments left, by their number. */
  readonly #blocks = new Map<number, readonly number[]>();
  #added = 0;
  #end = 0;
  /** The block number and the index of the next segment. */
  #block = 0;
  #index = 0;

  constructor(source: ByteSource, options: ByteReaderOptions = {}) {
    super('SegmentedReader');
    const memory = bufferSizeOf(options);
    this.#options = { ...options, memory };
    this.#openWindow = new Window(openSource(source), memory);
  }

  /** Adds a block, at any time. `[10, 20, 50]` has the segments from 10 to 20 and from 20 to 50. */
  addBlock(offsets: Iterable<number>): void {
    const list: number[] = this.#window && Symbol.iterator in Object(offsets) ? [...offsets] : [];
    if (list.length < 2) throw badOption('A block', 'a list of two offsets or more', offsets);
    let last = this.#end;
    for (const [index, offset] of list.entries()) {
      const name = `Offset ${index} of block ${this.#added}`;
      if (checkCount(name, offset) < last)
        throw badOption(name, `at least ${last}, since offsets ascend, also from block to block`, offset);
      last = offset;
    }
    this.#end = last;
    this.#blocks.set(this.#added++, list);
  }

  /** Whether `nextSegment` would give a segment now. */
  hasNextSegment(): boolean {
    return this.#window && this.#blocks.has(this.#block);
  }

  /** Whether `nextBlock` would give a segment now. */
  hasNextBlock(): boolean {
    return this.#window && this.#blocks.has(this.#index > 0 ? this.#block + 1 : this.#block);
  }

  /** The next segment, which may be the first of the next block. Undefined if there is none, until one is added. */
  nextSegment(): Segment | undefined {
    const [block, index] = [this.#window && this.#block, this.#index];
    const offsets = this.#blocks.get(block);
    if (!offsets) return undefined;
    const [start, end] = offsets.slice(index, index + 2) as [number, number];
    const read = (target: Uint8Array, position: number): number =>
      this.#readExactly(target.subarray(0, Math.max(0, end - start - position)), start + position, end);
    const source = new PreparedSource({
      name: `segment ${index} of block ${block}`,
      length: () => end - start,
      read,
    });
    const memory = Math.min(this.#options.memory as number, end - start + 1);
    const reader = new ByteReader(source as never, { ...this.#options, memory });
    if (++this.#index === offsets.length - 1) this.#leaveBlock();
    return Object.assign(reader, { block, index, start });
  }

  /** Passes over the rest of the current block, and gives the first segment of the next. */
  nextBlock(): Segment | undefined {
    if (this.#index > 0) this.#leaveBlock();
    return this.nextSegment();
  }

  /** The segments that are left, with those of blocks that are added meanwhile. */
  *[Symbol.iterator](): IterableIterator<Segment> {
    for (let segment = this.nextSegment(); segment; segment = this.nextSegment()) yield segment;
  }

  /** Closes a file that it opened itself. Any later use but `close` is an error. */
  close(): void {
    this.#openWindow?.source.close?.();
    this.#openWindow = undefined;
  }

  get #window(): Window {
    if (!this.#openWindow) throw closedError('SegmentedReader');
    return this.#openWindow;
  }

  #leaveBlock(): void {
    this.#blocks.delete(this.#block++);
    this.#index = 0;
  }

  #readExactly(target: Uint8Array, position: number, end: number): number {
    const window = this.#window;
    if (target.length > 0) window.seek(position);
    if (window.read(target) === target.length) return target.length;
    const message = `A segment ends at byte ${end}, which is past the end of ${window.source.name}. Check the offsets, and that the source is whole.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }
}
