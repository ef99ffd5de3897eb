import { copyShared } from '#core/base';
import { BlockQueue, type Compressor } from '#core/blocks';
import { type Decoder, TYPED_ARRAYS } from '#core/codec';
import {
  BUFFER_TYPE,
  type Channel,
  ENCODED_TYPE,
  LARGE_HEADER,
  LARGE_START,
  lengthOf,
  NO_SLOT,
  nextOf,
  PINNED,
  RELEASED,
  stamp,
  stampOf,
  WHOLE_VALUES,
} from './channel.js';

/** The consuming end of a channel. It never waits. */
export class ChannelReader<T> {
  /** The bytes read so far. */
  bytes = 0;
  readonly #channel: Channel;
  readonly #overflow: BlockQueue;
  readonly #decoder: Decoder<T>;
  readonly #segment: Buffer;
  #slot = 0;
  #offset = 0;
  #isPinned = false;
  #large: { type: number; bytes: Buffer; filled: number } | undefined;
  /** Values that were decoded, but were more than was asked for. */
  #held: T[] = [];

  constructor(channel: Channel, compressor: Compressor | undefined, decoder: Decoder<T>) {
    this.#channel = channel;
    this.#overflow = new BlockQueue(channel.overflow, compressor);
    this.#decoder = decoder;
    this.#segment = Buffer.allocUnsafeSlow(channel.slotSize);
  }

  /**
   * Returns up to `most` values, or undefined if there is nothing new. The array is empty if only a piece of a large
   * value has come.
   */
  read(most = Infinity): T[] | undefined {
    const values = this.#held.length > 0 ? this.#held : this.#readSegment();
    this.#held = values && values.length > most ? values.splice(most) : [];
    return values;
  }

  #readSegment(): T[] | undefined {
    const { control, memory, slotSize } = this.#channel;
    for (;;) {
      if (!this.#pin()) {
        // The block may still be on its way to the disk.
        return this.#overflow.shifted < this.#overflow.pushed
          ? this.#decode(0, this.#overflow.shift(this.#segment))
          : undefined;
      }
      // A slot gets its successor only after its last value, so the successor is looked at first.
      const next = Atomics.load(control, nextOf(this.#slot));
      const [start, end] = [this.#offset, Atomics.load(control, lengthOf(this.#slot))];
      if (start < end) {
        const base = this.#slot * slotSize;
        copyShared(memory.subarray(base + start, base + end), this.#segment.subarray(start));
        this.#offset = end;
        return this.#decode(start, end);
      }
      if (next === NO_SLOT) return undefined;
      Atomics.add(control, RELEASED, 1);
      [this.#slot, this.#offset, this.#isPinned] = [next, 0, false];
    }
  }

  /** Fails if spilled blocks come before the slot's content. */
  #pin(): boolean {
    if (this.#isPinned) return true;
    const expected = stamp(this.#overflow.shifted);
    this.#isPinned =
      Atomics.compareExchange(this.#channel.control, stampOf(this.#slot), expected, expected | PINNED) ===
      expected;
    return this.#isPinned;
  }

  #decode(start: number, end: number): T[] {
    const segment = this.#segment;
    const kind = segment[0];
    this.bytes += end - start;
    if (kind === WHOLE_VALUES) return this.#decoder.readAll(segment.subarray(Math.max(start, 1), end));
    if (kind === LARGE_START)
      this.#large = {
        type: segment[1] as number,
        bytes: Buffer.allocUnsafeSlow(segment.readDoubleLE(2)),
        filled: 0,
      };

    const large = this.#large as { type: number; bytes: Buffer; filled: number };
    large.filled += segment.copy(large.bytes, large.filled, kind === LARGE_START ? LARGE_HEADER : 1, end);
    if (large.filled < large.bytes.length) return [];
    this.#large = undefined;
    if (large.type === ENCODED_TYPE) return this.#decoder.readAll(large.bytes);
    if (large.type === BUFFER_TYPE) return [large.bytes as T];
    return [new (TYPED_ARRAYS[large.type] as Int8ArrayConstructor)(large.bytes.buffer) as T];
  }
}
