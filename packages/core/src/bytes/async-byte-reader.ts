import { constants } from 'node:buffer';
import { Readable } from 'node:stream';
import { asBuffer, checkBytes, NO_BYTES } from '../base/bytes.js';
import { Closable } from '../base/closable.js';
import { closedError } from '../base/errors.js';
import { badOption, checkCount } from '../base/options.js';
import { type ByteStream, isByteStream } from '../base/source.js';
import { ByteReader, type ByteReaderOptions, bufferSizeOf } from './byte-reader.js';
import { checkLineTarget, Lines } from './lines.js';
import { checkStreamPiece } from './stream-piece.js';
import { Window } from './window.js';

/** Reads bytes and lines from a stream, as a {@link ByteReader} does from a file. Calls are served in their order. */
export class AsyncByteReader extends Closable implements AsyncDisposable {
  readonly #stream: ByteStream;
  readonly #pieces: AsyncIterator<Uint8Array>;
  readonly #window: Window;
  readonly #lines: Lines;
  /** What is left of the stream's latest piece. */
  #piece = NO_BYTES;
  #lastCall: Promise<unknown> = Promise.resolve();
  /** An iterator that has failed says that it has ended, so the failure is kept for later calls. */
  #failure: { reason: unknown } | undefined;
  #stopWaiting: ((reason: unknown) => void) | undefined;
  #isClosed = false;

  constructor(stream: ByteStream, options: ByteReaderOptions = {}) {
    super('AsyncByteReader');
    if (!isByteStream(stream))
      throw badOption(
        'The source',
        'a stream or an async iterable of bytes (ByteReader takes a path or a Buffer)',
        stream,
      );
    const read = (target: Uint8Array): number => {
      const count = asBuffer(this.#piece).copy(target);
      this.#piece = this.#piece.subarray(count);
      return count;
    };
    this.#window = new Window({ name: 'the stream', length: undefined, read }, bufferSizeOf(options));
    this.#lines = new Lines(this.#window, options.lineEnds, options.encoding);
    this.#stream = stream;
    this.#pieces = stream[Symbol.asyncIterator]();
    // An error waits in a stream until it is read, and must not be taken for an unhandled one meanwhile.
    if (stream instanceof Readable) stream.on('error', () => {});
  }

  /** How many bytes have been read or skipped. */
  get position(): number {
    this.#checkOpen();
    return this.#window.position;
  }

  /** Returns the next `length` bytes, or fills `target` and returns the count. Fewer bytes come only at the end. */
  read(length: number): Promise<Buffer>;
  read(target: Uint8Array): Promise<number>;
  read(wanted: Uint8Array | number): Promise<Buffer | number> {
    return this.#inTurn(async () => {
      if (typeof wanted !== 'number')
        return this.#consume(checkBytes('The target', wanted).length, (part, done) => wanted.set(part, done));
      // The length may come from the stream itself, so memory is taken only for bytes that have arrived.
      const parts: Buffer[] = [];
      await this.#consume(checkCount('The length', wanted), (part) => parts.push(Buffer.from(part)));
      return parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
    });
  }

  /** Returns undefined at the end. */
  readByte(): Promise<number | undefined> {
    const window = this.#window;
    return this.#inTurn(async () =>
      window.unread > 0 || (await this.#more()) ? window.bytes[window.at++] : undefined,
    );
  }

  /** As {@link ByteReader.readLine}. After a CR it waits for the next byte, unless `lineEnds` leaves out CRLF. */
  readLine(): Promise<string | undefined>;
  readLine(target: Uint8Array): Promise<number | undefined>;
  readLine(target?: Uint8Array): Promise<string | number | undefined> {
    const lines = this.#lines;
    return this.#inTurn(async () => {
      const most = target === undefined ? constants.MAX_STRING_LENGTH : checkLineTarget(target).length;
      let length = lines.search(0, most, true);
      while (lines.needsMore) length = lines.search(length, most, await this.#more());
      return target ? lines.takeBytes(length, target) : lines.takeText(length);
    });
  }

  /** Passes over `count` bytes, and returns how many there were. */
  skip(count: number): Promise<number> {
    return this.#inTurn(() => this.#consume(checkCount('The count', count), () => {}));
  }

  /** Destroys the stream. A call that is waiting fails, as does any later use but `close`. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#stopWaiting?.(closedError('AsyncByteReader'));
    // An async generator that is waiting ends only when its wait does, so this is not awaited.
    (async () => this.#pieces.return?.())().catch(() => {});
    if (this.#stream instanceof Readable) this.#stream.destroy();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.close();
  }

  #checkOpen(): void {
    if (this.#isClosed) throw closedError('AsyncByteReader');
  }

  #inTurn<T>(call: () => Promise<T>): Promise<T> {
    const start = (): Promise<T> => {
      this.#checkOpen();
      return call();
    };
    const result = this.#lastCall.then(start, start);
    this.#lastCall = result;
    return result;
  }

  /** Shows the next `count` bytes to `visit`, a part at a time, and returns how many there were. */
  async #consume(count: number, visit: (part: Buffer, done: number) => void): Promise<number> {
    const window = this.#window;
    let done = 0;
    while (done < count && (window.unread > 0 || (await this.#more()))) {
      const length = Math.min(window.unread, count - done);
      visit(window.bytes.subarray(window.at, window.at + length), done);
      window.at += length;
      done += length;
    }
    return done;
  }

  /** Adds bytes to the window. Returns false at the end. */
  async #more(): Promise<boolean> {
    if (this.#failure) throw this.#failure.reason;
    try {
      while (this.#piece.length === 0) {
        this.#checkOpen();
        const next = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
          this.#stopWaiting = reject;
          Promise.resolve(this.#pieces.next()).then(resolve, reject);
        });
        if (next.done) break;
        this.#piece = checkStreamPiece(next.value);
      }
    } catch (reason) {
      this.#failure = { reason };
      throw reason;
    }
    return this.#window.more();
  }
}
