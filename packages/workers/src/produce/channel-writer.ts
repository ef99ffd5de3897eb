import { setTimeout as sleep } from 'node:timers/promises';
import { ByteWriter, copyShared, MiB } from '#core/base';
import { BlockQueue, type Compressor } from '#core/blocks';
import { type Codec, Encoder, type Shapes, TYPED_ARRAYS } from '#core/codec';
import { BLOCK_HEADER } from '#core/kernel';
import {
  BUFFER_TYPE,
  type Channel,
  CURRENT,
  ENCODED_TYPE,
  FREE,
  LARGE_HEADER,
  LARGE_REST,
  LARGE_START,
  LEFT,
  lengthOf,
  NO_SLOT,
  nextOf,
  OLDEST,
  RECLAIMED,
  RELEASED,
  stamp,
  stampOf,
  UNSETTLED,
  USED,
  WHOLE_VALUES,
} from './channel.js';

/** From this many bytes on, a native copy repays the cost of calling it. */
const LONG_COPY = 512;
const BACKPRESSURE_POLL_MS = 2;
const FAR_AHEAD = 4 * MiB;
const GIVE_WAY_MS = 1;

/** The producing end of a channel. Its lasting state is in shared memory, so the next batch may run on any thread. */
export class ChannelWriter<T> {
  readonly #channel: Channel;
  readonly #control: Int32Array;
  readonly #words: Int32Array;
  readonly #overflow: BlockQueue;
  readonly #checkpoint: () => void;
  readonly #sendsRawArrays: boolean;
  /** Values are encoded here, at the offsets that they have in the slot, so that whole words can be copied. */
  readonly #mirror: ByteWriter;
  readonly #encoder: Encoder<T>;
  #mirrorWords: Int32Array = new Int32Array(0);
  #slot: number;
  #lastReleased = 0;

  constructor(
    channel: Channel,
    compressor: Compressor | undefined,
    codec: Codec<T> | undefined,
    shapes: Shapes,
    checkpoint: () => void,
  ) {
    const { control, memory, slotSize } = channel;
    this.#channel = channel;
    this.#control = control;
    this.#words = new Int32Array(memory.buffer, memory.byteOffset, memory.length >> 2);
    this.#overflow = new BlockQueue(channel.overflow, compressor);
    this.#checkpoint = checkpoint;
    this.#sendsRawArrays = !codec;
    this.#mirror = new ByteWriter(slotSize);
    this.#encoder = new Encoder(this.#mirror, codec, shapes);
    this.#slot = this.#word(CURRENT);
    this.#mirror.reserve(slotSize * 2);
    this.#mirror.raw(this.#content());
  }

  /** The consumer can see the value at once or, if a promise is returned, when that has settled. */
  write(value: T): Promise<void> | undefined {
    const mirror = this.#mirror;
    const { slotSize } = this.#channel;
    if (ArrayBuffer.isView(value) && value.byteLength > slotSize / 4 && this.#sendsRawArrays) {
      const type = rawTypeOf(value);
      if (type >= 0)
        return this.#acrossSlots(() =>
          this.#writeLarge(type, new Uint8Array(value.buffer, value.byteOffset, value.byteLength)),
        );
    }
    const published = mirror.length;
    if (published === 0) mirror.byte(WHOLE_VALUES);
    const start = mirror.length;
    this.#encoder.write(value);
    if (mirror.length > slotSize) return this.#acrossSlots(() => this.#writeInNextSlot(start, published));
    this.#publish(published);
    return undefined;
  }

  #publish(from: number): void {
    const { bytes, length } = this.#mirror;
    const base = this.#slot * this.#channel.slotSize;
    if (length - from >= LONG_COPY) {
      copyShared(bytes.subarray(from, length), this.#channel.memory.subarray(base + from));
    } else {
      if (this.#mirrorWords.length !== bytes.length >> 2)
        this.#mirrorWords = new Int32Array(bytes.buffer, 0, bytes.length >> 2);
      const source = this.#mirrorWords;
      const target = this.#words;
      for (let word = from >> 2; word << 2 < length; word++)
        target[(base >> 2) + word] = source[word] as number;
    }
    Atomics.store(this.#control, lengthOf(this.#slot), length);
  }

  async #acrossSlots(write: () => Promise<void>): Promise<void> {
    Atomics.store(this.#control, UNSETTLED, 1);
    await write();
    Atomics.store(this.#control, UNSETTLED, 0);
  }

  async #writeInNextSlot(start: number, published: number): Promise<void> {
    const mirror = this.#mirror;
    const encoded = mirror.bytes.subarray(start, mirror.length);
    mirror.length = published;
    if (encoded.length >= this.#channel.slotSize) return this.#writeLarge(ENCODED_TYPE, encoded);
    await this.#emptySlot();
    mirror.byte(WHOLE_VALUES);
    mirror.raw(encoded);
    this.#publish(0);
  }

  async #writeLarge(type: number, bytes: Uint8Array): Promise<void> {
    const { memory, slotSize } = this.#channel;
    const header = Buffer.from([LARGE_START, type, ...Array(LARGE_HEADER - 2).fill(0)]);
    header.writeDoubleLE(bytes.length, 2);
    for (let done = 0; done < bytes.length; ) {
      await this.#emptySlot();
      const head = done === 0 ? header : Uint8Array.of(LARGE_REST);
      const piece = bytes.subarray(done, done + slotSize - head.length);
      memory.set(head, this.#slot * slotSize);
      copyShared(piece, memory.subarray(this.#slot * slotSize + head.length));
      Atomics.store(this.#control, lengthOf(this.#slot), head.length + piece.length);
      done += piece.length;
    }
    // Nothing may follow the last piece in its segment.
    await this.#emptySlot();
  }

  /** Leaves the writer at the start of an empty slot. With the disk at its bound, that waits for the consumer. */
  async #emptySlot(): Promise<void> {
    while (this.#word(lengthOf(this.#slot)) > 0) {
      this.#checkpoint();
      if (!this.#moveOn() && !this.#spill()) await sleep(BACKPRESSURE_POLL_MS);
    }
    this.#mirror.length = 0;
    this.#giveWay();
  }

  /**
   * Where threads outnumber cores, a producer that is far ahead takes time from the consumer that all wait for.
   * It gives way once for each slot that was read at most, so a slow or absent consumer does not hold it up.
   */
  #giveWay(): void {
    const released = this.#word(RELEASED);
    const isFarAhead = ((this.#word(LEFT) - released) | 0) * this.#channel.slotSize >= FAR_AHEAD;
    if (isFarAhead && released !== this.#lastReleased)
      Atomics.wait(this.#control, RELEASED, released, GIVE_WAY_MS);
    this.#lastReleased = released;
  }

  #moveOn(): boolean {
    const control = this.#control;
    const slot = this.#takeFreeSlot();
    if (slot === NO_SLOT) return false;
    this.#overflow.tidy();
    control[lengthOf(slot)] = 0;
    control[nextOf(slot)] = NO_SLOT;
    control[stampOf(slot)] = stamp(this.#overflow.pushed);
    Atomics.store(control, nextOf(this.#slot), slot);
    Atomics.add(control, LEFT, 1);
    this.#slot = control[CURRENT] = slot;
    return true;
  }

  /** The slot freed last is used first, so a consumer that keeps up leaves most of the memory untouched. */
  #takeFreeSlot(): number {
    const control = this.#control;
    while (this.#word(RECLAIMED) !== this.#word(RELEASED)) {
      const slot = this.#word(OLDEST);
      control[OLDEST] = this.#word(nextOf(slot));
      control[nextOf(slot)] = this.#word(FREE);
      control[FREE] = slot;
      Atomics.add(control, RECLAIMED, 1);
    }
    const slot = this.#word(FREE);
    if (slot !== NO_SLOT) control[FREE] = this.#word(nextOf(slot));
    else if ((this.#word(USED) + 1) * this.#channel.slotSize <= this.#channel.memory.length)
      return Atomics.add(control, USED, 1);
    return slot;
  }

  #spill(): boolean {
    const overflow = this.#overflow;
    const content = this.#content();
    overflow.tidy();
    if (overflow.diskBytes + BLOCK_HEADER + content.length > this.#channel.maxDisk) return false;
    const { pushed } = overflow;
    // If the reader has pinned this slot, it has left all the others, and one of those is free by now.
    if (
      Atomics.compareExchange(this.#control, stampOf(this.#slot), stamp(pushed), stamp(pushed + 1)) !==
      stamp(pushed)
    )
      return this.#moveOn();
    Atomics.store(this.#control, lengthOf(this.#slot), 0);
    overflow.push(content);
    return true;
  }

  #content(): Uint8Array {
    const start = this.#slot * this.#channel.slotSize;
    return this.#channel.memory.subarray(start, start + this.#word(lengthOf(this.#slot)));
  }

  #word(index: number): number {
    return Atomics.load(this.#control, index);
  }
}

function rawTypeOf(view: ArrayBufferView): number {
  const prototype = Object.getPrototypeOf(view);
  return prototype === Buffer.prototype
    ? BUFFER_TYPE
    : TYPED_ARRAYS.findIndex((type) => type.prototype === prototype);
}
