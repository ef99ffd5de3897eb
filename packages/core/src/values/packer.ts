// Writes values as MessagePack, in the dialect that msgpackr reads: a byte from 0x40 to 0x7f is the number of a
// shape, and is followed by the object's values.
//
// msgpackr's own writer alters -0, lone surrogates, holes, functions and more without a word, so each value has
// to be walked first. Writing it on that walk is three times as fast as walking it and then calling msgpackr.
// A value that MessagePack cannot hold exactly is written as the byte 0xc1 and then, as binary, in V8's format.

import type { ByteWriter } from './byte-writer.js';
import { serializeExactly } from './cloning.js';
import type { Shapes } from './shapes.js';

const FIRST_SHAPE = 0x40;
const SHORT_MAP = 0x80;
const SHORT_ARRAY = 0x90;
const SHORT_TEXT = 0xa0;
const NIL = 0xc0;
const SERIALIZED = 0xc1;
const FALSE = 0xc2;
const TRUE = 0xc3;
const BINARY_32 = 0xc6;
const EXTENSION_8 = 0xc7;
const EXTENSION_32 = 0xc9;
const FLOAT_64 = 0xcb;
const INT_16 = 0xd1;
const INT_32 = 0xd2;
const INT_64 = 0xd3;
const EXTENSION_OF_8 = 0xd7;
const TEXT_8 = 0xd9;
const TEXT_32 = 0xdb;
const ARRAY_32 = 0xdd;
const MAP_32 = 0xdf;
const TIMESTAMP = 0xff;
const TYPED_ARRAY = 0x74;
const UNDEFINED = Uint8Array.of(0xd4, 0, 0);

/** In the order in which msgpackr numbers them. */
// biome-ignore format: a table
export const TYPED_ARRAYS = [
  Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array,
  Float32Array, Float64Array, BigInt64Array, BigUint64Array,
] as const;

const MAX_DEPTH = 100;
/** Up to this many objects in a value, a list finds a repeated one faster than a Set does. */
const FEW_OBJECTS = 24;
const BYTE_ORDER_MARK = 0xfeff;
const { hasOwnProperty: isOwn, toString: tagOf } = Object.prototype;

/** Each method returns false as soon as it meets something that would not come back the same. */
export class Packer {
  readonly #out: ByteWriter;
  readonly #shapes: Shapes;
  readonly #few: object[] = [];
  #many: Set<object> | undefined;
  #objects = 0;

  constructor(out: ByteWriter, shapes: Shapes) {
    this.#out = out;
    this.#shapes = shapes;
  }

  write(value: unknown): void {
    const start = this.#out.length;
    this.#objects = 0;
    this.#many = undefined;
    if (this.#value(value, 0)) return;
    this.#out.length = start;
    this.#out.byte(SERIALIZED);
    this.#binary(serializeExactly(value));
  }

  #value(value: unknown, depth: number): boolean {
    if (typeof value === 'number') return this.#number(value);
    if (typeof value === 'string') return this.#text(value);
    if (typeof value === 'object' && value !== null)
      return depth < MAX_DEPTH && this.#isNew(value) && this.#object(value, depth + 1);
    if (typeof value === 'boolean') this.#out.byte(value ? TRUE : FALSE);
    else if (value === null) this.#out.byte(NIL);
    else if (value === undefined) this.#out.raw(UNDEFINED);
    else return typeof value === 'bigint' && this.#bigInt(value);
    return true;
  }

  /** Writes a first byte, and returns the place of the `size` bytes after it. */
  #head(byte: number, size: number): number {
    const at = this.#out.advance(1 + size);
    this.#out.bytes[at] = byte;
    return at + 1;
  }

  #sized(byte: number, size: number): void {
    const at = this.#head(byte, 4);
    this.#out.view.setUint32(at, size);
  }

  #number(value: number): true {
    const out = this.#out;
    out.reserve(9);
    if ((value | 0) !== value || (value === 0 && 1 / value < 0))
      out.view.setFloat64(this.#head(FLOAT_64, 8), value);
    else if (value >= -32 && value < FIRST_SHAPE) out.byte(value);
    else if (value >= -0x8000 && value < 0x8000) out.view.setInt16(this.#head(INT_16, 2), value);
    else out.view.setInt32(this.#head(INT_32, 4), value);
    return true;
  }

  #bigInt(value: bigint): boolean {
    const at = this.#head(INT_64, 8);
    this.#out.view.setBigInt64(at, value);
    return BigInt.asIntN(64, value) === value;
  }

  /** The header is chosen for the worst case of three bytes a character, and filled in afterwards. */
  #text(text: string): boolean {
    const out = this.#out;
    const sizeBytes = text.length <= 10 ? 0 : text.length <= 85 ? 1 : 4;
    const start = this.#head(sizeBytes === 1 ? TEXT_8 : TEXT_32, sizeBytes) + sizeBytes;
    const isWellFormed = out.text(text);
    const size = out.length - start;
    if (sizeBytes === 4) out.view.setUint32(start - 4, size);
    else out.bytes[start - 1] = sizeBytes === 1 ? size : SHORT_TEXT | size;
    // msgpackr's TextDecoder would drop a leading mark.
    return isWellFormed && (size < 3 || text.charCodeAt(0) !== BYTE_ORDER_MARK);
  }

  /** structuredClone keeps an object that is referred to twice as one, and MessagePack cannot. */
  #isNew(object: object): boolean {
    const count = this.#objects++;
    if (count >= FEW_OBJECTS) {
      this.#many ??= new Set(this.#few);
      return this.#many.size < this.#many.add(object).size;
    }
    for (let index = 0; index < count; index++) if (this.#few[index] === object) return false;
    this.#few[count] = object;
    return true;
  }

  #object(object: object, depth: number): boolean {
    const prototype = Object.getPrototypeOf(object);
    if (prototype === Object.prototype) return this.#record(object, depth);
    if (Array.isArray(object)) return this.#array(object, depth);
    if (prototype === Date.prototype) return this.#date((object as Date).getTime());
    if (ArrayBuffer.isView(object)) return this.#view(object, prototype);
    return tagOf.call(object) === '[object Object]' && this.#record(object, depth);
  }

  #record(object: object, depth: number): boolean {
    const shape = this.#shapes.numberOf(object);
    if (shape < 0) return this.#map(object, depth);
    const keys = this.#shapes.known[shape] as readonly string[];
    this.#out.byte(FIRST_SHAPE + shape);
    let count = 0;
    for (const key in object) {
      if (!isOwn.call(object, key) || !this.#value((object as Record<string, unknown>)[key], depth))
        return false;
      count++;
    }
    // A getter may have deleted a key on the way.
    return count === keys.length;
  }

  #map(object: object, depth: number): boolean {
    const entries = Object.entries(object);
    this.#count(SHORT_MAP, MAP_32, entries.length);
    return entries.every(
      ([key, value]) => key !== '__proto__' && this.#text(key) && this.#value(value, depth),
    );
  }

  #array(array: unknown[], depth: number): boolean {
    const { length } = array;
    // The counts differ if there are holes or named properties, and one of each is caught below.
    if (Object.values(array).length !== length) return false;
    this.#count(SHORT_ARRAY, ARRAY_32, length);
    for (let index = 0; index < length; index++) {
      const element = array[index];
      if ((element === undefined && !(index in array)) || !this.#value(element, depth)) return false;
    }
    return true;
  }

  #count(short: number, long: number, count: number): void {
    if (count < 16) this.#out.byte(short | count);
    else this.#sized(long, count);
  }

  #date(time: number): boolean {
    const seconds = Math.floor(time / 1000);
    const nanoseconds = (time - seconds * 1000) * 1e6;
    const isShort = seconds >= 0 && seconds < 2 ** 32;
    const at = isShort ? this.#head(EXTENSION_OF_8, 9) : this.#head(EXTENSION_8, 14) + 1;
    const { view } = this.#out;
    if (!isShort) view.setUint8(at - 1, 12);
    view.setUint8(at, TIMESTAMP);
    view.setUint32(at + 1, isShort ? nanoseconds * 4 : nanoseconds);
    if (!isShort) view.setInt32(at + 5, Math.floor(seconds / 2 ** 32));
    view.setUint32(at + (isShort ? 5 : 9), seconds);
    return !Number.isNaN(time);
  }

  #view(view: ArrayBufferView, prototype: unknown): boolean {
    if (prototype === Buffer.prototype) return this.#binary(view as Buffer);
    const type = TYPED_ARRAYS.findIndex((each) => each.prototype === prototype);
    if (type < 0) return false;
    this.#sized(EXTENSION_32, 1 + view.byteLength);
    this.#out.byte(TYPED_ARRAY);
    this.#out.byte(type);
    this.#out.raw(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
    return true;
  }

  #binary(bytes: Uint8Array): true {
    this.#sized(BINARY_32, bytes.length);
    this.#out.raw(bytes);
    return true;
  }
}
