import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { checkBlock, loadBlock, openBlockAt, sealBlock } from '../../blocks/block.js';
import type { BlockSource } from '../../blocks/store.js';
import { Decoder, Encoder } from '../../codec/codec.js';
import { Shapes } from '../../codec/shapes.js';
import { onlyValue } from '../file/saved-file.js';
import type { CollectionStorage } from '../storage/options.js';
import { BLOCK, INLINE, SAVED, type StoredValue } from './entry-log.js';
import type { EntryReader } from './entry-reader.js';

/** A longer value is a block of its own, which can be compressed, and is not read together with its key. */
const LONGEST_INLINE = 400;
const LONGEST_UNCOMPRESSED = 128;

/** Turns a map's values into what its records hold, and back. */
export class EntryValues<V> {
  readonly storage: CollectionStorage<V>;
  /** The file that the map was opened from. */
  readonly #savedFile: BlockSource | undefined;
  readonly #shapes = new Shapes();
  readonly #out = new ByteWriter(4 * KiB);
  readonly #encoder: Encoder<V>;
  readonly #plainEncoder: Encoder<V>;
  readonly #decoder: Decoder<V>;

  constructor(storage: CollectionStorage<V>, savedFile?: BlockSource) {
    this.storage = storage;
    this.#savedFile = savedFile;
    this.#encoder = new Encoder(this.#out, storage.codec, this.#shapes);
    this.#plainEncoder = new Encoder(this.#out, storage.codec, Shapes.none);
    this.#decoder = new Decoder(storage.codec, this.#shapes);
  }

  /** The result is valid until the next value is encoded. */
  encode(value: V): StoredValue {
    const { compressor } = this.storage;
    this.#encoder.write(value);
    const { bytes, length } = this.#out;
    // Cleared at once, so that the writer does not keep the room of a large value.
    this.#out.clear();
    if (length <= (compressor ? LONGEST_UNCOMPRESSED : LONGEST_INLINE))
      return { form: INLINE, bytes, start: 0, end: length, block: undefined, size: length };
    const block = sealBlock(bytes.subarray(0, length), compressor);
    const size = block[0].length + block[1].length;
    const payload = Buffer.allocUnsafe(4);
    payload.writeUInt32LE(size);
    return { form: BLOCK, bytes: payload, start: 0, end: payload.length, block, size };
  }

  /** A record's value, for another log. */
  copy(entry: EntryReader): StoredValue {
    const { form, valueSize: size } = entry;
    const block = form === BLOCK ? loadBlock(entry.log, entry.blockPosition, size) : undefined;
    if (block) checkBlock(block, entry.log, entry.blockPosition);
    return { form, bytes: entry.bytes, start: entry.keyEnd, end: entry.end, block: block && [block], size };
  }

  /** A record's encoded value. */
  raw(entry: EntryReader): Buffer {
    if (entry.form === INLINE) return entry.bytes.subarray(entry.keyEnd, entry.end);
    if (entry.isCached) return entry.bytes.subarray(entry.end);
    return openBlockAt(this.#sourceOf(entry), entry.blockPosition, entry.valueSize, this.storage.compressor);
  }

  /** Like `raw`, but readable without this map's table of shapes. */
  portable(entry: EntryReader): Buffer {
    if (entry.form === SAVED || this.#shapes.known.length === 0) return this.raw(entry);
    this.#plainEncoder.write(this.decode(entry));
    const { content } = this.#out;
    this.#out.clear();
    return content;
  }

  /** `raw` spares a second read, if the caller has it. */
  decode(entry: EntryReader, raw?: Buffer): V {
    if (entry.form === INLINE) return this.#decoder.readOne(entry.bytes, entry.view, entry.keyEnd, entry.end);
    return onlyValue(this.#sourceOf(entry), raw ?? this.raw(entry), this.#decoder);
  }

  #sourceOf(entry: EntryReader): BlockSource {
    return entry.form === SAVED ? (this.#savedFile as BlockSource) : entry.log;
  }
}

/** A value that stays where it is in a saved file. */
export function savedValue(position: number, size: number): StoredValue {
  const payload = Buffer.allocUnsafe(12);
  payload.writeUInt32LE(size);
  payload.writeDoubleLE(position, 4);
  return { form: SAVED, bytes: payload, start: 0, end: payload.length, block: undefined, size };
}
