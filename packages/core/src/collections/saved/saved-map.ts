// Saves and opens a map. Each value is a block. Each part of the index holds, in the default codec and for one
// entry after another, the key and the size of the value's block.

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { wholeBlock } from '../../blocks/block.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { HeldFiles } from '../../io/shared-file.js';
import { BLOCK_HEADER } from '../../kernel/protocol.js';
import { describeStorage, type Storage, storageOfSaved } from '../options.js';
import { placeInFile, type Slot, slotAt, ValueHeap } from '../value-heap.js';
import { openSaved } from './open-saved.js';
import {
  damaged,
  type IndexPlace,
  parsing,
  readHeader,
  readIndex,
  SAVED_HEADER,
  type SavedWriter,
  saveFile,
} from './saved-file.js';

const PART_SIZE = 64 * KiB;

export function saveMap<K, V>(path: string, heap: ValueHeap<V>, slots: ReadonlyMap<K, Slot>): void {
  const write = (writer: SavedWriter): IndexPlace => {
    const out = new ByteWriter(PART_SIZE);
    const encoder = new Encoder<unknown>(out, undefined, Shapes.none);
    const parts: Buffer[] = [];
    for (const [key, slot] of slots) {
      const block = wholeBlock(heap.encoded(slot), heap.storage.compressor);
      writer.add(block);
      encoder.write(key);
      encoder.write(block.length);
      if (out.length < PART_SIZE) continue;
      parts.push(Buffer.from(out.content));
      out.clear();
    }
    return writer.addIndex(describeStorage(heap.storage), [...parts, out.content]);
  };
  saveFile(path, 'SwapMap', write, heap.storage.tmpDir);
}

export function openMap<K, V>(path: string, given: Storage<V>): { heap: ValueHeap<V>; slots: Map<K, Slot> } {
  const held = new HeldFiles();
  const file = held.open(openSaved(path, given.tmpDir));
  try {
    const index = readIndex(file, readHeader(file, 'SwapMap'));
    const heap = new ValueHeap(storageOfSaved(file, index, given));
    const place = placeInFile(file, heap.storage.compressor);
    const decoder = new Decoder<unknown>(undefined, Shapes.none);
    const slots = new Map<K, Slot>();
    let position = SAVED_HEADER;
    for (const part of index.parts) {
      const fields = parsing(file, () => decoder.readAll(part));
      for (let at = 0; at < fields.length; at += 2) {
        const size = fields[at + 1] as number;
        if (!Number.isInteger(size) || size <= BLOCK_HEADER)
          throw damaged(file, 'its index has an impossible entry');
        slots.set(fields[at] as K, slotAt(place, position, size));
        position += size;
      }
    }
    if (position !== index.start) throw damaged(file, 'its index does not match its blocks');
    heap.files.share(file);
    return { heap, slots };
  } finally {
    held.releaseAll();
  }
}
