// Writes a value in the clone format, in the same bytes on every version of Node. It keeps what structuredClone keeps,
// and refuses what structuredClone would turn into `{}` without a word, such as a URL or a Blob.
//
// The items of an object that holds others wait on a stack, so no depth of nesting overflows the call stack.

import { types } from 'node:util';
import type { ByteWriter } from '../base/byte-writer.js';
import {
  writeBigInt,
  writeDouble,
  writeNumber,
  writeTagged,
  writeText,
  writeVarint,
} from './clone-output.js';
import { ERROR_CLASSES, ErrorField, HEADER, REGEXP_FLAGS, Tag, VERSION, VIEWS } from './clone-tags.js';
import { JsonNumber } from './json-number.js';

/** An object of which the start has been written. */
interface Unfinished {
  readonly items: readonly unknown[];
  written: number;
  /** What follows the items: a tag, and the counts by which a reader checks them. */
  readonly endTag: number;
  readonly counts: readonly number[];
}

const { toString: tagOf } = Object.prototype;
const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype);

export class CloneWriter {
  readonly #out: ByteWriter;
  readonly #isAllowed: (object: object) => boolean;
  /** Objects are numbered in the order of their tags. */
  readonly #numbers = new Map<object, number>();
  readonly #unfinished: Unfinished[] = [];

  /**
   * `isAllowed` is asked once about each object of an unknown kind. If it agrees, the object is written as a plain one.
   */
  constructor(out: ByteWriter, isAllowed: (object: object) => boolean) {
    this.#out = out;
    this.#isAllowed = isAllowed;
  }

  write(root: unknown): void {
    const out = this.#out;
    const stack = this.#unfinished;
    writeTagged(out, HEADER, VERSION);
    this.#value(root);
    while (stack.length > 0) {
      const top = stack[stack.length - 1] as Unfinished;
      if (top.written < top.items.length) {
        this.#value(top.items[top.written++]);
        continue;
      }
      out.byte(top.endTag);
      for (const count of top.counts) writeVarint(out, count);
      stack.pop();
    }
  }

  #value(value: unknown): void {
    const out = this.#out;
    if (typeof value === 'number') writeNumber(out, value);
    else if (typeof value === 'string') writeText(out, value);
    else if (typeof value === 'boolean') out.byte(value ? Tag.true : Tag.false);
    else if (typeof value === 'bigint') writeBigInt(out, Tag.bigInt, value);
    else if (value === undefined) out.byte(Tag.undefined);
    else if (value === null) out.byte(Tag.null);
    else if (typeof value === 'object') this.#object(value);
    else throw new TypeError(`it holds a ${typeof value}`);
  }

  #object(object: object): void {
    const number = this.#numbers.get(object);
    if (number !== undefined) return void writeTagged(this.#out, Tag.reference, number);
    this.#numbers.set(object, this.#numbers.size);
    if (ArrayBuffer.isView(object)) return void writeView(this.#out, object);
    if (types.isProxy(object)) throw new TypeError('it holds a Proxy');

    const kind = tagOf.call(object);
    if (kind === '[object Object]') this.#record(object);
    else if (Array.isArray(object)) this.#array(object);
    else if (kind === '[object Map]') this.#map(object);
    else if (kind === '[object Set]') this.#set(object);
    else if (kind === '[object Error]' || kind === '[object DOMException]') this.#error(object as Error);
    else if (!writeLeaf(this.#out, object, kind)) this.#foreign(object, kind);
  }

  #foreign(object: object, kind: string): void {
    if (kind === '[object SwapVec]') throw new TypeError('it holds a SwapVec, which only run() can return');
    if (!this.#isAllowed(object)) throw new TypeError(`it holds an ${kind.slice(1, -1)}`);
    this.#record(object);
  }

  #open(items: readonly unknown[], endTag: number, counts: readonly number[]): void {
    this.#unfinished.push({ items, written: 0, endTag, counts });
  }

  #record(object: object): void {
    const items = keysAndValues(object);
    this.#out.byte(Tag.object);
    this.#open(items, Tag.objectEnd, [items.length / 2]);
  }

  #array(array: unknown[]): void {
    const { length } = array;
    const elements = Object.values(array);
    const isDense = elements.length === length && !hasHoles(array);
    const items = isDense ? elements : keysAndValues(array);
    writeTagged(this.#out, isDense ? Tag.denseArray : Tag.sparseArray, length);
    if (isDense) this.#open(items, Tag.denseArrayEnd, [0, length]);
    else this.#open(items, Tag.sparseArrayEnd, [items.length / 2, length]);
  }

  #map(map: object): void {
    const items: unknown[] = [];
    Map.prototype.forEach.call(map, (value, key) => items.push(key, value));
    this.#out.byte(Tag.map);
    this.#open(items, Tag.mapEnd, [items.length]);
  }

  #set(set: object): void {
    const items = [...Set.prototype.values.call(set)];
    this.#out.byte(Tag.set);
    this.#open(items, Tag.setEnd, [items.length]);
  }

  #error(error: Error): void {
    const out = this.#out;
    const { name, stack } = error;
    // A DOMException inherits a getter for its message.
    const message = error instanceof DOMException ? { value: error.message } : ownData(error, 'message');
    const cause = ownData(error, 'cause');
    out.byte(Tag.error);
    for (const [tag, type] of ERROR_CLASSES) if (type.name === name) out.byte(tag);
    if (message) {
      out.byte(ErrorField.message);
      writeText(out, String(message.value));
    }
    if (typeof stack === 'string') {
      out.byte(ErrorField.stack);
      writeText(out, stack);
    }
    if (cause) out.byte(ErrorField.cause);
    this.#open(cause ? [cause.value] : [], ErrorField.end, []);
  }
}

function keysAndValues(object: object): unknown[] {
  const items: unknown[] = [];
  for (const key of Object.keys(object)) items.push(key, (object as Record<string, unknown>)[key]);
  return items;
}

function hasHoles(array: readonly unknown[]): boolean {
  for (let index = 0; index < array.length; index++) if (!(index in array)) return true;
  return false;
}

/** The descriptor of an own property that is not a getter. */
function ownData(object: object, key: string): PropertyDescriptor | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(object, key);
  return descriptor && 'value' in descriptor ? descriptor : undefined;
}

/** Writes an object that holds no others. Returns false if `kind` is not such an object. */
function writeLeaf(out: ByteWriter, object: object, kind: string): boolean {
  if (kind === '[object Date]') writeDouble(out, Tag.date, Date.prototype.getTime.call(object));
  else if (types.isRegExp(object)) writeRegExp(out, object);
  else if (types.isArrayBuffer(object)) writeArrayBuffer(out, object);
  else if (types.isNumberObject(object)) writeDouble(out, Tag.boxedNumber, object.valueOf());
  else if (types.isBooleanObject(object)) out.byte(object.valueOf() ? Tag.boxedTrue : Tag.boxedFalse);
  else if (kind === '[object BigInt]')
    writeBigInt(out, Tag.boxedBigInt, BigInt.prototype.valueOf.call(object));
  else if (types.isStringObject(object)) {
    out.byte(Tag.boxedString);
    writeText(out, object.valueOf());
  } else if (object instanceof JsonNumber) {
    out.byte(Tag.jsonNumber);
    writeText(out, String(object));
  } else return false;
  return true;
}

function writeRegExp(out: ByteWriter, { source, flags }: RegExp): void {
  let bits = 0;
  for (const flag of flags) {
    if (!REGEXP_FLAGS.includes(flag)) throw new TypeError(`it holds a RegExp with the flag ${flag}`);
    bits |= 1 << REGEXP_FLAGS.indexOf(flag);
  }
  out.byte(Tag.regExp);
  writeText(out, source);
  writeVarint(out, bits);
}

function writeArrayBuffer(out: ByteWriter, buffer: ArrayBuffer): void {
  const { resizable, maxByteLength } = buffer as ArrayBuffer & { resizable: boolean; maxByteLength: number };
  writeTagged(out, resizable ? Tag.resizableArrayBuffer : Tag.arrayBuffer, buffer.byteLength);
  if (resizable) writeVarint(out, maxByteLength);
  out.raw(new Uint8Array(buffer));
}

/** Only the bytes that the view shows are written: a small Buffer shares its memory with unrelated ones. */
function writeView(out: ByteWriter, view: ArrayBufferView): void {
  // This getter gives the built-in type of a subclass too, and nothing for a DataView.
  const builtIn: string = Reflect.get(TYPED_ARRAY, Symbol.toStringTag, view) ?? 'DataView';
  const type = VIEWS.indexOf(Buffer.isBuffer(view) ? 'Buffer' : builtIn);
  if (type < 0) throw new TypeError(`it holds a ${builtIn}`);
  writeTagged(out, Tag.view, type);
  writeVarint(out, view.byteLength);
  out.raw(new Uint8Array(view.buffer, view.byteOffset, view.byteLength));
}
