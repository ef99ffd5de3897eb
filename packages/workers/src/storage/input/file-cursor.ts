import { setImmediate as nextTurn } from 'node:timers/promises';
import { KiB } from '#core/base';
import { type InputFile, readUnchanged } from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import { ByteIndex } from './byte-index.js';
import type { ByteCursor, CutBytes, Ending, StagedBytes, StagedInput } from './cursor.js';

const PIECE = 256 * KiB;
const SEARCH_WINDOW = 32 * KiB;

/** A regular file. Threads read its splits themselves, so only the bytes around a cut are read here. */
export class FileCursor implements ByteCursor {
  readonly #file: InputFile;
  readonly #operation: Operation;
  #index: ByteIndex | undefined;
  #size: number;
  #position = 0;

  constructor(file: InputFile, size: number, operation: Operation) {
    this.#operation = operation;
    this.#file = file;
    this.#size = size;
  }

  async peek(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(Math.min(length, this.#size - this.#position));
    readUnchanged(this.#file, bytes, this.#position);
    return bytes;
  }

  skip(length: number): void {
    this.#position += length;
  }

  async *pieces(): AsyncGenerator<Uint8Array> {
    while (this.#position < this.#size) {
      const piece = await this.peek(PIECE);
      this.skip(piece.length);
      yield piece;
      await nextTurn();
    }
  }

  async stage(length: number): Promise<StagedInput> {
    const left = this.#size - this.#position;
    return {
      bytes: this.#haystack(),
      length: Math.min(length, left),
      isAll: length >= left,
    };
  }

  async prepareSearch(byte: number, length: number): Promise<void> {
    const end = this.#position + length;
    if (!this.#index) {
      if (length <= SEARCH_WINDOW || !this.#operation.executor.sharesFile?.(this.#file)) return;
      const lastWindow = this.#haystack().subarray(length - SEARCH_WINDOW, length);
      if (lastWindow.includes(byte)) return;
      this.#index = new ByteIndex(this.#operation, this.#file, this.#size, byte);
    }
    await this.#index.cover(this.#position, end);
  }

  async ending(length: number): Promise<Ending | undefined> {
    const left = this.#size - this.#position;
    if (left >= length) return undefined;
    const drop = (count: number): void => {
      this.#size -= count;
    };
    return { bytes: this.#haystack(), length: left, drop };
  }

  take(length: number): CutBytes {
    const content = { file: this.#file, start: this.#position, length };
    this.skip(length);
    return { content, release: () => {} };
  }

  #haystack(): FileHaystack {
    return new FileHaystack(this.#file, this.#position, () => this.#index);
  }
}

/** Reads a file backwards, one window at a time. */
class FileHaystack implements StagedBytes {
  readonly #file: InputFile;
  readonly #origin: number;
  readonly #known: () => ByteIndex | undefined;
  #buffer = Buffer.alloc(0);
  #start = 0;
  #end = 0;

  constructor(file: InputFile, origin: number, known: () => ByteIndex | undefined) {
    this.#known = known;
    this.#file = file;
    this.#origin = origin;
  }

  at(index: number): number | undefined {
    this.#reach(index);
    return this.#buffer[index - this.#start];
  }

  lastIndexOf(byte: number, from: number): number {
    const [known, origin] = [this.#known(), this.#origin];
    const candidate = (index: number): number =>
      known?.byte === byte ? known.lastCandidate(origin + index, origin) - origin : index;
    for (let index = candidate(from); index >= 0; index = candidate(this.#start - 1)) {
      this.#reach(index);
      const found = this.#buffer.lastIndexOf(byte, index - this.#start);
      if (found >= 0) return this.#start + found;
    }
    return -1;
  }

  subarray(start: number, end: number): Buffer {
    const bytes = Buffer.allocUnsafe(end - start);
    this.read(bytes, start);
    return bytes;
  }

  read(target: Uint8Array, start: number): void {
    readUnchanged(this.#file, target, this.#origin + start);
  }

  #reach(index: number): void {
    if (index >= this.#start && index < this.#end) return;
    this.#end = index + 1;
    this.#start = Math.max(0, this.#end - SEARCH_WINDOW);
    if (this.#buffer.length < this.#end - this.#start)
      this.#buffer = Buffer.allocUnsafe(this.#end - this.#start);
    readUnchanged(this.#file, this.#buffer.subarray(0, this.#end - this.#start), this.#origin + this.#start);
  }
}
