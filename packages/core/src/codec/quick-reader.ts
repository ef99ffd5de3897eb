// Reads the usual values in a third of msgpackr's time: numbers, text, dates, short arrays and objects of a known
// shape. It stops before the first value that holds anything else, and msgpackr goes on from there.

import {
  EXTENSION_OF_8,
  FALSE,
  FIRST_NEGATIVE,
  FIRST_SHAPE,
  FLOAT_64,
  INT_16,
  INT_32,
  INT_64,
  NIL,
  SHORT_ARRAY,
  SHORT_MAP,
  SHORT_TEXT,
  TEXT_8,
  TEXT_32,
  TRUE,
} from './msgpack-tags.js';
import { type ObjectMaker, objectMaker } from './object-maker.js';
import type { Shapes } from './shapes.js';
import { decodeText } from './text-cache.js';

/** A table, since a branch on a boolean is often mispredicted. */
const BOOLEANS = [false, true];
const NO_VIEW = new DataView(new ArrayBuffer(0));
const NO_BUFFER = Buffer.alloc(0);

export class QuickReader {
  readonly #shapes: Shapes;
  readonly #makers: (ObjectMaker | undefined)[] = [];
  #bytes: Buffer = NO_BUFFER;
  #view: DataView = NO_VIEW;
  #at = 0;
  #isStuck = false;

  constructor(shapes: Shapes) {
    this.#shapes = shapes;
  }

  /** Returns how many bytes it has read. `ends` gets where each value ends. */
  readInto(bytes: Buffer, values: unknown[], ends?: number[]): number {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#isStuck = false;
    const { length } = bytes;
    this.#at = 0;
    let done = 0;
    let count = values.length;
    while (done < length) {
      const value = this.next();
      if (this.#isStuck || this.#at > length) break;
      done = this.#at;
      values[count++] = value;
      ends?.push(done);
    }
    this.#bytes = NO_BUFFER;
    this.#view = NO_VIEW;
    return done;
  }

  /** Gives undefined if it cannot read the value. */
  readAt(bytes: Buffer, view: DataView, start: number): unknown {
    this.#bytes = bytes;
    this.#view = view;
    this.#isStuck = false;
    this.#at = start;
    const value = this.next();
    this.#bytes = NO_BUFFER;
    this.#view = NO_VIEW;
    return this.#isStuck ? undefined : value;
  }

  next(): unknown {
    const view = this.#view;
    const at = this.#at + 1;
    const first = view.getUint8(at - 1);
    this.#at = at;
    if (first === FLOAT_64) return view.getFloat64(this.#take(8));
    if (first === INT_32) return view.getInt32(this.#take(4));
    if (first < FIRST_SHAPE) return first;
    if (first < SHORT_MAP)
      return (this.#makers[first - FIRST_SHAPE] ?? this.#learn(first - FIRST_SHAPE))(this);
    if (first >= SHORT_TEXT && first < NIL) return this.#text(first - SHORT_TEXT);
    if ((first | 1) === TRUE) return BOOLEANS[first - FALSE];
    if (first === INT_16) return view.getInt16(this.#take(2));
    return this.#other(first);
  }

  #other(first: number): unknown {
    const view = this.#view;
    if (first === TEXT_8) return this.#text(view.getUint8(this.#take(1)));
    if (first === TEXT_32) return this.#text(view.getUint32(this.#take(4)));
    if (first === INT_64) return view.getBigInt64(this.#take(8));
    if (first === NIL) return null;
    if (first >= FIRST_NEGATIVE) return first - 0x100;
    if (first === EXTENSION_OF_8) {
      const at = this.#take(9);
      return new Date(view.getUint32(at + 5) * 1000 + view.getUint32(at + 1) / 4e6);
    }
    if (first >= SHORT_ARRAY && first < SHORT_TEXT) {
      const array: unknown[] = [];
      for (let left = first - SHORT_ARRAY; left > 0; left--) array.push(this.next());
      return array;
    }
    // An unknown type: stay on its byte, so that every further read for the enclosing value stops here too.
    this.#isStuck = true;
    this.#at--;
    return undefined;
  }

  #take(size: number): number {
    this.#at += size;
    return this.#at - size;
  }

  #text(size: number): string {
    return decodeText(this.#bytes, this.#view, this.#take(size), size);
  }

  #learn(shape: number): ObjectMaker {
    this.#shapes.refresh();
    const keys = this.#shapes.known[shape];
    if (!keys) throw new RangeError(`There is no shape ${shape}`);
    this.#makers[shape] = objectMaker(keys);
    return this.#makers[shape];
  }
}
