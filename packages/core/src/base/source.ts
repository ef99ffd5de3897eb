import { badOption } from './options.js';

/** An array, a generator, an object stream or anything else that `for await` takes. */
export type Source<T> = Iterable<T> | AsyncIterable<T>;

export function checkSource<Given extends Source<unknown>>(name: string, source: Given): Given {
  // A string is iterable, but is far more likely meant as a path.
  if (
    typeof source === 'object' &&
    source !== null &&
    (Symbol.iterator in source || Symbol.asyncIterator in source)
  )
    return source;
  throw badOption(name, 'an iterable or an async iterable of values', source);
}

/** A Readable, a web stream or any other async iterable of bytes. */
export type ByteStream = AsyncIterable<Uint8Array>;

export function isByteStream(source: unknown): source is ByteStream {
  return Symbol.asyncIterator in Object(source);
}
