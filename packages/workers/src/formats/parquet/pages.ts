// Reads the pages of one chunk, one at a time.
//
// hyparquet's own readers of pages decode levels into plain arrays, which a damaged run grows until the process dies.
// So its decoders are called here, with typed arrays.

import type { CompressionCodec, DataReader, DecodedArray, Encoding, PageHeader } from 'hyparquet';
import { formatSize, KiB, MiB, NO_BYTES, SpillwayError } from '#core/base';
import type { ScanInput } from '#core/formats';
import { unzstdSync } from '../../storage/compressed/zstd-decoders.js';
import type { LeafChunk } from './footer.js';
import { library } from './libraries.js';
import { annotationOf, type LeafType } from './schema.js';

const LARGEST_PAGE = 512 * MiB;
const MOST_PAGE_VALUES = 2 ** 26;
/** A header is short, unless it has statistics of long values. */
const HEADER_SIZES = [KiB, 64 * KiB, 16 * MiB];
/** Plain values are decoded so many at a time, since each string takes an object. Booleans need a multiple of 8. */
const PLAIN_VALUES = 256;

export interface Levels {
  readonly repetition: number;
  readonly definition: number;
}

export interface Page {
  /** The number of its values, with the nulls. */
  readonly length: number;
  /** Empty where the greatest level is 0. */
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  /** Whether its values are indexes into the dictionary. */
  readonly isIndexed: boolean;
  /** The next of its raw values. */
  take(): ArrayLike<unknown>;
}

export class PageReader {
  dictionary: ArrayLike<unknown> = [];
  readonly #input: ScanInput;
  readonly #chunk: LeafChunk;
  readonly #levels: Levels;
  readonly #type: NonNullable<LeafType['type']>;
  readonly #width: number | undefined;
  readonly #isUnsigned: boolean;
  #position: number;
  #valuesLeft: number;

  constructor(input: ScanInput, chunk: LeafChunk, leaf: LeafType, levels: Levels) {
    const { type, type_length: width } = leaf;
    const annotation = annotationOf(leaf);
    this.#isUnsigned = annotation?.type === 'INTEGER' && !annotation.isSigned;
    this.#input = input;
    this.#chunk = chunk;
    this.#levels = levels;
    // hyparquet misreads an INT96 whose nanoseconds are negative, as Spark writes them for far years.
    [this.#type, this.#width] =
      type === 'INT96' ? ['FIXED_LEN_BYTE_ARRAY', 12] : [type ?? 'BYTE_ARRAY', width];
    this.#position = chunk.start;
    this.#valuesLeft = chunk.values;
  }

  /** The next page of data. `passesOver` is asked about each whose header tells its rows, and saves decoding it. */
  next(passesOver?: (rows: number) => boolean): Page | undefined {
    while (this.#valuesLeft > 0) {
      const header = this.#header();
      const start = this.#position - header.compressed_page_size;
      const { dictionary_page_header: dictionary, data_page_header: v1, data_page_header_v2: v2 } = header;
      const length = (dictionary ?? v1 ?? v2)?.num_values ?? 0;
      if (!(length >= 0 && length <= (dictionary ? header.uncompressed_page_size * 8 : this.#valuesLeft)))
        throw new Error(`a page claims ${length} values`);
      if (length > MOST_PAGE_VALUES) throw tooLarge(`${length} values`, String(MOST_PAGE_VALUES));
      if (dictionary) {
        const bytes = decompress(this.#body(header, start), header.uncompressed_page_size, this.#chunk.codec);
        this.dictionary = this.#plain(readerOf(bytes), length);
        continue;
      }
      this.#valuesLeft -= length;
      const rows = this.#levels.repetition === 0 ? length : undefined;
      if (length > 0 && !(rows && passesOver?.(rows)))
        return this.#page(header, this.#body(header, start), length);
    }
    return undefined;
  }

  #header(): PageHeader {
    const { parquetHeader } = library('hyparquet/src/column.js');
    const left = this.#chunk.start + this.#chunk.length - this.#position;
    let header: PageHeader | undefined;
    for (const size of HEADER_SIZES) {
      const reader = readerOf(this.#read(this.#position, Math.min(size, left)));
      try {
        header = parquetHeader(reader);
      } catch {
        continue;
      }
      const { compressed_page_size: stored, uncompressed_page_size: plain } = header;
      if (
        !(
          stored >= 0 &&
          reader.offset + stored <= left &&
          plain >= 0 &&
          plain <= Math.max(stored, this.#chunk.size)
        )
      )
        break;
      if (Math.max(stored, plain) > LARGEST_PAGE)
        throw tooLarge(formatSize(Math.max(stored, plain)), formatSize(LARGEST_PAGE));
      this.#position += reader.offset + stored;
      return header;
    }
    throw new Error(
      header ? 'a page claims to be larger than its column' : 'the header of a page cannot be read',
    );
  }

  /** The bytes have a buffer of their own, so a decoder that runs past their end throws. */
  #read(start: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    this.#input.read(bytes, start);
    return bytes;
  }

  #body({ compressed_page_size: length, crc }: PageHeader, start: number): Buffer {
    const bytes = this.#read(start, length);
    if (crc !== undefined && crc >>> 0 !== process.getBuiltinModule('node:zlib').crc32(bytes))
      throw new Error('the checksum of a page is wrong');
    return bytes;
  }

  #page(header: PageHeader, body: Buffer, length: number): Page {
    const { data_page_header: v1, data_page_header_v2: v2, uncompressed_page_size: size } = header;
    const { repetition, definition } = this.#levels;
    const { codec } = this.#chunk;
    if (
      (repetition && v1?.repetition_level_encoding === 'BIT_PACKED') ||
      (definition && v1?.definition_level_encoding === 'BIT_PACKED')
    )
      throw unsupported('encoding BIT_PACKED');
    // Version 1 compresses the levels with the values, and puts their lengths before them.
    let reader = readerOf(v2 ? body : decompress(body, size, codec));
    const levels = (most: number, bytes: number | undefined): Uint8Array => {
      if (most > 0) return runs(reader, 32 - Math.clz32(most), new Uint8Array(length), bytes);
      reader.offset += bytes ?? 0;
      return NO_BYTES;
    };
    const repetitions = levels(repetition, v2?.repetition_levels_byte_length);
    const definitions = levels(definition, v2?.definition_levels_byte_length);
    let count = length;
    for (let index = 0; index < definitions.length; index++) if (definitions[index] !== definition) count--;
    if (v2 && v2.is_compressed !== false && count > 0)
      reader = readerOf(decompress(body.subarray(reader.offset), size - reader.offset, codec));
    const encoding = (v2 ?? v1)?.encoding;
    const isIndexed = encoding === 'RLE_DICTIONARY' || encoding === 'PLAIN_DICTIONARY';
    const take = (): ArrayLike<unknown> => {
      if (count === 0) throw new Error('a page has too few values');
      const taken = encoding === 'PLAIN' ? Math.min(count, PLAIN_VALUES) : count;
      count -= taken;
      return isIndexed
        ? runs(reader, reader.view.getUint8(reader.offset++), new Int32Array(taken), 0)
        : this.#values(reader, encoding, taken);
    };
    return { length, repetitions, definitions, isIndexed, take };
  }

  #plain(reader: DataReader, count: number): DecodedArray {
    return library('hyparquet/src/plain.js').readPlain(reader, this.#type, count, this.#width);
  }

  #values(reader: DataReader, encoding: Encoding | undefined, count: number): DecodedArray {
    const type = this.#type;
    if (encoding === 'PLAIN') return this.#plain(reader, count);
    if (encoding === 'RLE' && type === 'BOOLEAN') return runs(reader, 1, new Uint8Array(count), undefined);
    if (encoding === 'BYTE_STREAM_SPLIT')
      return library('hyparquet/src/encoding.js').byteStreamSplit(reader, count, type, this.#width);
    const delta = library('hyparquet/src/delta.js');
    if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64')) {
      // DuckDB starts a page of UINT32 with a value of 33 bits, whose top bit hyparquet would drop.
      const isNarrow = type === 'INT32' && !this.#isUnsigned;
      const integers = isNarrow ? new Int32Array(count) : new BigInt64Array(count);
      delta.deltaBinaryUnpack(reader, count, integers);
      return isNarrow || type === 'INT64'
        ? integers
        : Int32Array.from(integers as BigInt64Array, (integer) => Number(BigInt.asIntN(32, integer)));
    }
    if (
      !type.endsWith('BYTE_ARRAY') ||
      (encoding !== 'DELTA_BYTE_ARRAY' && encoding !== 'DELTA_LENGTH_BYTE_ARRAY')
    )
      throw unsupported(`encoding ${encoding ?? 'of a newer Parquet'}`);
    const arrays: Uint8Array[] = [];
    (encoding === 'DELTA_BYTE_ARRAY' ? delta.deltaByteArray : delta.deltaLengthByteArray)(
      reader,
      count,
      arrays,
    );
    return arrays;
  }
}

function readerOf({ buffer, byteOffset, length }: Uint8Array): DataReader {
  return { view: new DataView(buffer, byteOffset, length), offset: 0 };
}

/** Without `bytes`, their number comes first. */
function runs<Target extends Uint8Array | Int32Array>(
  reader: DataReader,
  bits: number,
  target: Target,
  bytes: number | undefined,
): Target {
  // With no bits every value is 0, and a damaged run would keep the decoder in its loop for ever.
  if (bits > 0) library('hyparquet/src/encoding.js').readRleBitPackedHybrid(reader, bits, target, bytes);
  return target;
}

function decompress(bytes: Uint8Array, size: number, codec: CompressionCodec): Uint8Array {
  const plain = size === 0 ? NO_BYTES : decompressors(codec)(bytes, size);
  if (plain.length !== size) throw new Error('a page does not have the size that it claims');
  // zlib may give a view of a larger buffer.
  return codec === 'GZIP' || codec === 'BROTLI' ? new Uint8Array(plain) : plain;
}

function decompressors(codec: CompressionCodec): (bytes: Uint8Array, size: number) => Uint8Array {
  if (codec === 'UNCOMPRESSED') return (bytes) => bytes;
  if (codec === 'GZIP' || codec === 'BROTLI') {
    const { gunzipSync, brotliDecompressSync } = process.getBuiltinModule('node:zlib');
    return (bytes, maxOutputLength) =>
      (codec === 'GZIP' ? gunzipSync : brotliDecompressSync)(bytes, { maxOutputLength });
  }
  // The faster Snappy of hyparquet-compressors does not notice a page that is shorter than it claims.
  if (codec === 'SNAPPY')
    return (bytes, size) => {
      const plain = new Uint8Array(size);
      library('hyparquet/src/snappy.js').snappyUncompress(bytes, plain);
      return plain;
    };
  if (codec === 'ZSTD')
    return (bytes, size) => {
      const plain = unzstdSync(bytes, size);
      if (plain) return plain;
      throw tooLarge(
        `${formatSize(size)} with a zstd window of 64 MiB or more`,
        'below that before Node 22.15',
      );
    };
  const other = library('hyparquet-compressors').compressors[codec];
  if (!other) throw unsupported(`compression ${codec ?? 'of a newer Parquet'}`);
  return other;
}

// The reader of a leaf puts the file and the column before these messages.

function unsupported(what: string): SpillwayError {
  return new SpillwayError('SPILLWAY_INPUT', `has the ${what}, which Spillway cannot read`);
}

function tooLarge(size: string, limit: string): SpillwayError {
  return new SpillwayError('SPILLWAY_LIMIT', `has a page of ${size}, and the limit is ${limit}`);
}
