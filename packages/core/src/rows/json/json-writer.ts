// Writes values as JSON, straight into bytes. The text is that of JSON.stringify, except where that would fail or lose
// data: a BigInt is a number, a Set or a typed array is an array, a Map is an object, and bytes are Base64.

import { ByteWriter } from '../../base/byte-writer.js';
import { asBuffer } from '../../base/bytes.js';
import { unitAt } from '../../base/code-units.js';
import { SpillwayError } from '../../base/errors.js';
import { KiB } from '../../base/options.js';
import { JsonNumber } from '../../codec/json-number.js';
import { NUMBER_ROOM, putNumber, writeNumber } from './json-numbers.js';

export { writeNumber };

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const COMMA = 0x2c;
const OPEN_BRACE = 0x7b;
const MAX_DEPTH = 1000;
/** From this length on, native code repays the cost of calling it. */
const LONG_TEXT = 256;
/** A writer that is made for one value would gain nothing by keeping its names. */
const FIRST_NAMES = 100;
const MOST_NAMES = 1024;
const LONGEST_KEPT_NAME = 64;
/** For a kept name, whose units may take six bytes each, and a number or a text that is not long. */
const MEMBER_ROOM = LONGEST_KEPT_NAME * 6 + LONG_TEXT * 3 + NUMBER_ROOM;

/** A member's name with its quotes and its colon, eight bytes to a word. No UTF-8 spells a NaN, which V8 might alter. */
class EncodedName {
  readonly name: string;
  readonly words: number[] = [];
  readonly length: number;
  /** The name that came after it the last time. */
  next: EncodedName = this;

  constructor(name: string) {
    const text = `${JSON.stringify(name)}:`;
    this.name = name;
    this.length = Buffer.byteLength(text);
    const bytes = Buffer.from(text + ' '.repeat(16));
    for (let at = 0; at < Math.max(this.length, 16); at += 8) this.words.push(bytes.readDoubleLE(at));
  }

  /** Returns its end. It may touch 16 bytes more. */
  put(view: DataView, at: number): number {
    const { words } = this;
    view.setFloat64(at, words[0] as number, true);
    view.setFloat64(at + 8, words[1] as number, true);
    for (let word = 2; word < words.length; word++)
      view.setFloat64(at + word * 8, words[word] as number, true);
    return at + this.length;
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
    const encoded = this.#encoded(name);
    if (!isFirst) out.byte(COMMA);
    if (encoded) {
      out.reserve(MEMBER_ROOM);
      out.length = encoded.put(out.view, out.length);
    } else {
      this.#string(name);
      out.byte(0x3a);
    }
  }

  /** Returns undefined for a name that is not worth keeping. */
  #encoded(name: string): EncodedName | undefined {
    let encoded = this.#lastName.next.name === name ? this.#lastName.next : this.#names.get(name);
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
    this.#lastName = encoded;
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

  /** A member with the expected name and a number or a short text is written here at once. */
  #members(object: object, depth: number): void {
    const out = this.#out;
    let mark = OPEN_BRACE;
    for (const key in object) {
      const value: unknown = (object as Record<string, unknown>)[key];
      // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 makes only this spelling free in a for-in loop
      if (!Object.prototype.hasOwnProperty.call(object, key)) continue;
      const guess = this.#lastName.next;
      out.reserve(MEMBER_ROOM);
      const { view, length } = out;
      let end = -1;
      view.setUint8(length, mark);
      if (guess.name === key) {
        const at = guess.put(view, length + 1);
        if (typeof value === 'string') end = putString(view, at, value);
        else if (typeof value === 'number' && Number.isFinite(value)) end = putNumber(view, at, value);
      }
      if (end >= 0) {
        out.length = end;
        this.#lastName = guess;
      } else if (!this.#otherMember(key, value, depth)) continue;
      mark = COMMA;
    }
    if (mark === OPEN_BRACE) out.byte(mark);
    out.byte(0x7d);
  }

  /** The brace or the comma before it stands just past the output. Returns false if the member is left out. */
  #otherMember(name: string, value: unknown, depth: number): boolean {
    if (isLeftOut(value)) return false;
    this.#out.length++;
    this.name(name, true);
    this.write(value, depth);
    return true;
  }

  #string(text: string): void {
    const out = this.#out;
    out.reserve(MEMBER_ROOM);
    const end = putString(out.view, out.length, text);
    if (end >= 0) out.length = end;
    else out.text(JSON.stringify(text));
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

/** Takes up to three bytes a unit, and two more. Returns the string's end, or -1 if it is long, has a surrogate or needs an escape. */
function putString(view: DataView, at: number, text: string): number {
  const { length } = text;
  if (length >= LONG_TEXT) return -1;
  view.setUint8(at++, QUOTE);
  for (let index = 0; index < length; index++) {
    const unit = unitAt(text, index);
    if (unit < 0x80) {
      if (unit < 0x20 || unit === QUOTE || unit === BACKSLASH) return -1;
      view.setUint8(at++, unit);
    } else if (unit < 0x800) {
      view.setUint16(at, 0xc080 | ((unit << 2) & 0x1f00) | (unit & 0x3f));
      at += 2;
    } else if (unit < 0xd800 || unit >= 0xe000) {
      view.setUint8(at, 0xe0 | (unit >> 12));
      view.setUint16(at + 1, 0x8080 | ((unit << 2) & 0x3f00) | (unit & 0x3f));
      at += 3;
    } else return -1;
  }
  view.setUint8(at, QUOTE);
  return at + 1;
}

export function jsonOf(value: unknown): string {
  const out = new ByteWriter(KiB);
  new JsonWriter(out).write(value);
  return out.content.toString();
}
