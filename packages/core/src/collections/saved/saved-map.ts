// Saves and opens a map. Each value is a block. Each part of the index holds, in the default codec and for one
// entry after another, the key and the size of the value's block.

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { wholeBlock } from '../../blocks/block.js';
import { blocksOf } from '../../blocks/extent.js';
import { sourceOfFile } from '../../blocks/store.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { ByteLog } from '../../io/byte-log.js';
import type { HeldFiles } from '../../io/shared-file.js';
import { BLOCK_HEADER } from '../../kernel/protocol.js';
import { openSaved } from '../file/open-saved.js';
import {
  damaged,
  type IndexPlace,
  indexBlocks,
  parsing,
  readIndex,
  SAVED_HEADER,
  type SavedWriter,
  saveFile,
} from '../file/saved-file.js';
import { EntryCursor } from '../map/entry-cursor.js';
import { EntryTable } from '../map/entry-table.js';
import { EntryValues, savedValue } from '../map/entry-values.js';
import { KeyCodec } from '../map/key-codec.js';
import { type CollectionStorage, describeStorage, storageOfSaved } from '../storage/options.js';

const PART_SIZE = 64 * KiB;

export function saveMap<K, V>(path: string, table: EntryTable<K, V>): void {
  const { storage } = table.values;
  // The index comes after the values, so its parts wait, on disk if they are many.
  const parts = new ByteLog(16 * PART_SIZE, storage.tmpDir);
  const write = (writer: SavedWriter): IndexPlace => {
    const out = new ByteWriter(PART_SIZE);
    const encoder = new Encoder<unknown>(out, undefined, Shapes.none);
    let largest = 0;
    const endPart = (): void => {
      parts.append(wholeBlock(out.content));
      largest = Math.max(largest, out.length);
      out.clear();
    };
    for (const cursor = new EntryCursor(() => table); cursor.next(); ) {
      const block = wholeBlock(table.values.portable(cursor.latest()), storage.compressor);
      writer.add(block);
      encoder.write(cursor.key());
      encoder.write(block.length);
      if (out.length >= PART_SIZE) endPart();
    }
    endPart();
    return writer.addIndex(
      describeStorage(storage),
      blocksOf(parts, { start: 0, end: parts.length, largest }, undefined),
    );
  };
  try {
    saveFile(path, 'SwapMap', write, storage.tmpDir);
  } finally {
    parts.close();
  }
}

/** The values stay in the file, which `files` comes to hold. */
export function openMap<K, V>(path: string, given: CollectionStorage<V>, files: HeldFiles): EntryTable<K, V> {
  const file = files.open(openSaved(path, given.tmpDir));
  let table: EntryTable<K, V> | undefined;
  try {
    const index = readIndex(file, 'SwapMap', false);
    const source = sourceOfFile(file);
    table = new EntryTable(new KeyCodec<K>(), new EntryValues(storageOfSaved(file, index, given), source));
    const decoder = new Decoder<unknown>(undefined, Shapes.none);
    const parts = indexBlocks(file, index);
    parts.next();
    let position = SAVED_HEADER;
    for (const part of parts) {
      const fields = parsing(file, () => decoder.readAll(part));
      for (let at = 0; at < fields.length; at += 2) {
        const size = fields[at + 1] as number;
        if (!Number.isInteger(size) || size <= BLOCK_HEADER || size >= 2 ** 32)
          throw damaged(file, 'its index has an impossible entry');
        table.set(fields[at] as K, savedValue(position, size));
        position += size;
      }
    }
    if (position !== index.start) throw damaged(file, 'its index does not match its blocks');
    return table;
  } catch (error) {
    table?.close();
    files.releaseAll();
    throw error;
  }
}
