// Writes values as JSON, straight into bytes. The text is that of JSON.stringify, except where that would fail or lose
// data: a BigInt is a number, a Set or a typed array is an array, a Map is an object, and bytes are Base64.

import { ByteWriter } from '../../base/byte-writer.js';
import { asBuffer } from '../../base/bytes.js';
import { SpillwayError } from '../../base/errors.js';
import { KiB } from '../../base/options.js';
import { JsonNumber } from '../../codec/json-number.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const MINUS = 0x2d;
const ZERO = 0x30;
const MAX_DEPTH = 1000;
/** From this length on, native code repays the cost of calling it. */
const LONG_TEXT = 256;
/** A writer that is made for one value would gain nothing by keeping its names. */
const FIRST_NAMES = 100;
const MOST_NAMES = 1024;
const LONGEST_KEPT_NAME = 64;

/** A member's name with its quotes and its colon, four bytes to a word. */
class EncodedName {
  readonly name: string;
  readonly words: Int32Array;
  readonly length: number;
  /** The name that came after it the last time. */
  next: EncodedName = this;

  constructor(name: string) {
    const bytes = Buffer.from(`${JSON.stringify(name)}:`);
    this.name = name;
    this.length = bytes.length;
    this.words = new Int32Array(Math.ceil(bytes.length / 4));
    for (const [at, byte] of bytes.entries()) (this.words[at >> 2] as number) |= byte << (8 * (at & 3));
  }
}

const NO_NAME = new EncodedName('');

/** Whether an object is written without a member that has this value. */
export function isLeftOut(value: unknown): boolean {
  return value === undefined || typeof value === 'function' || typeof value === 'symbol';
}

export class JsonWriter {
  /** An infinite number that has been written as `null`, since JSON has none. */
  infinity: number | undefined;
  readonly #out: ByteWriter;
  readonly #names = new Map<string, EncodedName>();
  #lastName = NO_NAME;
  #newNames = 0;

  constructor(out: ByteWriter) {
    this.#out = out;
  }

  write(value: unknown, depth = 0): void {
    const out = this.#out;
    if (typeof value === 'string') this.#string(value);
    else if (typeof value === 'number' && Number.isFinite(value)) writeNumber(out, value);
    else if (typeof value === 'boolean' || typeof value === 'bigint') out.text(String(value));
    else if (typeof value !== 'object' || value === null) {
      if (value === Infinity || value === -Infinity) this.infinity = value;
      out.text('null');
    } else if (depth === MAX_DEPTH) throw tooDeep();
    else if (Array.isArray(value)) this.#list(value, depth + 1);
    else if (value.constructor === Object && !('toJSON' in value)) this.#members(value, depth + 1);
    else this.#instance(value, depth + 1);
  }

  /** Starts a member. */
  name(name: string, isFirst: boolean): void {
    const out = this.#out;
    const guess = this.#lastName.next;
    const encoded = guess.name === name ? guess : this.#encoded(name);
    if (!encoded) {
      if (!isFirst) out.byte(COMMA);
      this.#string(name);
      out.byte(0x3a);
      return;
    }
    const { words, length } = encoded;
    this.#lastName = encoded;
    out.reserve(length + 4);
    const { view } = out;
    let at = out.length;
    if (!isFirst) view.setUint8(at++, COMMA);
    for (let word = 0; word < words.length; word++) view.setInt32(at + word * 4, words[word] as number, true);
    out.length = at + length;
  }

  /** Returns undefined for a name that is not worth keeping. */
  #encoded(name: string): EncodedName | undefined {
    let encoded = this.#names.get(name);
    if (!encoded) {
      if (
        ++this.#newNames < FIRST_NAMES ||
        this.#names.size === MOST_NAMES ||
        name.length > LONGEST_KEPT_NAME
      )
        return undefined;
      encoded = new EncodedName(name);
      this.#names.set(name, encoded);
    }
    this.#lastName.next = encoded;
    return encoded;
  }

  #instance(value: object, depth: number): void {
    const { toJSON } = value as { toJSON?: unknown };
    if (value instanceof Uint8Array) this.#string(asBuffer(value).toString('base64'));
    else if (value instanceof JsonNumber) this.#out.text(String(value));
    else if (typeof toJSON === 'function') this.write(toJSON.call(value), depth);
    else if (value instanceof Promise) throw notAwaited();
    else if (value instanceof Map) this.#map(value, depth);
    else if (Symbol.iterator in value) this.#list([...(value as Iterable<unknown>)], depth);
    else this.#members(value, depth);
  }

  /** A Map whose keys are not all text is a list of pairs. */
  #map(map: Map<unknown, unknown>, depth: number): void {
    if ([...map.keys()].every((key) => typeof key === 'string'))
      this.#members(Object.fromEntries(map), depth);
    else this.#list([...map], depth);
  }

  #list(list: readonly unknown[], depth: number): void {
    const out = this.#out;
    out.byte(0x5b);
    for (let index = 0; index < list.length; index++) {
      if (index > 0) out.byte(COMMA);
      this.write(list[index], depth);
    }
    out.byte(0x5d);
  }

  #members(object: object, depth: number): void {
    const out = this.#out;
    let isFirst = true;
    out.byte(0x7b);
    for (const key in object) {
      const value: unknown = (object as Record<string, unknown>)[key];
      // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 makes only this spelling free in a for-in loop
      if (!Object.prototype.hasOwnProperty.call(object, key)) continue;
      if (isLeftOut(value)) continue;
      this.name(key, isFirst);
      isFirst = false;
      if (typeof value === 'string') this.#string(value);
      else if (typeof value === 'number' && Number.isFinite(value)) writeNumber(out, value);
      else this.write(value, depth);
    }
    out.byte(0x7d);
  }

  #string(text: string): void {
    const out = this.#out;
    const { length } = text;
    if (length >= LONG_TEXT) return void out.text(JSON.stringify(text));
    out.reserve(length + 2);
    const { bytes } = out;
    let at = out.length;
    bytes[at++] = QUOTE;
    for (let index = 0; index < length; index++) {
      const unit = text.charCodeAt(index);
      if (unit < 0x20 || unit >= 0x80 || unit === QUOTE || unit === BACKSLASH)
        return void out.text(JSON.stringify(text));
      bytes[at++] = unit;
    }
    bytes[at++] = QUOTE;
    out.length = at;
  }
}

function notAwaited(): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_INPUT',
    'the row holds a Promise. Make the function async, and await it.',
  );
}

function tooDeep(): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_INPUT',
    `the row contains itself, or is nested deeper than ${MAX_DEPTH} levels, so it cannot be written as JSON.`,
  );
}

/** Writes what `String(number)` gives. Small whole numbers and amounts in hundredths need no string. */
export function writeNumber(out: ByteWriter, number: number): void {
  const size = Math.abs(number);
  const hundredths = Math.round(size * 100);
  const isWhole = (size | 0) === size;
  if (!isWhole && !(hundredths < 2 ** 31 && hundredths / 100 === size)) return void out.text(String(number));
  if (number < 0) out.byte(MINUS);
  writeDigits(out, size | 0);
  if (isWhole) return;
  const cents = (hundredths | 0) % 100;
  out.byte(0x2e);
  out.byte(ZERO + ((cents / 10) | 0));
  if (cents % 10 !== 0) out.byte(ZERO + (cents % 10));
}

function writeDigits(out: ByteWriter, whole: number): void {
  let count = 1;
  for (let bound = 10; whole >= bound; bound *= 10) count++;
  const start = out.advance(count);
  const { bytes } = out;
  for (let at = start + count - 1; at >= start; at--) {
    const rest = (whole / 10) | 0;
    bytes[at] = ZERO + whole - rest * 10;
    whole = rest;
  }
}

export function jsonOf(value: unknown): string {
  const out = new ByteWriter(KiB);
  new JsonWriter(out).write(value);
  return out.content.toString();
}
