import { realpathSync } from 'node:fs';
import { SpillwayError } from '../errors.js';
import {
  attempt,
  discardFile,
  type FileHandle,
  openFile,
  readExactly,
  statFile,
  truncateFile,
  writeAt,
} from '../io/file.js';
import { fileSystem } from '../io/file-system.js';
import { HeldFiles, type SharedFile } from '../io/shared-file.js';
import { MiB } from '../options.js';

const COPY_SIZE = MiB;

/** The middle of a byte queue: a range of a named file, which is opened whenever it is needed. */
export class QueueFile {
  /** As it was given, for messages, and as it stays when the working directory changes. */
  readonly name: string;
  readonly path: string;
  readonly #held = new HeldFiles();
  #handle: SharedFile | undefined;
  #start = 0;
  #end: number;
  /** The size of the file, which a write that failed may have taken past `#end`. */
  #size: number;

  constructor(name: string, creates: boolean) {
    if (creates) discardFile(openFile(name, 'a'));
    this.name = name;
    this.path = attempt('open', { name }, () => realpathSync(name));
    const stats = attempt('open', { name }, () => fileSystem.stat(this.path));
    if (!stats.isFile())
      throw new SpillwayError('SPILLWAY_INPUT', `${name} is not a file. A ByteQueue needs one.`);
    if (creates && stats.size > 0) {
      const message = `${name} is not empty. Resume it with ByteQueue.open, or delete it first.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    this.#end = this.#size = stats.size;
  }

  get length(): number {
    return this.#end - this.#start;
  }

  /** The bytes of the file that have been dequeued. */
  get waste(): number {
    return this.#start;
  }

  /** If it fails, nothing was added. */
  append(pieces: readonly Uint8Array[]): void {
    let end = this.#end;
    for (const piece of pieces) {
      this.#size = Math.max(this.#size, end + piece.length);
      writeAt(this.#file, piece, end);
      end += piece.length;
    }
    this.#end = end;
  }

  read(target: Uint8Array, offset: number): void {
    if (target.length > 0) readExactly(this.#file, target, this.#start + offset);
  }

  drop(count: number): void {
    this.#start += count;
  }

  /** Writes the content to a position of any file. */
  copyTo(file: FileHandle, position: number): void {
    const piece = Buffer.allocUnsafeSlow(Math.min(this.length, COPY_SIZE));
    for (let done = 0; done < this.length; done += piece.length) {
      const part = piece.subarray(0, this.length - done);
      this.read(part, done);
      writeAt(file, part, position + done);
    }
  }

  /** Moves the content to the start, but only if it fits into the waste: then a failure loses nothing. */
  compact(): void {
    const { length } = this;
    if (this.#start >= length) {
      if (length > 0) this.copyTo(this.#file, 0);
      [this.#start, this.#end] = [0, length];
    }
    if (this.#size > this.#end) truncateFile(this.#file, this.#end);
    this.#size = this.#end;
  }

  /** Another file that has taken this one's place. */
  replaceWith(length: number): void {
    this.suspend();
    [this.#start, this.#end, this.#size] = [0, length, length];
  }

  suspend(): void {
    this.#held.releaseAll();
    this.#handle = undefined;
  }

  get #file(): FileHandle {
    if (this.#handle) return this.#handle;
    const { name } = this;
    const handle = this.#held.open({
      name,
      fd: attempt('open', { name }, () => fileSystem.open(this.path, 'r+')),
    });
    this.#handle = handle;
    if (statFile(handle).size >= this.#end) return handle;
    this.suspend();
    throw new SpillwayError(
      'SPILLWAY_CORRUPT',
      `${name} has been shortened by another program. Give each queue a file of its own.`,
    );
  }
}
