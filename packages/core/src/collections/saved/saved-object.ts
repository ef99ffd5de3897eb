// One value in a file. It is one block, which needs no table of shapes.

import type { Writable } from 'node:stream';
import { ByteWriter } from '../../base/byte-writer.js';
import { checkNames, checkPath, GiB, KiB } from '../../base/options.js';
import { type ByteStream, isByteStream } from '../../base/source.js';
import { openBlockAt, wholeBlock } from '../../blocks/block.js';
import { sourceOfFile } from '../../blocks/store.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { type FileHandle, usingFile } from '../../io/file.js';
import { isWritable, writePiecesAsync } from '../../io/output.js';
import { copyOfStream, savedPieces } from '../file/object-streams.js';
import { openSaved } from '../file/open-saved.js';
import {
  damaged,
  type IndexPlace,
  onlyValue,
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
  const load = (copy: FileHandle): T => usingFile(copy, (file) => readObject(file, given));
  return isByteStream(source)
    ? copyOfStream(source, given.tmpDir).then(load)
    : load(openSaved(checkPath(source), given.tmpDir));
}

function readObject<T>(file: FileHandle, given: CollectionStorage<T>): T {
  const index = readIndex(file, 'object');
  const { codec, compressor } = storageOfSaved(file, index, given);
  if (index.start > GiB) throw damaged(file, 'its value has an impossible length');
  const bytes = openBlockAt(sourceOfFile(file), SAVED_HEADER, index.start - SAVED_HEADER, compressor);
  return onlyValue(file, bytes, new Decoder(codec, Shapes.none), 'it');
}
