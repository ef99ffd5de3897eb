// One value in a file. It is one block, which needs no table of shapes.

import type { Writable } from 'node:stream';
import { ByteWriter } from '../../base/byte-writer.js';
import { checkNames, checkPath, GiB, KiB } from '../../base/options.js';
import { type ByteStream, isByteStream } from '../../base/source.js';
import { openBlock, wholeBlock } from '../../blocks/block.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { discardFile, type FileHandle, readAt } from '../../io/file.js';
import { isWritable, writePiecesAsync } from '../../io/output.js';
import { copyOfStream, savedPieces } from '../file/object-streams.js';
import { openSaved } from '../file/open-saved.js';
import {
  damaged,
  type IndexPlace,
  parsing,
  readHeader,
  readIndex,
  SAVED_HEADER,
  type SavedWriter,
  saveFile,
} from '../file/saved-file.js';
import {
  type CollectionOptions,
  type CollectionStorage,
  checkStorage,
  describeStorage,
  storageOfSaved,
} from '../storage/options.js';

/** The options of {@link storeObject} and {@link loadObject}. */
export type ObjectOptions<T> = Pick<CollectionOptions<T>, 'compression' | 'codec'>;

function storageOf<T>(owner: string, options: ObjectOptions<T>): CollectionStorage<T> {
  checkNames(owner, options, ['compression', 'codec']);
  return checkStorage(owner, options);
}

/**
 * Writes one value of up to 256 MiB to a file, which appears whole or not at all. With a stream it returns a promise,
 * and ends the stream.
 */
export function storeObject<T>(path: string | URL, value: T, options?: ObjectOptions<T>): void;
export function storeObject<T>(stream: Writable, value: T, options?: ObjectOptions<T>): Promise<void>;
export function storeObject<T>(
  target: string | URL | Writable,
  value: T,
  options: ObjectOptions<T> = {},
): unknown {
  const storage = storageOf('storeObject', options);
  const out = new ByteWriter(64 * KiB);
  new Encoder(out, storage.codec, Shapes.none).write(value);
  const write = (writer: SavedWriter): IndexPlace => {
    writer.add(wholeBlock(out.content, storage.compressor));
    return writer.addIndex(describeStorage(storage), []);
  };
  return isWritable(target)
    ? writePiecesAsync(target, savedPieces(write))
    : saveFile(checkPath(target), 'object', write);
}

/**
 * Reads what {@link storeObject} wrote. It needs the same codec, and the same compression if that was your own. With a
 * stream it returns a promise.
 */
export function loadObject<T = unknown>(path: string | URL, options?: ObjectOptions<T>): T;
export function loadObject<T = unknown>(stream: ByteStream, options?: ObjectOptions<T>): Promise<T>;
export function loadObject<T>(
  source: string | URL | ByteStream,
  options: ObjectOptions<T> = {},
): T | Promise<T> {
  const given = storageOf('loadObject', options);
  if (isByteStream(source))
    return copyOfStream(source, given.tmpDir).then((file) => readAndClose(file, given));
  return readAndClose(openSaved(checkPath(source), given.tmpDir), given);
}

function readAndClose<T>(file: FileHandle, given: CollectionStorage<T>): T {
  try {
    const index = readIndex(file, readHeader(file, 'object'));
    const { codec, compressor } = storageOfSaved(file, index, given);
    if (index.start > GiB) throw damaged(file, 'its value has an impossible length');
    const block = Buffer.allocUnsafe(index.start - SAVED_HEADER);
    const bytes = openBlock(
      block.subarray(0, readAt(file, block, SAVED_HEADER)),
      file,
      SAVED_HEADER,
      compressor,
    );
    const decode = (): T[] => new Decoder(codec, Shapes.none).readAll(bytes);
    const values = codec ? decode() : parsing(file, decode);
    if (values.length !== 1) throw damaged(file, 'it does not hold one value');
    return values[0] as T;
  } finally {
    discardFile(file);
  }
}
