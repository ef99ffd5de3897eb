// Turns each kind of piece into batches of rows.

import { asBuffer, ByteWriter, copyShared, KiB, NO_BYTES } from '#core/base';
import { blocksOf, Store } from '#core/blocks';
import { Decoder, Encoder } from '#core/codec';
import { inputOf } from '#core/formats';
import { Kernel } from '#core/kernel';
import { elementsAsLines, type TableFormat, TextRowReader } from '#core/rows';
import { type RunSettings, recordEnd } from '#core/runs';
import { loadPlan } from '../../external-sort/run-plan.js';
import { readerOf } from '../../files/chunk.js';
import { readParquet } from '../../formats/parquet/read-rows.js';
import { Batch, type Batches, type StoredRows } from '../../rows/batch.js';
import { expand, loadRowFunction, type RowFunction } from '../../rows/calls.js';
import { BadRow, type PieceContext } from '../../rows/context.js';
import { mergedRecords, Records, RowLoader } from '../../rows/records.js';
import { type BlocksPiece, type ChunkPiece, type Piece, type SlicePiece, VALUES } from '../../rows/splits.js';
import { groupRows } from '../../steps/group/reducer.js';
import { ObjectBuilder, TableBuilder } from '../../steps/group/row-builders.js';
import { objectJoiner } from '../../steps/join/joiners.js';
import { joinRows } from '../../steps/join/reducer.js';
import { tableJoiner } from '../../steps/join/table-joiner.js';
import { mapGroups } from '../../steps/map-groups/index.js';
import { unpackEnvelope, vecsIn } from '../../tasks/envelope.js';

/** How much of a producer's or a caller's rows is decoded at once. */
const BATCH_BYTES = 32 * KiB;
/** A slow producer's rows go on after this long, however few they are. */
const LONGEST_WAIT_MS = 20;

/** Loads what the piece needs. No row is read until the first batch is asked for. A reducer may write a `table` itself. */
export async function readPiece(piece: Piece, context: PieceContext, table?: TableFormat): Promise<Batches> {
  if (piece.kind === 'records')
    return numbered(splitRecords(piece.bytes, new RowLoader(piece.storage, context), context), piece.first);
  if (piece.kind === 'blocks') return numbered(readBlocks(piece, context), piece.first);
  if (piece.kind === 'parquet') return readParquet(piece, context.step);
  if (piece.kind === 'produce') return produced(await loadRowFunction(piece.task, context), piece, context);
  if (piece.kind !== 'slice' && piece.kind !== 'range') return readChunk(piece, context);
  const settings = await loadPlan(piece.plan, context.step);
  if (piece.kind === 'slice') return numbered(sliced(piece, settings, context), piece.first);

  const { runs, range, reducer } = piece;
  if (reducer.kind === 'group') {
    const names = reducer.fields.map(({ name }) => name);
    const sink = table ? new TableBuilder(table, context.report) : new ObjectBuilder(names, context.report);
    return groupRows(mergedRecords(runs, settings, { from: range.from }), piece, reducer, sink);
  }
  const blocks = mergedRecords(runs, settings, range);
  if (reducer.kind === 'join')
    return joinRows(
      blocks,
      reducer,
      (table && tableJoiner(reducer, table, context)) ?? objectJoiner(reducer, context),
      context,
    );
  const loader = new RowLoader(reducer.storage, context);
  if (reducer.kind === 'rows') return loaded(blocks, loader);
  return mapGroups(blocks, loader, await loadRowFunction(reducer.task, context), context);
}

function* loaded(blocks: Iterable<Records>, loader: RowLoader): Generator<Batch> {
  for (const records of blocks) yield loader.load(records);
}

function* readChunk({ kind, content, form, origin }: ChunkPiece, context: PieceContext): Generator<Batch> {
  const array = kind === 'json array' ? elementsAsLines(readerOf(content, context.step)) : undefined;
  const reader = new TextRowReader(context.use(Kernel.borrow('rows')), form);
  try {
    for (const text of reader.read(array ? inputOf(array.text) : readerOf(content, context.step))) {
      const { lines, bytes, starts, ends } = text;
      const origins = lines.map((line) => origin + (array ? (array.lines[line] as number) : line));
      const decoded = context.applyTypes(text, form.types, origins);
      const batch = new Batch(origins, decoded, { form, bytes, starts, ends });
      for (const [start, end] of context.stretches(batch, decoded.faults)) yield batch.slice(start, end);
    }
  } finally {
    context.report.findings = array ? { ...reader.findings, lines: array.lineCount } : reader.findings;
  }
}

function* splitRecords(bytes: Uint8Array, loader: RowLoader, context: PieceContext): Generator<Batch> {
  const shared = asBuffer(bytes);
  const own = new ByteWriter(BATCH_BYTES);
  for (let start = 0, end = 0; start < shared.length; start = end) {
    context.step.checkpoint();
    while (end < shared.length && end - start < BATCH_BYTES) end = recordEnd(shared, end);
    own.clear();
    own.advance(end - start);
    copyShared(shared.subarray(start, end), own.bytes);
    yield loader.load(new Records(own.content));
  }
}

function* readBlocks({ blocks, storage, skip, count }: BlocksPiece, context: PieceContext): Generator<Batch> {
  const loader = new RowLoader(storage, context);
  let passed = 0;
  for (const block of blocks) {
    const [bytes = NO_BYTES] = blocksOf(Store.atPath(block.path), block, undefined);
    for (const batch of splitRecords(bytes, loader, context)) {
      if (passed + batch.length > skip) yield batch.slice(Math.max(0, skip - passed), skip + count - passed);
      passed += batch.length;
      if (passed >= skip + count) return;
    }
  }
}

export function* sliced(
  { runs, storage, skip, count }: SlicePiece,
  settings: RunSettings,
  context: PieceContext,
): Generator<Batch> {
  const loader = new RowLoader(storage, context);
  let passed = 0;
  for (const run of runs) {
    for (const records of mergedRecords([run], settings, {})) {
      if (passed + records.length > skip)
        yield loader.load(records).slice(Math.max(0, skip - passed), skip + count - passed);
      passed += records.length;
      if (passed >= skip + count) return;
    }
  }
}

/** Gives each row its index in the whole stage as its position. */
function* numbered(batches: Iterable<Batch>, first: number): Generator<Batch> {
  for (const batch of batches) {
    batch.positions = batch.origins.map(() => first++);
    yield batch;
  }
}

/** Each row is encoded at once, since a generator may go on to change the object that it has yielded. */
async function* produced(
  call: RowFunction,
  piece: Piece & { kind: 'produce' },
  context: PieceContext,
): AsyncGenerator<Batch> {
  const out = new ByteWriter(BATCH_BYTES);
  const encoder = new Encoder(out, undefined, context.shapes);
  const decoder = new Decoder(undefined, context.shapes);
  const decode = ({ bytes, starts, ends }: StoredRows): { rows: unknown[] } => {
    const isWhole = starts.every((start, index) => start === (ends[index - 1] ?? starts[0]));
    if (isWhole) return { rows: decoder.readAll(bytes.subarray(starts[0], ends.at(-1) ?? 0)) };
    return { rows: starts.flatMap((start, index) => decoder.readAll(bytes.subarray(start, ends[index]))) };
  };
  let [origins, starts, ends]: [number[], number[], number[]] = [[], [], []];
  let takenAt = 0;
  const take = (): Batch => {
    const batch = new Batch(origins, decode, { form: VALUES, bytes: out.content, starts, ends });
    [origins, starts, ends, takenAt] = [[], [], [], performance.now()];
    out.clear();
    return batch;
  };
  const add = (row: unknown, origin: number): boolean => {
    const start = out.length;
    encoder.write(row);
    origins.push(origin);
    starts.push(start);
    return ends.push(out.length) > 0 && out.length >= BATCH_BYTES;
  };
  const inputs = unpackEnvelope(piece.inputs, false);
  for (const vec of vecsIn(piece.inputs)) context.use(vec);
  for (const [index, input] of inputs.entries()) {
    const origin = piece.origin + index;
    const isLate = (): boolean => performance.now() - takenAt > LONGEST_WAIT_MS;
    const fault = yield* expand(() => call(input), { add: (row) => add(row, origin), take, isLate }, context);
    if (!fault) continue;
    yield take();
    throw new BadRow(new Batch([origin], { rows: [input] }), 0, fault.cause);
  }
  yield take();
}
