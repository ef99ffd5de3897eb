import { badOption } from './options.js';

/** An array, a generator, an object stream or anything else that `for await` takes. */
export type Source<T> = Iterable<T> | AsyncIterable<T>;

/** A string is iterable, but is far more likely meant as a path or as one value. */
export function isIterable(value: unknown): value is Source<unknown> {
  return (
    typeof value === 'object' && value !== null && (Symbol.iterator in value || Symbol.asyncIterator in value)
  );
}

export function checkSource<Given extends Source<unknown>>(name: string, source: Given): Given {
  if (isIterable(source)) return source;
  throw badOption(name, 'an iterable or an async iterable of values', source);
}

/** A Readable, a web stream or any other async iterable of bytes. */
export type ByteStream = AsyncIterable<Uint8Array>;

export function isByteStream(source: unknown): source is ByteStream {
  return Symbol.asyncIterator in Object(source);
}
