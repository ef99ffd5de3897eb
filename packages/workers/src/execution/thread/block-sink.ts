// The outputs of a stage that the calling thread takes in order. They are written to a store as blocks, and each block
// is announced at once, so the caller can take it while the piece goes on.

import { ByteWriter, KiB, MiB } from '#core/base';
import { Store, type StoreHandle, sealBlock } from '#core/blocks';
import { Encoder, SERIALIZED } from '#core/codec';
import { withPlainCells } from '#core/rows';
import { compressPiece } from '../../files/compression.js';
import { copyStored, textWriter } from '../../formats/text/text-format.js';
import { Batch, type RowSink } from '../../rows/batch.js';
import { BadRow, eachRow, type PieceContext } from '../../rows/context.js';
import { RowStorer } from '../../rows/records.js';
import type { OrderedOutput } from '../../rows/splits.js';

/** Values are decoded a block at a time, so their blocks are small. Text is written and compressed best in large ones. */
const BLOCK_SIZES = { count: Infinity, values: 32 * KiB, records: 256 * KiB, text: MiB };
/** Rows that come slowly go on after this long, however few they are. */
const LONGEST_WAIT_MS = 50;

export function orderedSink(
  output: OrderedOutput & { store: StoreHandle; limit: number },
  context: PieceContext,
): RowSink {
  const { report, step } = context;
  const store = new Store(output.store);
  const out = new ByteWriter(BLOCK_SIZES.records);
  const write = rowWriter(output, out, context);
  const compression = output.kind === 'text' ? output.compression : undefined;
  let rows = 0;
  let flushedAt = performance.now();

  const flush = (): void => {
    if (rows === 0) return;
    const bytes = compression ? compressPiece(out.content, compression) : out.content;
    const start = store.length;
    const isSealed = start + bytes.length > output.store.head.length;
    for (const part of isSealed ? sealBlock(bytes) : [bytes]) store.write(part, store.length);
    const block = { start, end: store.length, largest: bytes.length, isSealed, rows, size: out.length };
    report.blocks.push(block);
    step.notify(block);
    [rows, flushedAt] = [0, performance.now()];
    out.clear();
  };
  return {
    add(batch) {
      const before = out.length;
      try {
        write(batch);
      } catch (thrown) {
        out.length = before;
        // The rows before the one that cannot be written still count.
        if (thrown instanceof BadRow) this.add(batch.slice(0, thrown.index));
        throw thrown;
      }
      rows += batch.length;
      report.bytes += out.length - before;
      // Tiny blocks would compress badly.
      if (
        out.length >= BLOCK_SIZES[output.kind] ||
        (!compression && performance.now() - flushedAt > LONGEST_WAIT_MS)
      )
        flush();
    },
    finish: flush,
  };
}

function rowWriter(output: OrderedOutput, out: ByteWriter, context: PieceContext): (batch: Batch) => void {
  if (output.kind === 'text') return textWriter(output.encoding, out, context.report);
  if (output.kind === 'count') return () => {};
  if (output.kind === 'records') {
    const storer = new RowStorer(out, output.storage, context.shapes);
    return (batch) => {
      const ready = output.isForTable && !batch.stored ? asTableRows(batch) : batch;
      eachRow(batch, (_, index) => storer.writeRecord(ready, index));
    };
  }
  const encoder = new Encoder(out, undefined, context.shapes);
  return (batch) => {
    const { stored } = batch;
    // Only a row in the clone format can hold a JsonNumber, which has to be rounded first.
    if (stored?.form.kind === 'values' && stored.starts.every((start) => stored.bytes[start] !== SERIALIZED))
      return copyStored(stored, out);
    const rows = context.rowsForUser(batch);
    eachRow(batch, (_, index) => encoder.write(rows[index]));
  };
}

/** Stored as it is, an instance of a class would lose its `toJSON`, and so be written otherwise than by a thread. */
function asTableRows(batch: Batch): Batch {
  const rows: unknown[] = [];
  eachRow(batch, ({ exactRows }, index) => rows.push(withPlainCells(exactRows[index])));
  return new Batch(batch.origins, { rows });
}
