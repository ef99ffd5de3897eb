import { tmpdir } from 'node:os';
import { Readable, Writable } from 'node:stream';
import { checkBytes, readWanted } from '../base/bytes.js';
import { Closable } from '../base/closable.js';
import { closedError, SpillwayError } from '../base/errors.js';
import {
  badOption,
  checkCount,
  checkIndex,
  checkNames,
  checkSize,
  checkType,
  GiB,
  KiB,
  type Size,
} from '../base/options.js';
import { INSPECT, type InspectArguments, printed } from '../base/printing.js';
import { CheckedLog } from './checked-log.js';

/** The options of a {@link SwapBuffer}. */
export interface SwapBufferOptions {
  /** How many of the first bytes stay in memory, as `head`. Default: 64 KiB. */
  memory?: Size | undefined;
  /** The folder to spill to. Default: `os.tmpdir()`. */
  tmpDir?: string | undefined;
}

const PIECE = 64 * KiB;

/** Bytes that are appended and read at any position. The first stay in memory, and the rest go to a spill file. */
export class SwapBuffer extends Closable {
  #openLog: CheckedLog | undefined;
  #position = 0;
  #mark = 0;
  #writables = 0;
  /** Set when a Writable was destroyed before it had finished, so that no stream takes the bytes as whole. */
  #failure: SpillwayError | undefined;
  /** Each Readable, with what makes it look for more. */
  readonly #readables = new Map<Readable, () => void>();

  constructor(options: SwapBufferOptions = {}) {
    super('SwapBuffer');
    checkNames('SwapBuffer', options, ['memory', 'tmpDir']);
    const { memory = 64 * KiB, tmpDir = tmpdir() } = options;
    this.#openLog = new CheckedLog(
      checkSize('memory', memory, 0, GiB),
      checkType('tmpDir', tmpDir, 'string'),
    );
  }

  get length(): number {
    return this.#log.length;
  }

  /** The bytes that are in memory, as a view that is valid until the buffer is changed. */
  get head(): Buffer {
    return this.#log.head;
  }

  /** Where a `read` without a position goes on. */
  get position(): number {
    return this.#log && this.#position;
  }

  set position(position: number) {
    this.#position = checkIndex('position', position, this.length);
  }

  /** Appends bytes, or text in an encoding, and returns the new length. If it throws, nothing was added. */
  write(bytes: Uint8Array | string, encoding: BufferEncoding = 'utf8'): number {
    if (!Buffer.isEncoding(encoding)) throw badOption('The encoding', 'one that Buffer knows', encoding);
    this.#log.append(
      typeof bytes === 'string' ? Buffer.from(bytes, encoding) : checkBytes('What is written', bytes),
    );
    this.#wakeReadables();
    return this.length;
  }

  /**
   * Returns the next `length` bytes, or fills `target` and returns the count. Fewer bytes come only at the end. With a
   * `position` it reads there, and leaves the buffer's own position alone.
   */
  read(length: number, position?: number): Buffer;
  read(target: Uint8Array, position?: number): number;
  read(wanted: Uint8Array | number, position?: number): Buffer | number {
    const from = checkCount('position', position ?? this.#position);
    const read = (target: Uint8Array): number => {
      const count = this.#log.read(target, from);
      if (position === undefined) this.#position += count;
      return count;
    };
    return readWanted(wanted, () => this.length - from, read);
  }

  /** Moves the position on by `count` bytes, and returns how many there were. */
  skip(count: number): number {
    const skipped = Math.min(checkCount('The count', count), this.length - this.#position);
    this.#position += skipped;
    return skipped;
  }

  /** Remembers the position, for `reset`. */
  mark(): void {
    this.#mark = this.position;
  }

  /** Goes back to the mark, or to the start if there is none. */
  reset(): void {
    this.position = this.#mark;
  }

  /**
   * Keeps the first `length` bytes, and frees the disk space of the rest. If any bytes are removed, open Readables
   * fail.
   */
  truncate(length: number): void {
    if (checkIndex('length', length, this.length) < this.length) {
      this.#log.truncate(length);
      this.#failReadables(
        new SpillwayError(
          'SPILLWAY_IO',
          'The SwapBuffer was cut short while it was read. Let its streams end first.',
        ),
      );
    }
    this.#position = Math.min(this.#position, length);
    this.#mark = Math.min(this.#mark, length);
    this.#failure = undefined;
  }

  /** Removes every byte. The memory is kept for the next use. */
  clear(): void {
    this.truncate(0);
  }

  /** A stream that appends. Until it has finished, Readables wait for more. Ending it leaves the buffer open. */
  writable(): Writable {
    if (this.#log) this.#writables++;
    const stream = new Writable({
      write: (bytes: Buffer, _, done) => {
        try {
          this.write(bytes);
        } catch (error) {
          return done(error as Error);
        }
        done();
      },
      destroy: (cause, done) => {
        if (!stream.writableFinished) {
          const message =
            'The SwapBuffer is not whole: its Writable was destroyed. Clear it, or take what there is with read().';
          this.#failure = new SpillwayError('SPILLWAY_IO', message, { cause });
        }
        this.#writables--;
        this.#wakeReadables();
        done(cause);
      },
    });
    return stream;
  }

  /** A stream of the bytes from `start` to before `end`. It ends when it has them all and no Writable is open. */
  readable(start = 0, end = Infinity): Readable {
    let position = this.#log && checkCount('start', start);
    if (end !== Infinity) checkCount('end', end, start);
    let isWanted = false;
    const supply = (): void => {
      if (!isWanted) return;
      try {
        if (this.#failure && position < end) throw this.#failure;
        const piece = this.read(Math.min(PIECE, end - position), position);
        if (piece.length === 0 && position < end && this.#writables > 0) return;
        position += piece.length;
        isWanted = false;
        stream.push(piece.length > 0 ? piece : null);
        if (piece.length === 0) this.#readables.delete(stream);
      } catch (error) {
        stream.destroy(error as Error);
      }
    };
    // A turn of the event loop between pieces keeps a fast consumer from starving a server.
    const read = (): void => {
      isWanted = true;
      setImmediate(supply);
    };
    const stream = new Readable({ read }).once('close', () => this.#readables.delete(stream));
    this.#readables.set(stream, () => void (isWanted && setImmediate(supply)));
    return stream;
  }

  /** Frees the memory and the spill file. Open Readables fail, and any later use but `close` is an error. */
  close(): void {
    this.#openLog?.close();
    this.#openLog = undefined;
    this.#failReadables(closedError('SwapBuffer'));
  }

  [INSPECT](...context: InspectArguments): string {
    return printed('SwapBuffer', context, (most) => ({
      length: this.length,
      position: this.position,
      first: this.read(most, 0),
    }));
  }

  get #log(): CheckedLog {
    if (!this.#openLog) throw closedError('SwapBuffer');
    return this.#openLog;
  }

  #wakeReadables(): void {
    for (const wake of this.#readables.values()) wake();
  }

  /** An error that nobody listens for would end the process, so a stream that was abandoned is only destroyed. */
  #failReadables(error: SpillwayError): void {
    for (const stream of this.#readables.keys()) {
      const isAbandoned = stream.listenerCount('error') + stream.listenerCount('data') === 0;
      stream.destroy(isAbandoned ? undefined : error);
    }
  }
}
