import { asBuffer, copyShared, KiB, NO_BYTES } from '#core/base';
import type { Operation } from '../../runtime/operation.js';
import type { ResourcePool } from '../../runtime/resource-pool.js';
import { allocateShared } from '../../runtime/shared-memory.js';
import type { Inflow } from '../bytes/inflow.js';
import type { ByteCursor, CutBytes, Ending, Pause, StagedInput } from './cursor.js';
import { tellsKind } from './unwrap.js';

const PIECE = 256 * KiB;

/** Input that can be read only once. It goes into slots of shared memory, for threads to read from there. */
export class StreamCursor implements ByteCursor {
  pause: Pause | undefined;
  readonly #isLive: boolean;
  readonly #inflow: Inflow;
  readonly #operation: Operation;
  readonly #slots: ResourcePool<Uint8Array>;
  /** Bytes that have been read and not consumed. */
  #unread = NO_BYTES;
  #hasEnded = false;
  #slot: Uint8Array | undefined;
  #staged = 0;
  /** Takes what is staged past a cut over to the next slot. */
  #carry = Buffer.alloc(0);
  /** Is shown each stretch of bytes as it comes in. */
  #onBytes: ((bytes: Uint8Array) => void) | undefined;

  /** With `isLive`, it pauses where it would otherwise wait long. */
  constructor(inflow: Inflow, operation: Operation, slots: ResourcePool<Uint8Array>, isLive = false) {
    this.#isLive = isLive;
    this.#inflow = inflow;
    this.#operation = operation;
    this.#slots = slots;
  }

  async peek(length: number): Promise<Buffer> {
    for (;;) {
      const bytes = await this.#lookAhead(length);
      if (!this.pause || tellsKind(bytes)) return bytes;
      await this.pause.end();
    }
  }

  skip(length: number): void {
    this.#unread = this.#unread.subarray(length);
  }

  async *pieces(): AsyncGenerator<Uint8Array> {
    const piece = Buffer.allocUnsafeSlow(PIECE);
    for (;;) {
      const count = await this.#fill(piece);
      if (count > 0) yield piece.subarray(0, count);
      else if (this.pause) await this.pause.end();
      else return;
    }
  }

  async stage(length: number, most: number): Promise<StagedInput> {
    const slot = await this.#slotFor(length, most);
    this.#staged += await this.#fill(slot.subarray(this.#staged, length));
    return { bytes: asBuffer(slot), length: this.#staged, isAll: this.#staged < length && !this.pause };
  }

  async ending(length: number): Promise<Ending | undefined> {
    const ahead = await this.#lookAhead(Math.max(0, length - this.#staged));
    if (this.#staged + ahead.length >= length) return undefined;
    const bytes = Buffer.allocUnsafe(this.#staged + ahead.length);
    copyShared(this.#slot?.subarray(0, this.#staged) ?? NO_BYTES, bytes);
    ahead.copy(bytes, this.#staged);
    this.#staged = 0;
    this.#unread = bytes;
    const drop = (count: number): void => {
      this.#unread = bytes.subarray(0, bytes.length - count);
    };
    return { bytes, length: bytes.length, drop };
  }

  take(length: number): CutBytes {
    const slot = this.#slot as Uint8Array;
    this.#putBack(slot.subarray(length, this.#staged));
    this.#slot = undefined;
    this.#staged = 0;
    return { content: { bytes: slot.subarray(0, length), length }, release: () => this.#slots.give(slot) };
  }

  async #lookAhead(length: number, mayPause = this.#isLive): Promise<Buffer> {
    this.pause = undefined;
    if (this.#unread.length < length) {
      const bytes = Buffer.allocUnsafe(length);
      this.#unread = bytes.subarray(0, await this.#fill(bytes, mayPause));
    }
    return asBuffer(this.#unread.subarray(0, length));
  }

  readonly #onPause = (): void => {
    this.pause = {
      end: async () => void (await this.#lookAhead(this.#unread.length + 1, false)),
      review: (length, check) => this.#review(length, check),
    };
  };

  #review(length: number, check: (bytes: Buffer) => void): void {
    const first = Buffer.allocUnsafe(length);
    let count = 0;
    this.#onBytes = (bytes) => {
      const part = bytes.subarray(0, length - count);
      copyShared(part, first.subarray(count));
      count += part.length;
      if (count < length && !this.#hasEnded) return;
      this.#onBytes = undefined;
      check(first.subarray(0, count));
    };
    this.#onBytes(this.#unread);
  }

  #putBack(bytes: Uint8Array): void {
    if (this.#unread.length > 0) {
      this.#unread = Buffer.concat([bytes, this.#unread]);
      return;
    }
    if (this.#carry.length < bytes.length) this.#carry = Buffer.allocUnsafeSlow(bytes.length * 2);
    this.#unread = this.#carry.subarray(0, bytes.length);
    copyShared(bytes, this.#unread);
  }

  /** A slot that a record does not fit in is replaced for good, by one that the longest record fits in. */
  async #slotFor(length: number, most: number): Promise<Uint8Array> {
    this.#slot ??= await this.#operation.until(this.#slots.take());
    if (this.#slot.length < length) {
      const larger = new Uint8Array(allocateShared(Math.max(length, most)));
      copyShared(this.#slot.subarray(0, this.#staged), larger);
      this.#slot = larger;
    }
    return this.#slot;
  }

  /** Fills `target`, unless the input ends or pauses first. */
  async #fill(target: Uint8Array, mayPause = this.#isLive): Promise<number> {
    this.pause = undefined;
    const known = this.#unread.subarray(0, target.length);
    copyShared(known, target);
    this.skip(known.length);
    const rest = target.subarray(known.length);
    if (rest.length === 0 || this.#hasEnded) return known.length;
    const count = await this.#operation.until(this.#inflow.fill(rest, mayPause ? this.#onPause : undefined));
    this.#hasEnded = count < rest.length && !this.pause;
    this.#onBytes?.(rest.subarray(0, count));
    return known.length + count;
  }
}
