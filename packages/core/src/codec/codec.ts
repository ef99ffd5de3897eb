// Turns values into bytes and back. Encoded values can simply follow each other, so a block needs no index.

import type { Unpackr } from 'msgpackr';
import type { ByteWriter } from '../base/byte-writer.js';
import { loadDependency } from '../base/dependencies.js';
import { SpillwayError } from '../base/errors.js';
import { badOption, formatSize, MiB } from '../base/options.js';
import { deserialize } from './clone-reader.js';
import { Packer } from './packer.js';
import { QuickReader } from './quick-reader.js';
import type { Shapes } from './shapes.js';

/** An encoding of your own. `decode` may keep the bytes that it is given. */
export interface Codec<T> {
  encode(value: T): Uint8Array;
  decode(bytes: Uint8Array): T;
}

export const MAX_VALUE_SIZE = 256 * MiB;

export function checkCodec<T>(codec: Codec<T> | undefined): Codec<T> | undefined {
  if (codec === undefined || (typeof codec?.encode === 'function' && typeof codec.decode === 'function'))
    return codec;
  throw badOption('codec', 'an object with encode and decode', codec);
}

/** Appends values to a writer. A value that is refused leaves the writer as it was. */
export class Encoder<T> {
  readonly #out: ByteWriter;
  readonly #writer: { write(value: T): void };

  constructor(out: ByteWriter, codec: Codec<T> | undefined, shapes: Shapes) {
    this.#out = out;
    this.#writer = codec
      ? { write: (value) => writeFramed(out, codec.encode(value)) }
      : new Packer(out, shapes);
  }

  write(value: T): void {
    const start = this.#out.length;
    try {
      this.#writer.write(value);
      if (this.#out.length - start > MAX_VALUE_SIZE) throw oversize(this.#out.length - start);
    } catch (error) {
      this.#out.length = start;
      throw error;
    }
  }
}

function oversize(size: number): SpillwayError {
  const message = `A value takes ${formatSize(size)}, and the limit is ${formatSize(MAX_VALUE_SIZE)}. Split it into several.`;
  return new SpillwayError('SPILLWAY_LIMIT', message);
}

/** The length comes first: one byte or, from 255 on, that byte and a u32. */
const LONG_FRAME = 255;

function writeFramed(out: ByteWriter, bytes: Uint8Array): void {
  if (!(bytes instanceof Uint8Array))
    throw badOption("What the codec's encode returns", 'a Uint8Array', bytes);
  out.byte(Math.min(bytes.length, LONG_FRAME));
  if (bytes.length >= LONG_FRAME) {
    const at = out.advance(4);
    out.view.setUint32(at, bytes.length, true);
  }
  out.raw(bytes);
}

let msgpackr: typeof import('msgpackr') | undefined;

/** Reads whole values from bytes that are not shared memory. No value refers to the bytes. */
export class Decoder<T> {
  readonly #codec: Codec<T> | undefined;
  readonly #shapes: Shapes;
  readonly #structures: string[][] = [];
  readonly #quick: QuickReader;
  #unpackr: Unpackr | undefined;
  #version = -1;

  constructor(codec: Codec<T> | undefined, shapes: Shapes) {
    this.#codec = codec;
    this.#shapes = shapes;
    this.#quick = new QuickReader(shapes);
  }

  get hasOwnCodec(): boolean {
    return this.#codec !== undefined;
  }

  readAll(bytes: Buffer): T[] {
    const values: T[] = [];
    const done = this.#codec ? 0 : this.#quick.readInto(bytes, values);
    if (done < bytes.length) this.#readRest(bytes.subarray(done), (value) => void values.push(value));
    return values;
  }

  /** Reads the one value that lies in a range, at less cost than `readAll`. `view` is of the same bytes. */
  readOne(bytes: Buffer, view: DataView, start: number, end: number): T {
    const value = this.#codec ? undefined : this.#quick.readAt(bytes, view, start);
    return (value === undefined ? this.readAll(bytes.subarray(start, end))[0] : value) as T;
  }

  /** Also tells where each value ends. */
  readEach(bytes: Buffer, visit: (value: T, end: number) => void): void {
    const [values, ends]: [T[], number[]] = [[], []];
    const done = this.#codec ? 0 : this.#quick.readInto(bytes, values, ends);
    for (const [index, value] of values.entries()) visit(value, ends[index] as number);
    if (done < bytes.length) this.#readRest(bytes.subarray(done), (value, end) => visit(value, done + end));
  }

  #readRest(bytes: Buffer, visit: (value: T, end: number) => void): void {
    if (this.#codec) readFramed(bytes, this.#codec, visit);
    else this.#unpack(bytes, visit);
  }

  #unpack(bytes: Buffer, visit: (value: T, end: number) => void): void {
    msgpackr ??= loadDependency<typeof import('msgpackr')>('msgpackr', 'to read stored values');
    this.#shapes.refresh();
    if (!this.#unpackr || this.#version !== this.#shapes.version) {
      this.#version = this.#shapes.version;
      for (const [shape, keys] of this.#shapes.known.entries())
        if (keys) this.#structures[shape] ??= [...keys];
      this.#unpackr = new msgpackr.Unpackr({
        structures: this.#structures,
        mapsAsObjects: true,
        copyBuffers: true,
      });
    }
    const { C1: serializedMark } = msgpackr;
    let isSerialized = false;
    this.#unpackr.unpackMultiple(bytes, (value, _, end) => {
      if (value !== serializedMark) visit(isSerialized ? deserialize(value) : value, end as number);
      isSerialized = value === serializedMark;
    });
    // msgpackr keeps a view of the last bytes that it read, and so would keep a large value alive.
    if (bytes.buffer.byteLength > MiB) this.#unpackr.unpack(Buffer.alloc(1));
  }
}

function readFramed<T>(bytes: Buffer, codec: Codec<T>, visit: (value: T, end: number) => void): void {
  for (let at = 0; at < bytes.length; ) {
    const isLong = bytes[at] === LONG_FRAME;
    const start = at + (isLong ? 5 : 1);
    at = start + (isLong ? bytes.readUInt32LE(at + 1) : (bytes[at] as number));
    // A copy with a buffer of its own, so that `new Float64Array(bytes.buffer)` reads what it should.
    const copy = Buffer.allocUnsafeSlow(at - start);
    bytes.copy(copy, 0, start, at);
    visit(codec.decode(copy), at);
  }
}
