import type { ColumnChunk, ColumnMetaData } from 'hyparquet';
import type { ByteWriter as PageWriter, SchemaElement } from 'hyparquet-writer';
import { ByteWriter, KiB, MiB } from '#core/base';
import { library } from './libraries.js';
import type { Levels } from './pages.js';
import { annotationOf, type LeafType } from './schema.js';

const PAGE_SIZE = MiB;
/** The footer holds the least and greatest value of every chunk, unless they are longer than this. */
const LONGEST_BOUND = 256;
/** Equal strings share their bytes, which the library's dictionary finds at once, up to so many different ones. */
const MOST_SHARED = 4096;
const SLAB_SIZE = 64 * KiB;
const UNORDERED = ['INT96', 'INTERVAL', 'GEOMETRY', 'GEOGRAPHY'];

/** Collects the raw values of one leaf with their levels, and encodes them as a chunk. */
export class LeafWriter {
  readonly #type: LeafType;
  readonly #path: readonly SchemaElement[];
  readonly #levels: Levels;
  readonly #values: unknown[] = [];
  readonly #repetitions: number[] = [];
  readonly #definitions: number[] = [];

  /** `path` has the names and repetitions of the fields from the root down to the leaf. */
  constructor(type: LeafType, path: readonly SchemaElement[], levels: Levels) {
    this.#type = type;
    this.#path = path;
    this.#levels = levels;
  }

  add(raw: unknown, repetition: number, definition: number): void {
    if (this.#levels.repetition > 0) this.#repetitions.push(repetition);
    if (this.#levels.definition > 0) this.#definitions.push(definition);
    this.#values.push(raw);
  }

  /** To be called once. */
  encode(writer: PageWriter): ColumnChunk {
    const { type } = this.#type;
    const values = this.#values;
    if (type === 'BYTE_ARRAY') encodeStrings(values);
    const hasNegativeZero =
      (type === 'FLOAT' || type === 'DOUBLE') && values.some((value) => Object.is(value, -0));
    const element = { ...this.#path.at(-1), ...encodedAs(this.#type) } as SchemaElement;
    const { chunk } = library('hyparquet-writer/src/column.js').writeColumn({
      writer,
      column: {
        columnName: element.name,
        element,
        schemaPath: [...this.#path],
        codec: 'SNAPPY',
        compressors: { SNAPPY: library('hyparquet-writer/src/snappy.js').snappyCompress },
        stats: !UNORDERED.includes(annotationOf(this.#type)?.type ?? String(type)),
        pageSize: PAGE_SIZE,
        columnIndex: false,
        offsetIndex: false,
        // The library's dictionary takes -0 for 0.
        ...(hasNegativeZero && { encoding: 'PLAIN' }),
      },
      pageData: {
        values,
        repetitionLevels: this.#repetitions,
        definitionLevels: this.#definitions,
        maxDefinitionLevel: this.#levels.definition,
      },
    });
    values.length = 0;
    const meta = chunk.meta_data as ColumnMetaData;
    keepBounds(meta);
    return { ...chunk, meta_data: { ...meta, type: type as ColumnMetaData['type'] } };
  }
}

/** The library would call a TextEncoder for each string, which takes longer than all else that it does. */
function encodeStrings(values: unknown[]): void {
  const shared = new Map<string, Uint8Array>();
  let slab = new ByteWriter(0);
  const encode = (text: string): Uint8Array => {
    if (text.length > SLAB_SIZE / 8) return Buffer.from(text);
    if (slab.length + text.length * 3 >= slab.bytes.length) {
      slab = new ByteWriter(SLAB_SIZE);
      slab.reserve(SLAB_SIZE);
    }
    const start = slab.length;
    slab.text(text);
    return new Uint8Array(slab.view.buffer, start, slab.length - start);
  };
  for (let index = 0; index < values.length; index++) {
    const text = values[index];
    if (typeof text !== 'string') continue;
    const isSharing = shared.size < MOST_SHARED;
    const known = isSharing ? shared.get(text) : undefined;
    const bytes = known ?? encode(text);
    if (isSharing && !known) shared.set(text, bytes);
    values[index] = bytes;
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

/** Bounds that are views would keep their whole buffers alive until the footer is written. */
function keepBounds({ statistics }: ColumnMetaData): void {
  const { min_value: least, max_value: greatest } = statistics ?? {};
  if (!statistics || !(least instanceof Uint8Array && greatest instanceof Uint8Array)) return;
  const copy = (bound: Uint8Array): Uint8Array | undefined =>
    Math.max(least.length, greatest.length) <= LONGEST_BOUND ? new Uint8Array(bound) : undefined;
  Object.assign(statistics, { min_value: copy(least), max_value: copy(greatest) });
}
