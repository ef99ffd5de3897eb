// One value in a file. It is one block, which needs no table of shapes.

import { ByteWriter } from '../../base/byte-writer.js';
import { checkNames, checkPath, GiB, KiB } from '../../base/options.js';
import { openBlock, wholeBlock } from '../../blocks/block.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { discardFile, readAt } from '../../io/file.js';
import {
  type CollectionOptions,
  checkStorage,
  describeStorage,
  type Storage,
  storageOfSaved,
} from '../options.js';
import { openSaved } from './open-saved.js';
import { damaged, parsing, readHeader, readIndex, SAVED_HEADER, saveFile } from './saved-file.js';

/** The options of {@link storeObject} and {@link loadObject}. */
export type ObjectOptions<T> = Pick<CollectionOptions<T>, 'compression' | 'codec'>;

function storageOf<T>(owner: string, options: ObjectOptions<T>): Storage<T> {
  checkNames(owner, options, ['compression', 'codec']);
  return checkStorage(owner, options);
}

/** Writes one value of up to 256 MiB to a file, which appears whole or not at all. */
export function storeObject<T>(path: string | URL, value: T, options: ObjectOptions<T> = {}): void {
  const storage = storageOf('storeObject', options);
  const out = new ByteWriter(64 * KiB);
  new Encoder(out, storage.codec, Shapes.none).write(value);
  saveFile(checkPath(path), 'object', (writer) => {
    writer.add(wholeBlock(out.content, storage.compressor));
    return writer.addIndex(describeStorage(storage), []);
  });
}

/** Reads what {@link storeObject} wrote. It needs the same codec, and the same compression if that was your own. */
export function loadObject<T = unknown>(path: string | URL, options: ObjectOptions<T> = {}): T {
  const given = storageOf('loadObject', options);
  const file = openSaved(checkPath(path), given.tmpDir);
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
