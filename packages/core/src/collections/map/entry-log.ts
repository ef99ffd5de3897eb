// The log of a map's entries, which is only appended to. Numbers are little-endian.
//
//   u32  a hash of the rest of the record
//   u32  the size of the record
//   u32  the entry's ordinal: how many keys were inserted before its own
//   u32  the size of the key times 8, plus the form of the value, plus 1 if it updates an earlier record
//   ...  the key
//   ...  INLINE: the encoded value
//        BLOCK:  u32 the size of the value's block, which follows the record
//        SAVED:  u32 the size of the value's block, f64 its position in the file that the map was opened from

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { ByteLog } from '../../io/byte-log.js';
import { hashBytes } from './hash.js';

export const RECORD_HEAD = 16;
export const IS_UPDATE = 1;
export const INLINE = 0;
export const BLOCK = 2;
export const SAVED = 4;

/** A value as a record holds it. */
export interface StoredValue {
  readonly form: number;
  /** The range of `bytes` that follows the key in the record. */
  readonly bytes: Uint8Array;
  readonly start: number;
  readonly end: number;
  /** For the form BLOCK: the block, in pieces. */
  readonly block: readonly Uint8Array[] | undefined;
  /** The size of the encoded value, or of its block. */
  readonly size: number;
}

export class EntryLog extends ByteLog {
  readonly #out = new ByteWriter(KiB);

  /** Returns the record's position. If it fails, nothing has been added. */
  add(
    ordinal: number,
    isUpdate: boolean,
    key: ByteWriter,
    { form, bytes, start, end, block }: StoredValue,
  ): number {
    const out = this.#out;
    out.clear();
    out.advance(RECORD_HEAD);
    out.part(key.bytes, 0, key.length);
    out.part(bytes, start, end);
    out.view.setUint32(4, out.length, true);
    out.view.setUint32(8, ordinal, true);
    out.view.setUint32(12, key.length * 8 + form + (isUpdate ? IS_UPDATE : 0), true);
    out.view.setUint32(0, hashBytes(out.view, 4, out.length, 0), true);
    const position = this.length;
    try {
      this.appendWritten(out);
      if (block) for (const piece of block) this.append(piece);
    } catch (error) {
      this.truncate(position);
      throw error;
    }
    return position;
  }
}
