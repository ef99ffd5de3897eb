import type { Writable } from 'node:stream';
import { badOption, checkNames, KiB } from '../base/options.js';
import { checkSource, type Source } from '../base/source.js';
import type { FileName } from '../io/file.js';
import { isWritable, writePieces, writePiecesAsync } from '../io/output.js';
import {
  type ArrayType,
  bytesOf,
  type Elements,
  ElementType,
  type Endian,
  piecesOf,
  typeOf,
} from './element-type.js';

/** The options of {@link storeArray}. */
export interface StoreArrayOptions {
  /** Default: `'little'`. */
  endian?: Endian | undefined;
  /** What to store the values as, such as `Int32Array`. Default: a typed array's own type, or else `Boolean`. */
  type?: ArrayType | BooleanConstructor | undefined;
}

type StoredElement = number | bigint | boolean;
const PIECE = 256 * KiB;

/**
 * Writes a typed array, booleans or any iterable of numbers as raw elements. A path appears whole or not at all,
 * a descriptor is written at its own position, and a stream is ended. With a stream or an async iterable it
 * returns a promise. A value that the type cannot hold is an error.
 */
export function storeArray(
  target: FileName,
  values: Iterable<StoredElement>,
  options?: StoreArrayOptions,
): void;
export function storeArray(
  target: FileName | Writable,
  values: Source<StoredElement>,
  options?: StoreArrayOptions,
): Promise<void>;
export function storeArray(
  target: FileName | Writable,
  values: Source<StoredElement>,
  options: StoreArrayOptions = {},
): Promise<void> | undefined {
  checkNames('storeArray', options, ['endian', 'type']);
  const ownType = typeOf(checkSource('The values', values));
  const given = options.type ?? ownType;
  const type = new ElementType(given ?? Boolean, options.endian);
  const batch = new ElementGatherer(type, given !== undefined);
  if (!(Symbol.iterator in values)) return writePiecesAsync(target, batch.ofAsync(values));

  const isRaw = ownType !== undefined && ownType === given;
  const pieces = isRaw ? rawPieces(values as Elements, type, isWritable(target)) : batch.of(values);
  return isWritable(target) ? writePiecesAsync(target, pieces) : void writePieces(target, pieces);
}

function* rawPieces(array: Elements, type: ElementType, mustCopy: boolean): Generator<Buffer> {
  if (!type.swaps && !mustCopy) return yield* piecesOf(array);
  for (const piece of piecesOf(array, PIECE)) yield type.reorder(Buffer.copyBytesFrom(piece));
}

/** Gathers single values into pieces. */
class ElementGatherer {
  readonly #type: ElementType;
  readonly #isTypeGiven: boolean;
  readonly #elements: Elements;
  #count = 0;

  constructor(type: ElementType, isTypeGiven: boolean) {
    this.#type = type;
    this.#isTypeGiven = isTypeGiven;
    this.#elements = type.allocate(PIECE / type.size);
  }

  *of(values: Iterable<StoredElement>): Generator<Buffer> {
    for (const value of values) if (this.#add(value)) yield this.#take(this.#elements.length);
    yield this.#take(this.#count % this.#elements.length);
  }

  async *ofAsync(values: AsyncIterable<StoredElement>): AsyncGenerator<Buffer> {
    for await (const value of values) if (this.#add(value)) yield this.#take(this.#elements.length);
    yield* this.of([]);
  }

  /** Returns true if the value has filled a piece. */
  #add(value: StoredElement): boolean {
    if (!this.#isTypeGiven && typeof value !== 'boolean')
      throw badOption(
        'type',
        'given for numbers that are not in a typed array, as in { type: Float64Array }',
        undefined,
      );
    this.#elements[this.#count % this.#elements.length] = this.#type.check(value, this.#count);
    return ++this.#count % this.#elements.length === 0;
  }

  #take(length: number): Buffer {
    return this.#type.reorder(Buffer.copyBytesFrom(bytesOf(this.#elements.subarray(0, length))));
  }
}
