import type { ColumnChunk, ColumnMetaData } from 'hyparquet';
import type { SchemaElement } from 'hyparquet-writer';
import { ByteWriter, KiB, MiB } from '#core/base';
import { addPlainPages, keepBounds } from './chunk-metadata.js';
import { library, snappyCompress } from './libraries.js';
import type { Levels } from './pages.js';
import { annotationOf, type LeafType } from './schema.js';

const PAGE_SIZE = MiB;
/** Values are turned into bytes so many at a time, while the garbage collector can still free them cheaply. */
const BATCH_VALUES = 4096;
/** The library makes no dictionary if more than this share of a sample of this size are different values. */
const [SAMPLE_VALUES, MOST_DISTINCT] = [1000, 0.9];
/** Equal strings share their bytes, which the library's dictionary finds at once, up to so many different ones. */
const MOST_SHARED = 4096;
const SLAB_SIZE = 64 * KiB;
const UNORDERED = ['INT96', 'INTERVAL', 'GEOMETRY', 'GEOGRAPHY'];

/**
 * Collects the raw values of one leaf with their levels, and encodes them as a chunk. Values that repeat are held until
 * the end, for a dictionary. Others become pages as they come.
 */
export class LeafWriter {
  readonly #type: LeafType;
  readonly #path: readonly SchemaElement[];
  readonly #levels: Levels;
  readonly #strings = new StringEncoder();
  #values: unknown[] = [];
  #repetitions: number[] = [];
  #definitions: number[] = [];
  #batchStart = 0;
  #isPlain: boolean | undefined;
  /** The pages so far, and what the footer says of them. */
  readonly #pages: Uint8Array[] = [];
  #meta: ColumnMetaData | undefined;

  /** `path` has the names and repetitions of the fields from the root down to the leaf. */
  constructor(type: LeafType, path: readonly SchemaElement[], levels: Levels) {
    this.#type = type;
    this.#path = path;
    this.#levels = levels;
  }

  add(raw: unknown, repetition: number, definition: number): void {
    // A page starts with a row.
    if (repetition === 0 && this.#values.length - this.#batchStart >= BATCH_VALUES) this.#endBatch();
    if (this.#levels.repetition > 0) this.#repetitions.push(repetition);
    if (this.#levels.definition > 0) this.#definitions.push(definition);
    this.#values.push(raw);
  }

  /** To be called once. Returns the pieces of the chunk, which is to stand at `offset`. */
  encode(offset: bigint): { pages: readonly Uint8Array[]; chunk: ColumnChunk } {
    this.#encodeStrings();
    this.#writePages();
    const meta = this.#meta as ColumnMetaData;
    meta.type = this.#type.type as ColumnMetaData['type'];
    meta.data_page_offset += offset;
    if (meta.dictionary_page_offset !== undefined) meta.dictionary_page_offset += offset;
    keepBounds(meta);
    return { pages: this.#pages, chunk: { file_offset: offset, meta_data: meta } };
  }

  #endBatch(): void {
    this.#isPlain ??= seldomRepeat(this.#values);
    this.#encodeStrings();
    if (this.#isPlain) this.#writePages();
    this.#batchStart = this.#values.length;
  }

  #encodeStrings(): void {
    if (this.#type.type === 'BYTE_ARRAY')
      this.#strings.replace(this.#values, this.#batchStart, !this.#isPlain);
  }

  #writePages(): void {
    const { type } = this.#type;
    const values = this.#values;
    // The library's dictionary takes -0 for 0.
    const isPlain =
      this.#isPlain ||
      ((type === 'FLOAT' || type === 'DOUBLE') && values.some((value) => Object.is(value, -0)));
    const element = { ...this.#path.at(-1), ...encodedAs(this.#type) } as SchemaElement;
    const writer = new (library('hyparquet-writer/src/bytewriter.js').ByteWriter)();
    const { chunk } = library('hyparquet-writer/src/column.js').writeColumn({
      writer,
      column: {
        columnName: element.name,
        element,
        schemaPath: [...this.#path],
        codec: 'SNAPPY',
        compressors: { SNAPPY: snappyCompress },
        stats: !UNORDERED.includes(annotationOf(this.#type)?.type ?? String(type)),
        pageSize: PAGE_SIZE,
        columnIndex: false,
        offsetIndex: false,
        ...(isPlain && { encoding: 'PLAIN' }),
      },
      pageData: {
        values,
        repetitionLevels: this.#repetitions,
        definitionLevels: this.#definitions,
        maxDefinitionLevel: this.#levels.definition,
      },
    });
    this.#pages.push(writer.getBytes());
    const meta = chunk.meta_data as ColumnMetaData;
    if (this.#meta) addPlainPages(this.#meta, meta);
    else this.#meta = meta;
    [this.#values, this.#repetitions, this.#definitions] = [[], [], []];
  }
}

/** Bytes are left to the library, since a Set cannot tell which are equal. */
function seldomRepeat(values: readonly unknown[]): boolean {
  const sample = values.filter((value) => typeof value !== 'object').slice(0, SAMPLE_VALUES);
  return new Set(sample).size > SAMPLE_VALUES * MOST_DISTINCT;
}

/** The library would call a TextEncoder for each string, which takes longer than all else that it does. */
class StringEncoder {
  readonly #shared = new Map<string, Uint8Array>();
  #slab = new ByteWriter(0);

  /** Replaces the strings from `start` on by their bytes. */
  replace(values: unknown[], start: number, mayShare: boolean): void {
    const shared = this.#shared;
    for (let index = start; index < values.length; index++) {
      const text = values[index];
      if (typeof text !== 'string') continue;
      const isSharing = mayShare && shared.size < MOST_SHARED;
      const known = isSharing ? shared.get(text) : undefined;
      const bytes = known ?? this.#encode(text);
      if (isSharing && !known) shared.set(text, bytes);
      values[index] = bytes;
    }
  }

  #encode(text: string): Uint8Array {
    if (text.length > SLAB_SIZE / 8) return Buffer.from(text);
    if (this.#slab.length + text.length * 3 >= this.#slab.bytes.length) {
      this.#slab = new ByteWriter(SLAB_SIZE);
      this.#slab.reserve(SLAB_SIZE);
    }
    const slab = this.#slab;
    const start = slab.length;
    slab.text(text);
    return new Uint8Array(slab.view.buffer, start, slab.length - start);
  }
}

/** The type to tell the library, so that it takes raw values as they are. It cannot write INT96, which is 12 bytes. */
function encodedAs(leaf: LeafType): LeafType {
  const { type, type_length } = leaf;
  const annotation = annotationOf(leaf);
  if (type === 'INT96') return { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12 };
  return annotation && ['DECIMAL', 'INTEGER', 'FLOAT16'].includes(annotation.type)
    ? leaf
    : ({ type, type_length } as LeafType);
}
