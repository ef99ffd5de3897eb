import { constants } from 'node:buffer';
import { readWanted } from '../base/bytes.js';
import { Closable } from '../base/closable.js';
import { closedError, SpillwayError } from '../base/errors.js';
import { checkCount, checkNames, checkSize, GiB, KiB, type Size } from '../base/options.js';
import { type ByteSource, openSource } from './byte-source.js';
import { type LineEnd, Lines } from './lines.js';
import { Window } from './window.js';

/** The options of a {@link ByteReader}, an `AsyncByteReader` and a {@link SegmentedReader}. */
export interface ByteReaderOptions {
  /** The size of the buffer. Default: 64 KiB. */
  memory?: Size | undefined;
  /** What ends a line. The longest that matches is taken. Default: all three. */
  lineEnds?: readonly LineEnd[] | undefined;
  /** How lines are decoded. Default: `'utf8'`, in which bytes that are not UTF-8 are an error. */
  encoding?: 'utf8' | 'latin1' | undefined;
}

export function bufferSizeOf(options: ByteReaderOptions): number {
  checkNames('A reader', options, ['memory', 'lineEnds', 'encoding']);
  return checkSize('memory', options.memory ?? 64 * KiB, 1, GiB);
}

/** Reads bytes and lines through a buffer. A file is read from its start, and a descriptor's own position stays. */
export class ByteReader extends Closable {
  #openWindow: Window | undefined;
  readonly #lines: Lines;

  constructor(source: ByteSource, options: ByteReaderOptions = {}) {
    super('ByteReader');
    const size = bufferSizeOf(options);
    this.#openWindow = new Window(openSource(source), size);
    try {
      this.#lines = new Lines(this.#openWindow, options.lineEnds, options.encoding);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** The length of the source as it is now. A pipe has none, and throws. */
  get length(): number {
    const { name, length } = this.#window.source;
    if (!length)
      throw new SpillwayError('SPILLWAY_IO', `${name} is a pipe, and has no length. Read it to its end.`);
    return length();
  }

  /** Setting it makes no system call. A pipe is read to get ahead, and goes back only within the buffer. */
  get position(): number {
    return this.#window.position;
  }

  set position(position: number) {
    this.#window.seek(checkCount('position', position));
  }

  /** Returns the next `length` bytes, or fills `target` and returns the count. Fewer bytes come only at the end. */
  read(length: number): Buffer;
  read(target: Uint8Array): number;
  read(wanted: Uint8Array | number): Buffer | number {
    const window = this.#window;
    const { source, position } = window;
    const isLarge = typeof wanted === 'number' && wanted > window.bytes.length;
    const available = (): number =>
      isLarge && source.length ? source.length(position + wanted) - position : constants.MAX_LENGTH;
    return readWanted(wanted, available, (target) => window.read(target));
  }

  /** Returns undefined at the end. */
  readByte(): number | undefined {
    const window = this.#window;
    return window.unread > 0 || window.more() ? window.bytes[window.at++] : undefined;
  }

  /**
   * Returns the next line without its end, or undefined at the end of the source. With a `target`, it copies the line's
   * bytes there and returns their count. If they fill `target`, the next call gives the rest of the line, which may be
   * 0 bytes.
   */
  readLine(): string | undefined;
  readLine(target: Uint8Array): number | undefined;
  readLine(target?: Uint8Array): string | number | undefined {
    if (!this.#openWindow) throw closedError('ByteReader');
    return target === undefined ? this.#lines.nextText() : this.#lines.nextBytes(target);
  }

  /** Passes over `count` bytes, on a pipe too, and returns how many there were. */
  skip(count: number): number {
    const { position, unread, source } = this.#window;
    const wanted = position + checkCount('The count', count);
    const end = count > unread && source.length ? source.length(wanted) : wanted;
    this.#window.seek(Math.max(position, Math.min(wanted, end)));
    return this.position - position;
  }

  /** Forgets what has been read ahead, so that a change to the source is seen. The position stays. */
  dropBuffer(): void {
    this.#window.drop();
  }

  /** Closes a file that it opened itself. Any later use but `close` is an error. */
  close(): void {
    this.#openWindow?.source.close?.();
    this.#openWindow = undefined;
  }

  get #window(): Window {
    if (!this.#openWindow) throw closedError('ByteReader');
    return this.#openWindow;
  }
}
