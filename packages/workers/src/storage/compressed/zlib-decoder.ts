import type { Gunzip } from 'node:zlib';

/** Drives a decompressing stream of `node:zlib` one write at a time, so that its input may be reused. */
export class ZlibDecoder {
  readonly #stream: Gunzip;
  #wake = (): void => {};

  constructor(stream: Gunzip) {
    this.#stream = stream;
    for (const event of ['readable', 'end', 'error']) stream.on(event, () => this.#wake());
  }

  /** How many bytes the stream has accepted. A step that fails does not count. */
  get accepted(): number {
    return this.#stream.bytesWritten;
  }

  /** Yields what `bytes` decompress to, as far as the stream takes them. `undefined` stands for the end of the file. */
  async *decode(bytes: Uint8Array | undefined): AsyncGenerator<Uint8Array> {
    const stream = this.#stream;
    let isConsumed = false;
    if (bytes) {
      stream.write(bytes, () => {
        isConsumed = true;
        this.#wake();
      });
    } else stream.end();

    for (;;) {
      if (stream.errored) throw stream.errored;
      const output: Buffer | null = stream.read();
      if (output) yield output;
      else if (isConsumed || stream.readableEnded) return;
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  close(): void {
    this.#stream.destroy();
  }
}
