// The bytes of a queue, first to last:
//
//   head (in memory) | rest of the frozen file | working file | tail (in memory)
//
// Only the frozen file, at the queue's own path, counts after a crash. It is never written in place: it is read,
// replaced atomically, or emptied once all of it has been dequeued. So it starts and ends where the caller froze or
// trimmed the queue, and never where a buffer happened to be full.

import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { SpillwayError } from '../base/errors.js';
import { KiB } from '../base/options.js';
import { attempt, discardFile, type FileHandle, openFile, writeAt } from '../io/file.js';
import { fileSystem } from '../io/file-system.js';
import { QueueFile } from './queue-file.js';

/** Less waste in the working file than this is not worth a rewrite. */
const LEAST_WASTE = 64 * KiB;
/** Most file systems allow no more bytes in a name. */
const LONGEST_NAME = 255;

/** The middle of a byte queue, which is on disk. */
export class QueueStorage {
  /** The path as it was given, for messages. */
  readonly name: string;
  readonly #frozen: QueueFile;
  readonly #working: QueueFile;
  /** How many of the frozen file's last bytes the caller has yet to dequeue. Some may be in the head already. */
  #pending: number;

  constructor(name: string, creates: boolean) {
    // Opening a FIFO only to write would wait for a reader.
    if (creates) discardFile(openFile(name, 'a+'));
    const path = attempt('open', { name }, () => realpathSync.native(name));
    const stats = attempt('open', { name }, () => fileSystem.stat(path));
    if (!stats.isFile())
      throw new SpillwayError('SPILLWAY_INPUT', `${name} is not a file. A ByteQueue needs one.`);
    if (creates && stats.size > 0) {
      const message = `${name} is not empty. Resume it with ByteQueue.open, or delete it first.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    this.name = name;
    this.#pending = stats.size;
    this.#frozen = new QueueFile(name, path, stats.size);
    const workingPath = workingPathOf(path);
    this.#working = new QueueFile(workingPath, workingPath, undefined);
    // A working file that a crash has left lacks the head and tail that were in memory.
    this.#working.delete();
  }

  get length(): number {
    return this.#frozen.length + this.#working.length;
  }

  /** If it fails, nothing was added. */
  append(pieces: readonly Uint8Array[]): void {
    this.#working.append(pieces);
  }

  read(target: Uint8Array, offset: number): void {
    const inFrozen = Math.max(0, Math.min(target.length, this.#frozen.length - offset));
    this.#frozen.read(target.subarray(0, inFrozen), offset);
    this.#working.read(target.subarray(inFrozen), offset + inFrozen - this.#frozen.length);
  }

  /** Skips the first bytes, which have been dequeued or moved to the head. */
  drop(count: number): void {
    const inFrozen = Math.min(count, this.#frozen.length);
    this.#frozen.drop(inFrozen);
    this.#working.drop(count - inFrozen);
  }

  /** Counts bytes that the caller has dequeued, from the disk or from memory. */
  acknowledge(count: number): void {
    if (this.#pending > 0) this.#pending = Math.max(0, this.#pending - count);
  }

  /** Gives disk space back, if the working file has `ratio` times as much waste as content. */
  reclaim(ratio: number): void {
    const working = this.#working;
    if (this.#pending === 0 && this.#frozen.size > 0) this.#emptyFrozen();
    if (working.waste >= LEAST_WASTE && working.waste >= working.length * ratio) working.compact();
  }

  /** Removes every dequeued byte from both files. */
  trim(): void {
    const [frozen, working] = [this.#frozen, this.#working];
    if (this.#pending > 0) frozen.keepLast(this.#pending, { sync: true });
    else this.#emptyFrozen();
    working.compact();
    working.keepLast(working.length, { sync: false });
  }

  /**
   * Replaces the frozen file by the whole queue. `onStored` is called once it holds `head` and `tail`, which may be
   * so even if this throws.
   */
  freeze(head: Buffer, tail: Buffer, onStored: () => void): void {
    const [frozen, working] = [this.#frozen, this.#working];
    const size = head.length + this.length + tail.length;
    const write = (file: FileHandle): void => {
      writeAt(file, head, 0);
      frozen.copyTo(file, head.length);
      working.copyTo(file, head.length + frozen.length);
      writeAt(file, tail, size - tail.length);
    };
    frozen.replace(write, { sync: true }, () => {
      frozen.reset(0, size);
      working.drop(working.length);
      this.#pending = size;
      onStored();
    });
    working.delete();
  }

  suspend(): void {
    this.#frozen.suspend();
    this.#working.suspend();
  }

  delete(): void {
    try {
      this.#working.delete();
    } finally {
      this.#frozen.delete();
    }
  }

  #emptyFrozen(): void {
    this.#frozen.compact();
    this.#frozen.suspend();
  }
}

/** The name is fixed, so that the next queue on the path finds the file that a crash has left. */
function workingPathOf(path: string): string {
  const nameFor = (stem: string): string => `.${stem}.spillway-work`;
  const stem = basename(path);
  const fits = Buffer.byteLength(nameFor(stem)) <= LONGEST_NAME;
  return join(dirname(path), nameFor(fits ? stem : createHash('sha256').update(stem).digest('hex')));
}
