// Writes values as MessagePack. msgpackr's own writer alters -0, lone surrogates, holes, functions and more without a
// word, so each value has to be walked first. Writing it on that walk is three times as fast as walking it and then
// calling msgpackr.

import type { ByteWriter } from '../base/byte-writer.js';
import { serializeInto } from './cloning.js';
import {
  ARRAY_32,
  BINARY_32,
  EXTENSION_8,
  EXTENSION_32,
  EXTENSION_OF_8,
  FALSE,
  FIRST_SHAPE,
  FLOAT_64,
  INT_16,
  INT_32,
  INT_64,
  MAP_32,
  NIL,
  SERIALIZED,
  SHORT_ARRAY,
  SHORT_MAP,
  SHORT_TEXT,
  TEXT_8,
  TEXT_32,
  TIMESTAMP,
  TRUE,
  TYPED_ARRAY,
  TYPED_ARRAYS,
} from './msgpack-tags.js';
import type { Shapes } from './shapes.js';

const UNDEFINED = Uint8Array.of(0xd4, 0, 0);
const MAX_DEPTH = 100;
/** Up to this many objects in a value, a list finds a repeated one faster than a Set does. */
const FEW_OBJECTS = 24;
const BYTE_ORDER_MARK = 0xfeff;
const { getTime } = Date.prototype;
const { toString: tagOf } = Object.prototype;

/** Each method returns false as soon as it meets something that would not come back the same. */
export class Packer {
  readonly #out: ByteWriter;
  readonly #shapes: Shapes;
  readonly #few: (object | undefined)[] = [];
  #many: Set<object | undefined> | undefined;
  #objects = 0;
  /** At each depth, the shape that the last object had. */
  readonly #lastShapes = new Int8Array(MAX_DEPTH + 1).fill(-1);

  constructor(out: ByteWriter, shapes: Shapes) {
    this.#out = out;
    this.#shapes = shapes;
  }

  write(value: unknown): void {
    if (typeof value === 'number') return void this.#number(value);
    const start = this.#out.length;
    this.#objects = 0;
    this.#many = undefined;
    const isPacked = this.#value(value, 0);
    // The value must not be kept alive from here.
    for (let index = Math.min(this.#objects, FEW_OBJECTS) - 1; index >= 0; index--)
      this.#few[index] = undefined;
    this.#many = undefined;
    if (isPacked) return;
    this.#out.length = start;
    this.#out.byte(SERIALIZED);
    const sizeAt = this.#head(BINARY_32, 4);
    serializeInto(this.#out, value);
    this.#out.view.setUint32(sizeAt, this.#out.length - sizeAt - 4);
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
    out.length = putNumber(out.view, out.length, value);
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
    const head = out.advance(1 + sizeBytes);
    const isWellFormed = out.text(text);
    const size = out.length - head - 1 - sizeBytes;
    if (sizeBytes === 0) out.view.setUint8(head, SHORT_TEXT | size);
    else if (sizeBytes === 1) out.view.setUint16(head, (TEXT_8 << 8) | size);
    else {
      out.view.setUint8(head, TEXT_32);
      out.view.setUint32(head + 1, size);
    }
    // msgpackr's TextDecoder would drop a leading byte order mark.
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
    // Asking for the prototype leaves JavaScript, and costs as much as a field.
    if (object.constructor === Object && !(Symbol.toStringTag in object)) return this.#record(object, depth);
    if (Array.isArray(object)) return this.#array(object, depth);
    if (object instanceof Date) return this.#date(getTime.call(object));
    if (ArrayBuffer.isView(object)) return this.#view(object, Object.getPrototypeOf(object));
    return tagOf.call(object) === '[object Object]' && this.#record(object, depth);
  }

  #record(object: object, depth: number): boolean {
    const shapes = this.#shapes;
    let shape = this.#lastShapes[depth] as number;
    if (shape < 0 || !hasKeys(object, shapes.known[shape] as string[]))
      shape = this.#lastShapes[depth] = shapes.numberOf(object);
    if (shape < 0) return this.#map(object, depth);
    const out = this.#out;
    out.byte(FIRST_SHAPE + shape);
    let count = 0;
    for (const key in object) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 makes only this spelling free in a for-in loop
      if (!Object.prototype.hasOwnProperty.call(object, key)) return false;
      const value: unknown = (object as Record<string, unknown>)[key];
      count++;
      // The usual kinds are spared the call of `#value`, which V8 cannot inline.
      if (typeof value === 'number') this.#number(value);
      else if (typeof value === 'boolean') out.byte(value ? TRUE : FALSE);
      else if (!(typeof value === 'string' ? this.#text(value) : this.#value(value, depth))) return false;
    }
    // A getter may have deleted a key on the way.
    return count === (shapes.known[shape] as string[]).length;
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
    // The counts differ if there are holes or named properties, unless they cancel out, which the check for holes below
    // catches.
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

  /** The words are written as signed ones, which V8 keeps in registers. */
  #date(time: number): boolean {
    const seconds = Math.floor(time / 1000);
    const nanoseconds = Math.imul(time - seconds * 1000, 1e6);
    if (!(seconds >= 0 && seconds < 2 ** 32)) return this.#farDate(seconds, nanoseconds);
    const at = this.#head(EXTENSION_OF_8, 9);
    const { view } = this.#out;
    view.setUint8(at, TIMESTAMP);
    view.setInt32(at + 1, nanoseconds << 2);
    view.setInt32(at + 5, seconds | 0);
    return true;
  }

  #farDate(seconds: number, nanoseconds: number): boolean {
    const at = this.#head(EXTENSION_8, 14);
    const { view } = this.#out;
    view.setUint8(at, 12);
    view.setUint8(at + 1, TIMESTAMP);
    view.setUint32(at + 2, nanoseconds);
    view.setInt32(at + 6, Math.floor(seconds / 2 ** 32));
    view.setUint32(at + 10, seconds);
    return !Number.isNaN(seconds);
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

function hasKeys(object: object, keys: readonly string[]): boolean {
  let count = 0;
  for (const key in object) if (key !== keys[count++]) return false;
  return count === keys.length;
}

/** Returns where the number ends. */
function putNumber(view: DataView, at: number, value: number): number {
  if ((value | 0) !== value || Object.is(value, -0)) {
    view.setUint8(at, FLOAT_64);
    view.setFloat64(at + 1, value);
    return at + 9;
  }
  if (value >= -32 && value < FIRST_SHAPE) {
    view.setInt8(at, value);
    return at + 1;
  }
  if (value >= -0x8000 && value < 0x8000) {
    view.setUint8(at, INT_16);
    view.setInt16(at + 1, value);
    return at + 3;
  }
  view.setUint8(at, INT_32);
  view.setInt32(at + 1, value);
  return at + 5;
}
