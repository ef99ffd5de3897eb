import { NO_BYTES } from '../../base/bytes.js';
import { GiB, KiB } from '../../base/options.js';
import type { SwapCache } from './cache.js';

/** Each entry starts with its key, as an f64, and its length, as a u32. */
const HEAD = 12;
/** The table has a slot for this many bytes of the cache. */
const BYTES_PER_SLOT = 64;
const FIRST_SIZE = 64 * KiB;

/**
 * The default cache. Entries lie in one ring of bytes, where new ones overwrite the oldest, so it makes no garbage and
 * its size is exact. An entry that is read when it is about to go is written again. What `get` gives is valid until the
 * next call.
 */
export class RingCache implements SwapCache {
  readonly #size: number;
  #ring = NO_BYTES;
  #view = new DataView(NO_BYTES.buffer);
  /** By a hash of the key: where its entry starts, counted like `#written`. Keys with the same hash evict each other. */
  #starts = new Float64Array(0);
  /** How many bytes have gone through the ring. */
  #written = 0;

  constructor(size: number) {
    this.#size = Math.min(size, GiB);
  }

  get memoryBytes(): number {
    return this.#ring.length + this.#starts.byteLength;
  }

  /** Whether an entry of this length would be kept. */
  takes(length: number): boolean {
    return this.#size >= BYTES_PER_SLOT && HEAD + length <= this.#size / 2;
  }

  get(key: number): Uint8Array | undefined {
    const { length } = this.#ring;
    const start = length > 0 ? (this.#starts[this.#slotOf(key)] as number) : -1;
    const age = this.#written - start;
    if (start < 0 || age > length) return undefined;
    const at = start % length;
    if (this.#view.getFloat64(at) !== key) return undefined;
    const bytes = this.#bytesAt(at);
    return age > length * 0.75 && this.#isFullSize ? this.#bytesAt(this.#write(key, bytes)) : bytes;
  }

  set(key: number, bytes: Uint8Array): void {
    if (!this.takes(bytes.length)) return;
    const needed = this.#written + HEAD + bytes.length;
    if (needed > this.#ring.length && !this.#isFullSize) this.#grow(needed);
    if (HEAD + bytes.length <= this.#ring.length) this.#write(key, bytes);
  }

  delete(key: number): void {
    if (this.#ring.length > 0) this.#starts[this.#slotOf(key)] = -1;
  }

  get #isFullSize(): boolean {
    return this.memoryBytes === this.#size;
  }

  #slotOf(key: number): number {
    return Math.floor(((Math.imul(key, 0x9e3779b1) >>> 0) / 2 ** 32) * this.#starts.length);
  }

  #bytesAt(at: number): Uint8Array {
    return this.#ring.subarray(at + HEAD, at + HEAD + this.#view.getUint32(at + 8));
  }

  /** Returns where the entry is in the ring. */
  #write(key: number, bytes: Uint8Array): number {
    const left = this.#ring.length - (this.#written % this.#ring.length);
    if (left < HEAD + bytes.length) this.#written += left;
    const at = this.#written % this.#ring.length;
    // The bytes may lie in the ring, so they are moved before the head is written.
    this.#ring.set(bytes, at + HEAD);
    this.#view.setFloat64(at, key);
    this.#view.setUint32(at + 8, bytes.length);
    this.#starts[this.#slotOf(key)] = this.#written;
    this.#written += HEAD + bytes.length;
    return at;
  }

  /** The ring has not wrapped yet, so its entries keep their places. */
  #grow(needed: number): void {
    const size = Math.min(Math.max(FIRST_SIZE, needed * 4), this.#size);
    const old = this.#ring;
    this.#starts = new Float64Array(Math.ceil(size / BYTES_PER_SLOT)).fill(-1);
    this.#ring = Buffer.allocUnsafeSlow(size - this.#starts.byteLength);
    this.#view = new DataView(this.#ring.buffer);
    this.#ring.set(old.subarray(0, this.#written));
    for (let at = 0; at < this.#written; at += HEAD + this.#view.getUint32(at + 8))
      this.#starts[this.#slotOf(this.#view.getFloat64(at))] = at;
  }
}
