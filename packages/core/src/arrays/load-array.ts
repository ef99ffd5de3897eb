import { checkCount, checkIndex, checkNames } from '../base/options.js';
import type { FileName } from '../io/file.js';
import { ElementFile, type Part, streamBatches } from './element-source.js';
import {
  type ArrayType,
  type ElementOf,
  type Elements,
  ElementType,
  type Endian,
  type NumberArray,
  typeOf,
} from './element-type.js';

/** The options of {@link loadArray} and {@link iterateArray}. */
export interface LoadArrayOptions {
  /** Default: `'little'`. */
  endian?: Endian | undefined;
  /** The index of the first element to read. Default: 0. */
  start?: number | undefined;
  /** How many to read. Fewer are an error. Default: all, or as many as fill an array that is given. */
  length?: number | undefined;
}

type Stream = AsyncIterable<Uint8Array>;
type Wanted = ArrayType | BooleanConstructor | NumberArray | boolean[];
/** What {@link loadArray} gives: an array of the type that it was given, or the array itself if it was given one. */
export type Loaded<Given> = Given extends BooleanConstructor
  ? boolean[]
  : Given extends ArrayType
    ? InstanceType<Given>
    : Given;
/** What {@link iterateArray} gives. */
export type Iterated<Given> = Given extends ArrayType ? ElementOf<Given> : boolean;

/**
 * Reads raw elements into a new array of a type such as `Float64Array` or `Boolean`, or into an array of yours.
 * A descriptor is read from its own position. With a stream it returns a promise.
 */
export function loadArray<Given extends Wanted>(
  source: FileName,
  wanted: Given,
  options?: LoadArrayOptions,
): Loaded<Given>;
export function loadArray<Given extends Wanted>(
  source: Stream,
  wanted: Given,
  options?: LoadArrayOptions,
): Promise<Loaded<Given>>;
export function loadArray(
  source: FileName | Stream,
  wanted: Wanted,
  options: LoadArrayOptions = {},
): unknown {
  const ownType = Array.isArray(wanted) ? Boolean : typeOf(wanted);
  const target = ownType && (wanted as Elements | boolean[]);
  const part = checkPart('loadArray', options, target?.length);
  const type = new ElementType(ownType ?? (wanted as ArrayType), options.endian);
  if (isStream(source))
    return collectAsync(streamBatches(source, type, part)).then((batches) => join(batches, type, target));

  const file = new ElementFile(source, type, part);
  try {
    if (file.length === undefined || type.isBoolean) return join([...file.batches()], type, target);
    const array = (target as Elements | undefined) ?? type.allocate(file.length);
    file.readInto(array.subarray(0, file.length), 0);
    return array;
  } finally {
    file.close();
  }
}

/** Gives the elements one by one, in flat memory. A file is opened when the loop starts, and closed when it is left. */
export function iterateArray<Type extends ArrayType | BooleanConstructor>(
  source: FileName,
  type: Type,
  options?: LoadArrayOptions,
): IterableIterator<Iterated<Type>>;
export function iterateArray<Type extends ArrayType | BooleanConstructor>(
  source: Stream,
  type: Type,
  options?: LoadArrayOptions,
): AsyncIterableIterator<Iterated<Type>>;
export function iterateArray(
  source: FileName | Stream,
  given: ArrayType | BooleanConstructor,
  options: LoadArrayOptions = {},
): unknown {
  const part = checkPart('iterateArray', options);
  const type = new ElementType(given, options.endian);
  return isStream(source) ? streamValues(source, type, part) : fileValues(source, type, part);
}

function* fileValues(source: FileName, type: ElementType, part: Part): Generator<number | boolean> {
  const file = new ElementFile(source, type, part);
  try {
    for (const batch of file.batches()) yield* valuesOf(batch, type);
  } finally {
    file.close();
  }
}

async function* streamValues(
  stream: Stream,
  type: ElementType,
  part: Part,
): AsyncGenerator<number | boolean> {
  for await (const batch of streamBatches(stream, type, part)) yield* valuesOf(batch, type);
}

function valuesOf(batch: Elements, type: ElementType): Iterable<number | boolean> {
  return type.isBoolean ? Array.from(batch, Boolean) : batch;
}

function isStream(source: FileName | Stream): source is Stream {
  return Symbol.asyncIterator in Object(source);
}

function checkPart(owner: string, options: LoadArrayOptions, room?: number): Part {
  checkNames(owner, options, ['endian', 'start', 'length']);
  const { start = 0, length = room } = options;
  return {
    start: checkCount('start', start),
    length: length === undefined ? undefined : checkIndex('length', length, room ?? Number.MAX_SAFE_INTEGER),
  };
}

async function collectAsync(source: AsyncIterable<Elements>): Promise<Elements[]> {
  const batches: Elements[] = [];
  for await (const batch of source) batches.push(batch);
  return batches;
}

function join(
  batches: Elements[],
  type: ElementType,
  target: Elements | boolean[] | undefined,
): Elements | boolean[] {
  const array =
    target ?? (type.isBoolean ? [] : type.allocate(batches.reduce((total, { length }) => total + length, 0)));
  let offset = 0;
  for (const batch of batches) {
    if (!Array.isArray(array)) array.set(batch, offset);
    else for (let index = 0; index < batch.length; index++) array[offset + index] = batch[index] !== 0;
    offset += batch.length;
  }
  return array;
}
