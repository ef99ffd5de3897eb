import { asBuffer, copyShared, NO_BYTES } from '#core';
import type { Operation } from '../../pool/operation.js';
import type { Shelf } from '../../pool/shelf.js';
import type { Chunk, Source, Stage } from './source.js';

/** Input that can be read only once. It is copied into slots of shared memory, for threads to read from there. */
export class StreamSource implements Source {
  readonly #pieces: AsyncIterator<Uint8Array>;
  readonly #operation: Operation;
  readonly #slots: Shelf<Uint8Array>;
  /** Bytes that have been read and not consumed, the next last. */
  readonly #unread: Uint8Array[] = [];
  #slot: Uint8Array | undefined;
  #staged = 0;
  /** Takes what is staged past a cut over to the next slot. */
  #carry = Buffer.alloc(0);

  constructor(pieces: AsyncIterable<Uint8Array>, operation: Operation, slots: Shelf<Uint8Array>) {
    this.#pieces = pieces[Symbol.asyncIterator]();
    this.#operation = operation;
    this.#slots = slots;
  }

  async peek(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (let left = length; left > 0; ) {
      const piece = await this.#next(left);
      if (!piece) break;
      pieces.push(Buffer.from(piece));
      left -= piece.length;
    }
    const bytes = Buffer.concat(pieces);
    this.#unread.push(bytes);
    return bytes;
  }

  skip(length: number): void {
    this.#unread.push((this.#unread.pop() ?? NO_BYTES).subarray(length));
  }

  async *pieces(): AsyncGenerator<Uint8Array> {
    for (let piece = await this.#next(Infinity); piece; piece = await this.#next(Infinity)) yield piece;
  }

  async stage(length: number, most: number): Promise<Stage> {
    const slot = await this.#slotFor(length, most);
    while (this.#staged < length) {
      const piece = await this.#next(length - this.#staged);
      if (!piece) break;
      copyShared(piece, slot.subarray(this.#staged));
      this.#staged += piece.length;
    }
    return { bytes: asBuffer(slot), length: this.#staged, isAll: this.#staged < length };
  }

  take(length: number): Chunk {
    const slot = this.#slot as Uint8Array;
    const isReusable =
      this.#carry.length >= this.#staged - length &&
      !this.#unread.some(({ buffer }) => buffer === this.#carry.buffer);
    if (!isReusable) this.#carry = Buffer.allocUnsafeSlow((this.#staged - length) * 2);
    const rest = this.#carry.subarray(0, this.#staged - length);
    copyShared(slot.subarray(length, this.#staged), rest);
    this.#unread.push(rest);
    this.#slot = undefined;
    this.#staged = 0;
    return { content: { bytes: slot.subarray(0, length), length }, release: () => this.#slots.give(slot) };
  }

  /** A slot that a record does not fit in is replaced for good, by one that the longest record fits in. */
  async #slotFor(length: number, most: number): Promise<Uint8Array> {
    this.#slot ??= await this.#operation.until(this.#slots.take());
    if (this.#slot.length < length) {
      const larger = new Uint8Array(new SharedArrayBuffer(Math.max(length, most)));
      copyShared(this.#slot.subarray(0, this.#staged), larger);
      this.#slot = larger;
    }
    return this.#slot;
  }

  /** Returns up to `most` bytes, or undefined at the end. */
  async #next(most: number): Promise<Uint8Array | undefined> {
    const piece: Uint8Array | undefined =
      this.#unread.pop() ?? (await this.#operation.until(this.#pieces.next())).value;
    if (!piece || piece.length <= most) return piece;
    this.#unread.push(piece.subarray(most));
    return piece.subarray(0, most);
  }
}
