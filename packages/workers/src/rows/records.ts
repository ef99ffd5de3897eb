// Rows as the payloads of records: in runs, and in the blocks that pass between pipelines.

import { ByteWriter, clamp, KiB, MiB } from '#core/base';
import { Decoder, Encoder } from '#core/codec';
import { inputOf, type ScanInput } from '#core/formats';
import { Kernel, PAYLOAD_LENGTH_MASK, RECORD_HEADER } from '#core/kernel';
import { type DecodedRows, JsonReader, TableReader, TextRowReader } from '#core/rows';
import { Merger, type Range, type Run, type RunSettings } from '#core/runs';
import type { VectorKey } from '#core/vectors';
import { Batch, type StoredRows } from './batch.js';
import { eachRow, type SplitContext } from './context.js';
import type { PayloadLayout, TextEncoding } from './encoding.js';
import { NO_ORIGIN } from './origins.js';
import { TypedLoader, TypedStorer } from './typed-rows.js';

/** What is merged and decoded at once. The fewer rows are alive when V8 collects, the less it copies. */
const MERGE_BLOCK = 32 * KiB;

/** The bytes of a batch of stored rows. Each column of typed rows has a cost of its own, so their batches are long. */
export function batchSize({ encoding }: PayloadLayout): number {
  return encoding.kind === 'typed'
    ? clamp(encoding.fields.length * KiB, 8 * MERGE_BLOCK, 2 * MiB)
    : MERGE_BLOCK;
}

/** Where the whole records of one block stand. Each key ends where its payload starts. */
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
    for (let at = 0; at + RECORD_HEADER <= bytes.length; ) {
      const start = at + RECORD_HEADER + view.getInt32(at, true);
      const end = start + (view.getInt32(at + 4, true) & PAYLOAD_LENGTH_MASK);
      if (end > bytes.length) break;
      this.keyStarts.push(at + RECORD_HEADER);
      this.starts.push(start);
      this.ends.push(end);
      at = end;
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
  blockSize = MERGE_BLOCK,
): Generator<Records> {
  if (runs.length === 0) return;
  using kernel = Kernel.borrow();
  const merger = new Merger(kernel, runs, { ...settings, blockSize, range, withKeys: true });
  for (let block = merger.next(); block.length > 0; block = merger.next()) yield new Records(block);
}

/** Merges a range of runs into batches that exist only as records with no keys. */
export function* keylessBatches(runs: readonly Run[], settings: RunSettings, range: Range): Generator<Batch> {
  if (runs.length === 0) return;
  using kernel = Kernel.borrow();
  const merger = new Merger(kernel, runs, { ...settings, blockSize: 8 * MERGE_BLOCK, range, withKeys: true });
  const [block, keyless] = [kernel.allocate(merger.largestBlock), kernel.allocate(merger.largestBlock)];
  for (
    let done = 0, length = merger.nextAt(block);
    length > 0;
    done = merger.count, length = merger.nextAt(block)
  ) {
    const end = kernel.call.dropKeys(block, block + length, keyless);
    yield Batch.encoded(merger.count - done, kernel.view(keyless, end - keyless));
  }
}

/** Makes batches of the rows in records. */
export class RowLoader {
  readonly payload: PayloadLayout;
  readonly #context: SplitContext;
  readonly #gathered = new ByteWriter(MERGE_BLOCK);
  #textReader: TextRowReader | undefined;
  #jsonReader: JsonReader | undefined;
  #tableReader: TableReader | undefined;
  #decoder: Decoder<unknown> | undefined;
  #typed: TypedLoader | undefined;

  constructor(payload: PayloadLayout, context: SplitContext) {
    this.payload = payload;
    this.#context = context;
  }

  load(records: Records): Batch {
    const { encoding, hasOrigins, hasPositions } = this.payload;
    const { bytes, view, ends } = records;
    const stamps = Number(Boolean(hasPositions)) + Number(hasOrigins);
    const starts = stamps > 0 ? shifted(records.starts, stamps * 8) : records.starts;
    const positions = hasPositions ? numbersAt(view, records.starts, 0) : undefined;
    const origins = hasOrigins ? numbersAt(view, starts, -8) : Array(starts.length).fill(NO_ORIGIN);
    const stored = { encoding, bytes, starts, ends };
    if (encoding.kind === 'typed') this.#typed ??= new TypedLoader(encoding, this.#context);
    const batch = this.#typed
      ? Batch.viewed(origins, this.#typed.viewOf(stored), stored)
      : new Batch(origins, (some) => this.#decode(some), stored);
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
    gathered.parts(bytes, starts, ends);
    if (encoding.kind !== 'text') {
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

function shifted(places: readonly number[], shift: number): number[] {
  const moved = places.slice();
  for (let index = 0; index < moved.length; index++) (moved[index] as number) += shift;
  return moved;
}

/** With `map`, each number would be made an object on its way. */
function numbersAt(view: DataView, places: readonly number[], shift: number): number[] {
  const numbers: number[] = Array(places.length);
  for (let index = 0; index < places.length; index++)
    numbers[index] = view.getFloat64((places[index] as number) + shift, true);
  return numbers;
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
  readonly #typed: TypedStorer | undefined;
  readonly #hasKeys: boolean;
  /** For rows that are written one by one: the typed rows of their batch, and where they stand if they are stored. */
  readonly #packed = new ByteWriter(MERGE_BLOCK);
  #stored: Omit<StoredRows, 'encoding'> | undefined;

  /** With `keys`, the payload is typed, and only `writeRecords` is called. */
  constructor(
    out: ByteWriter,
    payload: PayloadLayout,
    context: SplitContext,
    keys: readonly VectorKey[] = [],
  ) {
    const { encoding } = payload;
    this.#out = out;
    this.#hasKeys = keys.length > 0;
    this.#payload = payload;
    this.#encoder = new Encoder(out, undefined, context.shapes);
    this.#typed = encoding.kind === 'typed' ? new TypedStorer(encoding, keys, context) : undefined;
  }

  /** Writes a whole record for each row, with the fields of the keys if it has those. The first row is at `position`. */
  writeRecords(batch: Batch, position = 0): void {
    const out = this.#out;
    const stored = this.#asStored(batch);
    if (stored && !this.#hasKeys && !this.#payload.hasPositions) {
      this.#copyRecords(stored, batch.origins);
      return;
    }
    if (this.#typed) {
      const { hasOrigins, hasPositions } = this.#payload;
      const stamps = hasPositions ? [batch.origins.map((_, index) => position + index)] : [];
      this.#typed.write(batch, hasOrigins ? [...stamps, batch.origins] : stamps, out);
      return;
    }
    this.#stored = stored;
    eachRow(batch, (_, index) => {
      const start = out.advance(RECORD_HEADER);
      this.write(batch, index, position + index);
      out.view.setUint32(start, 0, true);
      out.view.setUint32(start + 4, out.length - start - RECORD_HEADER, true);
    });
  }

  /** To be called before `write` is for the rows of a batch. */
  open(batch: Batch): void {
    this.#stored = this.#asStored(batch) ?? this.#pack(batch);
  }

  write(batch: Batch, index: number, position: number): void {
    const { hasOrigins, hasPositions } = this.#payload;
    if (hasPositions) this.#number(position);
    if (hasOrigins) this.#number(batch.origins[index] as number);
    const stored = this.#stored;
    if (stored) this.#out.part(stored.bytes, stored.starts[index] as number, stored.ends[index] as number);
    else this.#encoder.write(batch.exactRows[index]);
  }

  /** The stored rows of a batch, if they are in the payload's encoding. */
  #asStored({ stored }: Batch): StoredRows | undefined {
    const [own, given] = [this.#payload.encoding, stored?.encoding];
    if (own.kind !== 'typed' || given?.kind !== 'typed') return own.kind === given?.kind ? stored : undefined;
    // Its fields are among theirs, in the same order.
    return own.fields.length === given.fields.length ? stored : undefined;
  }

  #copyRecords({ bytes, starts, ends }: StoredRows, origins: readonly number[]): void {
    const stamp = this.#payload.hasOrigins ? 8 : 0;
    let at = this.#out.length;
    this.#out.parts(bytes, starts, ends, RECORD_HEADER + stamp);
    const { view } = this.#out;
    for (let index = 0; index < starts.length; index++) {
      const length = stamp + (ends[index] as number) - (starts[index] as number);
      view.setUint32(at, 0, true);
      view.setUint32(at + 4, length, true);
      if (stamp > 0) view.setFloat64(at + RECORD_HEADER, origins[index] as number, true);
      at += RECORD_HEADER + length;
    }
  }

  #pack(batch: Batch): Records | undefined {
    if (!this.#typed) return undefined;
    this.#packed.clear();
    this.#typed.write(batch, [], this.#packed);
    return new Records(this.#packed.content);
  }

  #number(number: number): void {
    const at = this.#out.advance(8);
    this.#out.view.setFloat64(at, number, true);
  }
}
