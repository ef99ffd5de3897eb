import { codeOf, SpillwayError } from '../base/errors.js';
import { MiB } from '../base/options.js';
import { AtomicFile } from '../io/atomic-file.js';
import {
  attempt,
  type FileHandle,
  fileError,
  readExactly,
  statFile,
  truncateFile,
  writeAt,
} from '../io/file.js';
import { fileSystem } from '../io/file-system.js';
import { HeldFiles, type SharedFile } from '../io/shared-file.js';

const COPY_SIZE = MiB;

/** Queued bytes in a range of a named file, which is opened whenever it is needed. */
export class QueueFile {
  /** For messages. */
  readonly name: string;
  /** Absolute, and free of links. */
  readonly path: string;
  readonly #held = new HeldFiles();
  #handle: SharedFile | undefined;
  #exists: boolean;
  #start = 0;
  #end: number;
  #size: number;

  /** Without a `size`, the file is created when it is first written to. */
  constructor(name: string, path: string, size: number | undefined) {
    this.name = name;
    this.path = path;
    this.#exists = size !== undefined;
    this.#end = this.#size = size ?? 0;
  }

  /** The size of the file, which a write that failed may have taken past the end of the range. */
  get size(): number {
    return this.#size;
  }

  get length(): number {
    return this.#end - this.#start;
  }

  /** The bytes of the file before the range. */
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

  /** Writes the last `length` bytes, by default the content, to a position of any file. */
  copyTo(file: FileHandle, position: number, length = this.length): void {
    const piece = Buffer.allocUnsafeSlow(Math.min(length, COPY_SIZE));
    for (let done = 0; done < length; done += piece.length) {
      const part = piece.subarray(0, length - done);
      readExactly(this.#file, part, this.#end - length + done);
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

  /** Atomically shortens the file to its last `size` bytes, which have to include the content. */
  keepLast(size: number, options: { sync: boolean }): void {
    if (size === this.#end) return;
    const write = (file: FileHandle): void => this.copyTo(file, 0, size);
    this.replace(write, options, () => this.reset(size - this.length, size));
  }

  /** Atomically replaces the file by what `write` writes. If it was replaced, calls `onReplaced`, even on an error. */
  replace(write: (file: FileHandle) => void, options: { sync: boolean }, onReplaced: () => void): void {
    const replacement = new AtomicFile(this.path);
    try {
      write(replacement.handle);
      const { ino } = statFile(replacement.handle);
      // Windows does not replace a file that is open.
      this.suspend();
      try {
        replacement.publish(options);
      } catch (error) {
        // Syncing the folder can fail after the rename.
        if (attempt('examine', this, () => fileSystem.stat(this.path)).ino === ino) onReplaced();
        throw error;
      }
      onReplaced();
    } finally {
      replacement.discard();
    }
  }

  /** Sets the range, in a new file of `size` bytes. */
  reset(start: number, size: number): void {
    [this.#start, this.#end, this.#size] = [start, size, size];
  }

  delete(): void {
    this.suspend();
    try {
      fileSystem.unlink(this.path);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw fileError('delete', this, error);
    }
    this.#exists = false;
    this.reset(0, 0);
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
      fd: attempt('open', { name }, () => fileSystem.open(this.path, this.#exists ? 'r+' : 'wx+', 0o600)),
    });
    this.#handle = handle;
    this.#exists = true;
    if (statFile(handle).size >= this.#end) return handle;
    this.suspend();
    throw new SpillwayError(
      'SPILLWAY_CORRUPT',
      `${name} has been shortened by another program. Give each queue a file of its own.`,
    );
  }
}
