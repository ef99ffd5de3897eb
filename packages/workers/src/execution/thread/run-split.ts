// The step that takes one piece of a dataset through a stage: it reads the rows, transforms them and puts them out.

import type { TableFormat } from '#core/rows';
import { applyTransform } from '../../dataset/thread/transforms.js';
import { readerOf } from '../../files/chunk.js';
import { listJsonFields } from '../../formats/json/field-names.js';
import { rowGroupSink } from '../../formats/parquet/row-group.js';
import type { Batch, Batches, RowSink } from '../../rows/batch.js';
import { BadRow, PieceContext } from '../../rows/context.js';
import type { PieceReport } from '../../rows/report.js';
import type { Output, PieceInput } from '../../rows/splits.js';
import { defineStep, type StepContext } from '../../runtime/step.js';
import { mayChangeRows, mayShareObjects, unshared } from '../../steps/functions/unshare.js';
import { orderedSink } from './block-sink.js';
import { readPiece } from './read-split.js';
import { runsSink } from './runs-sink.js';
import { schemaSink } from './sample-sink.js';
import { scanPiece } from './scan-split.js';

/** A bad row is not thrown but reported, since only the calling thread knows whether an earlier piece has one too. */
export const runPiece = defineStep(
  'runPiece',
  async (input: PieceInput, step: StepContext): Promise<PieceReport> => {
    return (await scanWithFields(input, step)) ?? decodePiece(input, step);
  },
);

/** As `scanPiece`, but the report also lists the fields of JSON rows if the output asks for those. */
async function scanWithFields(input: PieceInput, step: StepContext): Promise<PieceReport | undefined> {
  const { piece, output } = input;
  if (piece.kind !== 'chunk' || output.kind !== 'runs' || !output.mayScan || output.listsFields !== 'all')
    return scanPiece(input, step);
  const names = listJsonFields(readerOf(piece.content, step));
  const report = names && (await scanPiece(input, step));
  return report && { ...report, fields: { names, hasArrays: false } };
}

async function decodePiece(input: PieceInput, step: StepContext): Promise<PieceReport> {
  using context = new PieceContext(input, step);
  const { report } = context;
  const { output } = input;
  const limit = 'limit' in output ? output.limit : Infinity;
  let batches: Batches = counted(await readPiece(input.piece, context, directTable(input)), context);
  let mayShare = input.piece.kind === 'range' && mayShareObjects(input.piece.reducer);
  for (const transform of input.transforms) {
    if (mayShare && mayChangeRows(transform)) [batches, mayShare] = [unshared(batches, context), false];
    batches = await applyTransform(batches, transform, context);
    mayShare ||= mayShareObjects(transform);
  }
  const sink = await openSink(output, context);

  const startedAt = performance.now();
  try {
    for await (const whole of batches) {
      step.checkpoint();
      const batch = whole.slice(0, limit - report.rows);
      if (batch.length > 0) sink.add(batch);
      report.rows += batch.length;
      if (report.rows >= limit) break;
    }
  } catch (thrown) {
    if (!(thrown instanceof BadRow)) throw thrown;
    report.failure = thrown.failure;
  }
  if (!report.failure || 'limit' in output) sink.finish();
  report.milliseconds = performance.now() - startedAt;
  if (report.keyFindings && 'keys' in output)
    context.note(
      report.keyFindings,
      output.keys.map(({ name }) => name),
    );
  return report;
}

async function* counted(batches: Batches, { report, step }: PieceContext): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    step.checkpoint();
    report.rowsRead += batch.length;
    yield batch;
  }
}

async function openSink(output: Output, context: PieceContext): Promise<RowSink> {
  if (output.kind === 'runs') return runsSink(output, context);
  if (output.kind === 'row group') return rowGroupSink(output, context);
  return output.kind === 'schema' ? schemaSink(output, context) : orderedSink(output, context);
}

/** The format of the table that the piece's rows go straight into, with all of their fields. */
function directTable({ transforms, output }: PieceInput): TableFormat | undefined {
  if (transforms.length > 0 || output.kind !== 'text' || output.encoding.format !== 'table') return undefined;
  return output.encoding.dropsOtherFields ? undefined : output.encoding;
}
