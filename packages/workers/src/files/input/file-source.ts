import { setImmediate as nextTurn } from 'node:timers/promises';
import { KiB } from '#core/base';
import { type FileHandle, readExactly } from '#core/io';
import type { Chunk, Ending, Source, Stage, StagedBytes } from './source.js';

const PIECE = 256 * KiB;
const SEARCH_WINDOW = 32 * KiB;

/** A regular file. Threads read its chunks themselves, so only the bytes around a cut are read here. */
export class FileSource implements Source {
  readonly #file: FileHandle;
  #size: number;
  #position = 0;

  constructor(file: FileHandle, size: number) {
    this.#file = file;
    this.#size = size;
  }

  async peek(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(Math.min(length, this.#size - this.#position));
    readExactly(this.#file, bytes, this.#position);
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

  async stage(length: number): Promise<Stage> {
    const left = this.#size - this.#position;
    return {
      bytes: new FileHaystack(this.#file, this.#position),
      length: Math.min(length, left),
      isAll: length >= left,
    };
  }

  async ending(length: number): Promise<Ending | undefined> {
    const left = this.#size - this.#position;
    if (left >= length) return undefined;
    const drop = (count: number): void => {
      this.#size -= count;
    };
    return { bytes: new FileHaystack(this.#file, this.#position), length: left, drop };
  }

  take(length: number): Chunk {
    const content = { file: this.#file, start: this.#position, length };
    this.skip(length);
    return { content, release: () => {} };
  }
}

/** Reads a file backwards, one window at a time. */
class FileHaystack implements StagedBytes {
  readonly #file: FileHandle;
  readonly #origin: number;
  readonly #buffer = Buffer.allocUnsafe(SEARCH_WINDOW);
  #start = 0;
  #end = 0;

  constructor(file: FileHandle, origin: number) {
    this.#file = file;
    this.#origin = origin;
  }

  at(index: number): number | undefined {
    this.#reach(index);
    return this.#buffer[index - this.#start];
  }

  lastIndexOf(byte: number, from: number): number {
    for (let index = from; index >= 0; index = this.#start - 1) {
      this.#reach(index);
      const found = this.#buffer.lastIndexOf(byte, index - this.#start);
      if (found >= 0) return this.#start + found;
    }
    return -1;
  }

  subarray(start: number, end: number): Buffer {
    const bytes = Buffer.allocUnsafe(end - start);
    readExactly(this.#file, bytes, this.#origin + start);
    return bytes;
  }

  #reach(index: number): void {
    if (index >= this.#start && index < this.#end) return;
    this.#end = index + 1;
    this.#start = Math.max(0, this.#end - SEARCH_WINDOW);
    readExactly(this.#file, this.#buffer.subarray(0, this.#end - this.#start), this.#origin + this.#start);
  }
}
