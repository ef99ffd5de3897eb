// A file of numbers is its elements and nothing else, as fastutil's BinIO writes it. A boolean is one byte.

import { endianness } from 'node:os';
import { SpillwayError } from '../base/errors.js';
import { badOption, checkChoice, GiB } from '../base/options.js';
import { TYPED_ARRAYS } from '../codec/msgpack-tags.js';

/** The byte order of a file. Typed arrays are little-endian, and Java writes big-endian. */
export type Endian = 'little' | 'big';
/** The constructor of a typed array, such as `Float64Array`. */
export type ArrayType = (typeof TYPED_ARRAYS)[number];
/** Any typed array. */
export type NumberArray = ArrayType['prototype'];
/** An element of a typed array: a number or a bigint. */
export type ElementOf<Type extends ArrayType> = Type['prototype'][number];

/** All typed arrays alike, for code that only moves their elements. */
export interface Elements extends ArrayBufferView, Iterable<number> {
  [index: number]: number;
  readonly length: number;
  readonly BYTES_PER_ELEMENT: number;
  subarray(start?: number, end?: number): Elements;
  set(elements: ArrayLike<number>, offset?: number): void;
}

/** How the elements of one array lie in a file. */
export class ElementType {
  readonly name: string;
  readonly size: number;
  /** Whether the file's byte order differs from this machine's. */
  readonly swaps: boolean;
  readonly isBoolean: boolean;
  readonly #type: ArrayType;
  readonly #probe: Elements;
  readonly #zero: number;

  constructor(type: ArrayType | BooleanConstructor, endian: Endian = 'little') {
    this.isBoolean = type === Boolean;
    this.#type = this.isBoolean ? Uint8Array : (type as ArrayType);
    if (!TYPED_ARRAYS.includes(this.#type))
      throw badOption('The type', 'that of a typed array, such as Float64Array', type);
    this.name = type.name;
    this.size = this.#type.BYTES_PER_ELEMENT;
    this.swaps =
      (checkChoice('endian', endian, ['little', 'big']) === 'big') !== (endianness() === 'BE') &&
      this.size > 1;
    this.#probe = this.allocate(1);
    this.#zero = this.#probe[0] as number;
  }

  allocate(length: number): Elements {
    try {
      return new this.#type(length) as Elements;
    } catch (cause) {
      const message = `${length} elements are too many for one ${this.name}. Load a part, or use iterateArray or FileArray.`;
      throw new SpillwayError('SPILLWAY_LIMIT', message, { cause });
    }
  }

  /**
   * Returns what is stored for a value. A typed array would wrap or round in silence; here only a Float32 is rounded.
   */
  check(value: unknown, index: number): number {
    if (this.isBoolean && typeof value === 'boolean') return Number(value);
    if (!this.isBoolean && typeof value === typeof this.#zero) {
      this.#probe[0] = value as number;
      const isRounded = this.#type === Float32Array && Number.isFinite(this.#probe[0]);
      if (this.#probe[0] === value || isRounded || Object.is(this.#probe[0], value)) return value as number;
    }
    throw badOption(
      `The element at index ${index}`,
      this.isBoolean ? 'true or false' : `a ${typeof this.#zero} that ${this.name} can hold`,
      value,
    );
  }

  /** How many elements a length in bytes has. */
  count(bytes: number, name: string): number {
    if (bytes % this.size === 0) return bytes / this.size;
    const message = `${name} has ${bytes} bytes, which is not a whole number of ${this.name} elements of ${this.size} bytes. Check the type, and that it is whole.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }

  /** Turns this machine's byte order into the file's, or back, in place. */
  reorder(bytes: Buffer): Buffer {
    if (!this.swaps) return bytes;
    if (this.size === 2) return bytes.swap16();
    return this.size === 4 ? bytes.swap32() : bytes.swap64();
  }
}

export function typeOf(array: unknown): ArrayType | undefined {
  return TYPED_ARRAYS.find((type) => array instanceof type);
}

export function bytesOf(array: ArrayBufferView): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}

/** A typed array may be larger than a Buffer can be. */
export function* piecesOf(array: ArrayBufferView, size = GiB): Generator<Buffer> {
  for (let start = 0; start < array.byteLength; start += size)
    yield Buffer.from(array.buffer, array.byteOffset + start, Math.min(size, array.byteLength - start));
}
