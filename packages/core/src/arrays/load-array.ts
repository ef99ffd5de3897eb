import { badOption, checkCount, checkIndex, checkNames, checkType } from '../base/options.js';
import { type ByteStream, isByteStream } from '../base/source.js';
import type { FileName } from '../io/file.js';
import { ElementFile, type ElementRange, streamBatches } from './element-source.js';
import {
  type ArrayType,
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

type WholeOptions = LoadArrayOptions & { partial?: false | undefined };
type PartialOptions = LoadArrayOptions & {
  /** Lets the source end before the array is full, and returns the count of elements in place of the array. */
  partial: true;
};
type LoadTarget = NumberArray | boolean[];
type Wanted = ArrayType | BooleanConstructor | LoadTarget;
/** What {@link loadArray} gives: an array of the type that it was given, or the array itself if it was given one. */
type LoadedArray<Given> = Given extends BooleanConstructor
  ? boolean[]
  : Given extends ArrayType
    ? InstanceType<Given>
    : Given;

/**
 * Reads raw elements into a new array of a type such as `Float64Array` or `Boolean`, or into an array of yours.
 * A descriptor is read from its own position. With a stream it returns a promise.
 */
export function loadArray<Given extends Wanted>(
  source: FileName,
  wanted: Given,
  options?: WholeOptions,
): LoadedArray<Given>;
export function loadArray<Given extends Wanted>(
  source: ByteStream,
  wanted: Given,
  options?: WholeOptions,
): Promise<LoadedArray<Given>>;
export function loadArray(source: FileName, target: LoadTarget, options: PartialOptions): number;
export function loadArray(source: ByteStream, target: LoadTarget, options: PartialOptions): Promise<number>;
export function loadArray(
  source: FileName | ByteStream,
  wanted: Wanted,
  options: LoadArrayOptions & { partial?: boolean | undefined } = {},
): unknown {
  checkNames('loadArray', options, ['endian', 'start', 'length', 'partial']);
  const ownType = Array.isArray(wanted) ? Boolean : typeOf(wanted);
  const target = ownType && (wanted as Elements | boolean[]);
  const isPartial = checkType('partial', options.partial, 'boolean') ?? false;
  if (isPartial && !target) throw badOption('With partial, the second argument', 'an array to fill', wanted);
  const part = { ...checkPart(options, target?.length), isPartial };
  const type = new ElementType(ownType ?? (wanted as ArrayType), options.endian);
  const finish = (batches: Elements[]): unknown => {
    const array = join(batches, type, target);
    return isPartial ? lengthOf(batches) : array;
  };
  if (isByteStream(source)) return collectAsync(streamBatches(source, type, part)).then(finish);

  const file = new ElementFile(source, type, part);
  try {
    if (file.length === undefined || type.isBoolean) return finish([...file.batches()]);
    const array = (target as Elements | undefined) ?? type.allocate(file.length);
    file.readInto(array.subarray(0, file.length), 0);
    return isPartial ? file.length : array;
  } finally {
    file.close();
  }
}

/** `room` is the length of the array that is to be filled. */
export function checkPart(options: LoadArrayOptions, room?: number): ElementRange {
  const { start = 0, length = room } = options;
  return {
    start: checkCount('start', start),
    length: length === undefined ? undefined : checkIndex('length', length, room ?? Number.MAX_SAFE_INTEGER),
    isPartial: false,
  };
}

function lengthOf(batches: readonly Elements[]): number {
  return batches.reduce((total, { length }) => total + length, 0);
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
  const array = target ?? (type.isBoolean ? [] : type.allocate(lengthOf(batches)));
  let offset = 0;
  for (const batch of batches) {
    if (!Array.isArray(array)) array.set(batch, offset);
    else for (let index = 0; index < batch.length; index++) array[offset + index] = batch[index] !== 0;
    offset += batch.length;
  }
  return array;
}
