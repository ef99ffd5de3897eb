import { SpillwayError } from '../base/errors.js';
import { checkNames } from '../base/options.js';
import { type ByteStream, isByteStream } from '../base/source.js';
import type { FileName } from '../io/file.js';
import { ElementFile, type ElementRange, streamBatches } from './element-source.js';
import { type ArrayType, type ElementOf, type Elements, ElementType } from './element-type.js';
import { checkPart, type LoadArrayOptions } from './load-array.js';

/** What {@link iterateArray} gives. */
type Iterated<Given> = Given extends ArrayType ? ElementOf<Given> : boolean;
type IteratedElement = number | boolean;

/**
 * Gives the elements one by one, in flat memory. Each loop opens the file, and closes it when it is left. A second loop
 * over a descriptor, a pipe or a stream is an error.
 */
export function iterateArray<Type extends ArrayType | BooleanConstructor>(
  source: FileName,
  type: Type,
  options?: LoadArrayOptions,
): IterableIterator<Iterated<Type>>;
export function iterateArray<Type extends ArrayType | BooleanConstructor>(
  source: ByteStream,
  type: Type,
  options?: LoadArrayOptions,
): AsyncIterableIterator<Iterated<Type>>;
export function iterateArray(
  source: FileName | ByteStream,
  given: ArrayType | BooleanConstructor,
  options: LoadArrayOptions = {},
): unknown {
  checkNames('iterateArray', options, ['endian', 'start', 'length']);
  const part = checkPart(options);
  const type = new ElementType(given, options.endian);
  return isByteStream(source) ? streamValues(source, type, part) : fileValues(source, type, part);
}

/** The result is an iterator too. The first loop goes on where `next` has left it, and each later one starts anew. */
function fileValues(source: FileName, type: ElementType, part: ElementRange): Generator<IteratedElement> {
  let isUsed = false;
  let isReadOnce = typeof source === 'number';
  function* read(): Generator<IteratedElement> {
    const file = new ElementFile(source, type, part);
    isReadOnce ||= !file.isRegular;
    try {
      for (const batch of file.batches()) yield* valuesOf(batch, type);
    } finally {
      isUsed = true;
      file.close();
    }
  }
  const first = read();
  const startLoop = (): Generator<IteratedElement> => {
    if (isUsed && isReadOnce)
      throw readOnceError(typeof source === 'number' ? `Descriptor ${source}` : String(source));
    const values = isUsed ? read() : first;
    isUsed = true;
    return values;
  };
  return Object.assign(first, { [Symbol.iterator]: startLoop });
}

function streamValues(
  stream: ByteStream,
  type: ElementType,
  part: ElementRange,
): AsyncGenerator<IteratedElement> {
  let isUsed = false;
  async function* read(): AsyncGenerator<IteratedElement> {
    try {
      for await (const batch of streamBatches(stream, type, part)) yield* valuesOf(batch, type);
    } finally {
      isUsed = true;
    }
  }
  const values = read();
  const startLoop = (): AsyncGenerator<IteratedElement> => {
    if (isUsed) throw readOnceError('The stream');
    return values;
  };
  return Object.assign(values, { [Symbol.asyncIterator]: startLoop });
}

function valuesOf(batch: Elements, type: ElementType): Iterable<IteratedElement> {
  return type.isBoolean ? Array.from(batch, Boolean) : batch;
}

function readOnceError(name: string): SpillwayError {
  const message = `${name} can be read only once, and iterateArray has read it. To loop twice, give the path of a regular file, or use loadArray.`;
  return new SpillwayError('SPILLWAY_CLOSED', message);
}
