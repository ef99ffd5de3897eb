// Rows as the payloads of records: in runs, and in the blocks that pass between pipelines.

import { ByteWriter, KiB } from '#core/base';
import { Decoder, Encoder, type Shapes } from '#core/codec';
import { inputOf, type ScanInput } from '#core/formats';
import { Kernel, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '#core/kernel';
import { type DecodedRows, JsonReader, TableReader, TextRowReader } from '#core/rows';
import { Merger, type Range, type Run, type RunSettings } from '#core/runs';
import { Batch, type StoredRows } from './batch.js';
import type { SplitContext } from './context.js';
import type { PayloadLayout, TextEncoding } from './encoding.js';
import { NO_ORIGIN } from './origins.js';

/** What is merged and decoded at once. The fewer rows are alive when V8 collects, the less it copies. */
const MERGE_BLOCK = 32 * KiB;

/** Where the records of one block stand. Each key ends where its payload starts. */
export class Records {
  readonly bytes: Buffer;
  readonly view: DataView;
  readonly keyStarts: number[] = [];
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  constructor(bytes: Buffer) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.bytes = bytes;
    this.view = view;
    for (let at = 0; at < bytes.length; ) {
      const start = at + RECORD_HEADER + view.getInt32(at, true);
      this.keyStarts.push(at + RECORD_HEADER);
      this.starts.push(start);
      at = start + (view.getInt32(at + 4, true) & PAYLOAD_LENGTH_MASK);
      this.ends.push(at);
    }
  }

  get length(): number {
    return this.starts.length;
  }

  hasFlag(index: number, flag: number): boolean {
    return (this.view.getInt32((this.keyStarts[index] as number) - 4, true) & flag) !== 0;
  }

  key(index: number): Buffer {
    return this.bytes.subarray(this.keyStarts[index], this.starts[index]);
  }

  /** Whether a record's key is that of the record before it. `previous` is the last key of the block before. */
  repeatsKey(index: number, previous: Uint8Array | undefined): boolean {
    if (index === 0) return previous !== undefined && this.key(0).equals(previous);
    const { bytes, keyStarts, starts } = this;
    const start = keyStarts[index] as number;
    const shift = start - (keyStarts[index - 1] as number);
    let at = starts[index] as number;
    if (at - shift !== starts[index - 1]) return false;
    // Neighbouring keys differ near their end, if at all.
    while (--at >= start) if (bytes[at] !== bytes[at - shift]) return false;
    return true;
  }

  lastKey(): Buffer {
    return Buffer.from(this.key(this.length - 1));
  }
}

/** Merges a range of runs. Each block is valid until the next is asked for. */
export function* mergedRecords(
  runs: readonly Run[],
  settings: RunSettings,
  range: Range,
): Generator<Records> {
  if (runs.length === 0) return;
  using kernel = Kernel.borrow();
  const merger = new Merger(kernel, runs, { ...settings, blockSize: MERGE_BLOCK, range, withKeys: true });
  for (let block = merger.next(); block.length > 0; block = merger.next()) yield new Records(block);
}

/** Makes batches of the rows in records. */
export class RowLoader {
  readonly #payload: PayloadLayout;
  readonly #context: SplitContext;
  readonly #gathered = new ByteWriter(MERGE_BLOCK);
  #textReader: TextRowReader | undefined;
  #jsonReader: JsonReader | undefined;
  #tableReader: TableReader | undefined;
  #decoder: Decoder<unknown> | undefined;

  constructor(payload: PayloadLayout, context: SplitContext) {
    this.#payload = payload;
    this.#context = context;
  }

  load(records: Records): Batch {
    const { encoding, hasOrigins, hasPositions } = this.#payload;
    const { bytes, view, ends } = records;
    let { starts } = records;
    const takeNumbers = (): number[] => {
      const numbers = starts.map((start) => view.getFloat64(start, true));
      starts = starts.map((start) => start + 8);
      return numbers;
    };
    const positions = hasPositions ? takeNumbers() : undefined;
    const origins = hasOrigins ? takeNumbers() : starts.map(() => NO_ORIGIN);
    const batch = new Batch(origins, (stored) => this.#decode(stored), { encoding, bytes, starts, ends });
    batch.positions = positions;
    return batch;
  }

  /** For a block whose records are not all of this layout. */
  loadSome(records: Records, indexes: readonly number[]): Batch {
    const pick = (list: number[]): number[] => indexes.map((index) => list[index] as number);
    const { bytes, view, starts, ends } = records;
    return this.load({ bytes, view, starts: pick(starts), ends: pick(ends) } as Records);
  }

  #decode({ encoding, bytes, starts, ends }: StoredRows): DecodedRows {
    const gathered = this.#gathered;
    const context = this.#context;
    gathered.clear();
    for (let index = 0; index < starts.length; index++)
      gathered.part(bytes, starts[index] as number, ends[index] as number);
    if (encoding.kind === 'values') {
      this.#decoder ??= new Decoder(undefined, context.shapes);
      return { rows: this.#decoder.readAll(gathered.content), faults: new Map() };
    }
    const input = inputOf(gathered.content);
    const typed =
      encoding.layout.format === 'csv' ? this.#readTable(encoding, input) : this.#readLines(encoding, input);
    // These rows have been read once already, so a failure is not the row's.
    for (const cause of typed.faults.values()) throw cause;
    if (typed.rows.length !== starts.length)
      throw new Error(`${starts.length} stored rows were read as ${typed.rows.length}`);
    return typed;
  }

  #readTable(encoding: TextEncoding, input: ScanInput): DecodedRows {
    const context = this.#context;
    this.#tableReader ??= new TableReader(
      context.use(Kernel.borrow('rows')),
      encoding,
      context.typing(encoding.types),
    );
    const parts: DecodedRows[] = [];
    for (const { numbers, faults } of this.#tableReader.read(input, () => NO_ORIGIN))
      parts.push({ rows: this.#tableReader.rows(numbers), faults });
    return concatRows(parts);
  }

  #readLines(encoding: TextEncoding, input: ScanInput): DecodedRows {
    const context = this.#context;
    if (encoding.layout.format === 'lines') {
      this.#textReader ??= new TextRowReader(context.use(Kernel.borrow('rows')), encoding);
      return concatRows([...this.#textReader.read(input)]);
    }
    this.#jsonReader ??= new JsonReader(context.use(Kernel.borrow('rows')), encoding);
    const parts: DecodedRows[] = [];
    for (const { numbers, faults } of this.#jsonReader.read(input, () => NO_ORIGIN))
      parts.push({ ...this.#jsonReader.rows(faults.size > 0 ? [] : numbers), faults });
    const decoded = concatRows(parts);
    return context.applyTypes(
      decoded,
      encoding.types,
      decoded.rows.map(() => NO_ORIGIN),
    );
  }
}

function concatRows(parts: readonly DecodedRows[]): DecodedRows {
  if (parts.length === 1) return parts[0] as DecodedRows;
  const concat = (lists: unknown[][]): unknown[] => ([] as unknown[]).concat(...lists);
  return {
    rows: concat(parts.map(({ rows }) => rows)),
    exactRows: parts.some(({ exactRows }) => exactRows)
      ? concat(parts.map(({ rows, exactRows }) => exactRows ?? rows))
      : undefined,
    faults: new Map(parts.flatMap(({ faults }) => [...faults])),
  };
}

/** Writes rows as payloads. */
export class RowStorer {
  readonly #out: ByteWriter;
  readonly #payload: PayloadLayout;
  readonly #encoder: Encoder<unknown>;

  constructor(out: ByteWriter, payload: PayloadLayout, shapes: Shapes) {
    this.#out = out;
    this.#payload = payload;
    this.#encoder = new Encoder(out, undefined, shapes);
  }

  /** Writes a whole record with no key. */
  writeRecord(batch: Batch, index: number): void {
    const out = this.#out;
    const start = out.advance(RECORD_HEADER);
    this.write(batch, index, 0);
    out.view.setUint32(start, 0, true);
    out.view.setUint32(start + 4, out.length - start - RECORD_HEADER, true);
  }

  write(batch: Batch, index: number, position: number): void {
    const { encoding, hasOrigins, hasPositions } = this.#payload;
    const { stored } = batch;
    if (hasPositions) this.#number(position);
    if (hasOrigins) this.#number(batch.origins[index] as number);
    if (stored?.encoding.kind === encoding.kind)
      this.#out.part(stored.bytes, stored.starts[index] as number, stored.ends[index] as number);
    else this.#encoder.write(batch.exactRows[index]);
  }

  #number(number: number): void {
    const at = this.#out.advance(8);
    this.#out.view.setFloat64(at, number, true);
  }
}
