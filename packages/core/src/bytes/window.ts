import { SpillwayError } from '../base/errors.js';
import type { OpenByteSource } from './byte-source.js';

/** The part of a source that is in a buffer, and a place in it. */
export class Window {
  readonly source: OpenByteSource;
  bytes: Buffer;
  /** The unread bytes are those from `at` to before `end`. */
  at = 0;
  end = 0;
  /** Changes whenever the content does. */
  version = 0;
  readonly #usualSize: number;
  /** The position of the buffer's first byte in the source. */
  #start = 0;

  constructor(source: OpenByteSource, size: number) {
    this.source = source;
    this.#usualSize = size;
    this.bytes = Buffer.allocUnsafe(size);
  }

  get position(): number {
    return this.#start + this.at;
  }

  get unread(): number {
    return this.end - this.at;
  }

  /** Reads on, and keeps the unread bytes, for which the buffer grows if it must. Returns false at the end. */
  more(): boolean {
    const { bytes, unread } = this;
    if (this.end === bytes.length) {
      const size = unread * 2 > bytes.length ? bytes.length * 2 : Math.max(this.#usualSize, unread * 2);
      if (size !== bytes.length) this.bytes = Buffer.allocUnsafeSlow(size);
      bytes.copy(this.bytes, 0, this.at, this.end);
      this.#restart(this.position, unread);
    }
    const count = this.source.read(this.bytes.subarray(this.end), this.#start + this.end);
    this.end += count;
    this.version++;
    return count > 0;
  }

  /** Fills `target`, unless the source ends first. What is larger than the buffer does not pass through it. */
  read(target: Uint8Array): number {
    let done = 0;
    for (let count = -1; count !== 0 && done < target.length; done += count) {
      if (this.unread === 0 && target.length - done >= this.#usualSize) {
        count = this.source.read(target.subarray(done), this.position);
        this.#restart(this.position + count, 0);
      } else {
        count = this.unread > 0 || this.more() ? this.bytes.copy(target, done, this.at, this.end) : 0;
        this.at += count;
      }
    }
    return done;
  }

  /** A pipe is read up to the position, or to its end if that comes first. */
  seek(position: number): void {
    const isPipe = !this.source.length;
    if (isPipe && position < this.#start) {
      const message = `Cannot go back to byte ${position} of ${this.source.name}: it is a pipe. Copy it into a SwapBuffer first.`;
      throw new SpillwayError('SPILLWAY_IO', message);
    }
    for (let isOpen = isPipe; isOpen && position > this.#start + this.end; isOpen = this.more())
      this.at = this.end;
    const offset = position - this.#start;
    if (isPipe || (offset >= 0 && offset <= this.end)) this.at = Math.min(offset, this.end);
    else this.#restart(position, 0);
  }

  /** A pipe's unread bytes cannot be read again, so they stay. */
  drop(): void {
    if (this.source.length) this.#restart(this.position, 0);
  }

  #restart(position: number, length: number): void {
    this.#start = position;
    this.at = 0;
    this.end = length;
    this.version++;
  }
}
