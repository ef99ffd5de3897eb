import { ByteWriter } from '../base/byte-writer.js';
import { KiB } from '../base/options.js';
import { readAt, truncateFile, writeAt } from './file.js';
import { HeldFiles, type SharedFile } from './shared-file.js';
import { createSpillFile, describeSpillFile } from './spill-file.js';

const WRITE_SIZE = 64 * KiB;

/** Bytes that are only appended to, on one thread. The first stay in memory, and the rest go to a spill file. */
export class ByteLog {
  readonly name: string;
  readonly #headSize: number;
  readonly #tmpDir: string;
  readonly #head = new ByteWriter(0);
  /** Gathers small writes. It follows what is in the file. */
  readonly #tail = new ByteWriter(WRITE_SIZE);
  readonly #files = new HeldFiles();
  #file: SharedFile | undefined;
  #inFile = 0;

  constructor(headSize: number, tmpDir: string) {
    this.name = describeSpillFile(tmpDir).name;
    this.#headSize = headSize;
    this.#tmpDir = tmpDir;
  }

  get length(): number {
    return this.#head.length + this.spilledBytes;
  }

  /** What is past the head, the last of which may not have reached the file yet. */
  get spilledBytes(): number {
    return this.#inFile + this.#tail.length;
  }

  /** If it fails, the log is as it was. */
  append(bytes: Uint8Array): void {
    const inHead = Math.min(bytes.length, this.#headSize - this.#head.length);
    if (inHead < bytes.length) this.#spill(bytes.subarray(inHead));
    if (inHead > 0) this.#head.raw(bytes.subarray(0, inHead));
  }

  /** Fills `target`, unless the log ends first. Returns the number of bytes read. */
  read(target: Uint8Array, position: number): number {
    let done = position < this.#head.length ? this.#head.content.copy(target, 0, position) : 0;
    const inFile = (): number => position + done - this.#head.length;
    if (done < target.length && this.#file && inFile() < this.#inFile) {
      done += readAt(this.#file, target.subarray(done, done + this.#inFile - inFile()), inFile());
    }
    const inTail = inFile() - this.#inFile;
    return inTail >= 0 && inTail < this.#tail.length
      ? done + this.#tail.content.copy(target, done, inTail)
      : done;
  }

  /** The first bytes, as a view that is valid until the next change. */
  get head(): Buffer {
    return this.#head.content;
  }

  /** Keeps the first `length` bytes, and gives back the disk space of the rest. */
  truncate(length: number): void {
    const spilled = Math.max(0, length - this.#head.length);
    if (this.#file && spilled < this.#inFile) {
      truncateFile(this.#file, spilled);
      this.#inFile = spilled;
    }
    this.#tail.length = spilled - this.#inFile;
    this.#head.length = length - spilled;
  }

  close(): void {
    this.#files.releaseAll();
    this.#file = undefined;
    this.#inFile = 0;
    this.#head.clear();
    this.#tail.clear();
  }

  #spill(bytes: Uint8Array): void {
    this.#file ??= this.#files.open(createSpillFile(this.#tmpDir));
    if (this.#tail.length + bytes.length <= WRITE_SIZE) {
      this.#tail.raw(bytes);
      return;
    }
    writeAt(this.#file, this.#tail.content, this.#inFile);
    writeAt(this.#file, bytes, this.spilledBytes);
    this.#inFile = this.spilledBytes + bytes.length;
    this.#tail.clear();
  }
}
