// Reads the numbers, texts and bytes of the clone format (see clone-tags.ts). No size is trusted further than the bytes
// that are left.

import { Tag } from './clone-tags.js';
import { decodeText } from './text-cache.js';

/** Up to this length, looking a text up is faster than a call of native code. */
const SHORT_TEXT = 15;

export class CloneInput {
  readonly #bytes: Buffer;
  readonly #view: DataView;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  get isAtEnd(): boolean {
    return this.#at === this.#bytes.length;
  }

  byte(): number {
    return this.#view.getUint8(this.#at++);
  }

  /** V8 puts a byte of padding before some tags, to align the text that follows. */
  tag(): number {
    let tag = this.byte();
    while (tag === Tag.padding) tag = this.byte();
    return tag;
  }

  /** Passes over the next byte if it is `tag`, and tells whether it was. */
  accept(tag: number): boolean {
    if (this.#bytes[this.#at] !== tag) return false;
    this.#at++;
    return true;
  }

  /** Seven bits a byte, the lowest first. */
  varint(): number {
    let value = 0;
    for (let scale = 1; scale < 2 ** 53; scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new RangeError('A number has no end');
  }

  expectCount(actual: number): void {
    const stated = this.varint();
    if (stated !== actual) throw new RangeError(`Found ${actual} items where ${stated} were stated`);
  }

  int32(): number {
    const zigzag = this.varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  double(): number {
    return this.#view.getFloat64(this.#take(8), true);
  }

  bigInt(): bigint {
    const sizeAndSign = this.varint();
    const digits = Buffer.from(this.bytes(Math.floor(sizeAndSign / 2))).reverse();
    const magnitude = BigInt(`0x0${digits.toString('hex')}`);
    return sizeAndSign % 2 ? -magnitude : magnitude;
  }

  text(tag = this.tag()): string {
    if (tag !== Tag.latin1 && tag !== Tag.utf16) throw new RangeError(`Expected a text, not the tag ${tag}`);
    const size = this.varint();
    const start = this.#take(size);
    if (tag === Tag.utf16) return this.#bytes.toString('utf16le', start, start + size);
    return size <= SHORT_TEXT && this.#isAscii(start, start + size)
      ? decodeText(this.#bytes, this.#view, start, size)
      : this.#bytes.toString('latin1', start, start + size);
  }

  /** The next bytes, in memory of their own. */
  copy(size: number): ArrayBuffer {
    const start = this.#bytes.byteOffset + this.#take(size);
    return (this.#bytes.buffer as ArrayBuffer).slice(start, start + size);
  }

  /** The next bytes, not copied. */
  bytes(size: number): Buffer {
    return this.#bytes.subarray(this.#take(size), this.#at);
  }

  #take(size: number): number {
    const left = this.#bytes.length - this.#at;
    if (size > left) throw new RangeError(`Expected ${size} more bytes, and found ${left}`);
    this.#at += size;
    return this.#at - size;
  }

  #isAscii(start: number, end: number): boolean {
    for (let at = start; at < end; at++) if ((this.#bytes[at] as number) >= 0x80) return false;
    return true;
  }
}
