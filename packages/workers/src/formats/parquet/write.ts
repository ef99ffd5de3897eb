// `write` to Parquet. The calling thread cuts the stored rows into row groups, threads encode those, and the calling
// thread writes them in order, and then the footer. So the file does not depend on the threads or the memory.

import { asBuffer, copyShared, MiB } from '#core/base';
import { recordEnd } from '#core/runs';
import type { Stage } from '../../dataset/stages/stage.js';
import { orderedBlocks } from '../../execution/pipelines/pipeline.js';
import type { Execution } from '../../execution/state/execution.js';
import { runPiece } from '../../execution/thread/run-split.js';
import type { Sink } from '../../files/output/sink.js';
import type { PieceReport } from '../../rows/report.js';
import { FooterWriter } from './file-writer.js';
import { MAGIC } from './footer.js';
import { parquetEncoding } from './output-schema.js';
import type { EncodedGroup, ParquetEncoding } from './protocol.js';
import { GROUP_BYTES, GROUP_ROWS } from './row-group.js';

/** Room for the row that takes a row group past its size. With a larger row, the group is copied to its thread. */
const SLOT_SIZE = GROUP_BYTES + MiB;

/** Writes the whole file, but does not finish the sink. */
export async function writeParquet(execution: Execution, stage: Stage, sink: Sink): Promise<void> {
  const { operation, totals, budget } = execution;
  const storage = { form: stage.form, hasOrigins: true };
  const footer = new FooterWriter();
  const running: Promise<PieceReport>[] = [];
  const slots: Uint8Array[] = [];
  let encoding: ParquetEncoding | undefined;
  let groups = 0;
  // Each row group takes a slot here, and a cluster has far more threads than this machine has slots.
  const most = Math.min(budget.threads, budget.slots);

  const write = async (bytes: Uint8Array): Promise<void> => {
    if (totals.bytes === 0) await sink.write(Buffer.from(MAGIC));
    totals.bytes = (totals.bytes || MAGIC.length) + bytes.length;
    await sink.write(bytes);
  };
  const writeOldest = async (): Promise<void> => {
    const report = await (running.shift() as Promise<PieceReport>);
    execution.account(stage, report);
    footer.add(report.rowGroup as EncodedGroup);
    await write((report.rowGroup as EncodedGroup).bytes);
    totals.records += report.rows;
  };
  /** A slot is free again once its row group has been written. */
  const nextSlot = (): Uint8Array => {
    const index = groups % (most + 1);
    slots[index] ??= operation.borrowShared([SLOT_SIZE])[0] as Uint8Array;
    return slots[index];
  };
  const startGroup = async (bytes: Uint8Array, isLast: boolean): Promise<void> => {
    const piece = { kind: 'records', bytes, storage, first: 0 } as const;
    const isSmall = isLast && groups === 0 && bytes.length <= budget.inlineBytes / 4;
    encoding ??= await parquetEncoding(execution, operation, stage, { piece, isSmall });
    if (running.length === most) await writeOldest();
    const input = {
      ...execution.rowSettings(stage),
      piece,
      transforms: [],
      output: { kind: 'row group', encoding } as const,
    };
    running.push(operation.run(runPiece, input, { isInline: isSmall }));
    groups++;
  };

  let [slot, length, rows] = [nextSlot(), 0, 0];
  const blocks = orderedBlocks(execution, operation, stage, { output: () => ({ kind: 'records', storage }) });
  for await (const block of blocks) {
    const bytes = asBuffer(block.bytes);
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      const isFull = (): boolean => rows === GROUP_ROWS || length + end - start >= GROUP_BYTES;
      for (; end < bytes.length && !isFull(); rows++) end = recordEnd(bytes, end);
      if (length + end - start > slot.length)
        slot = Buffer.concat([slot.subarray(0, length)], length + end - start);
      copyShared(bytes.subarray(start, end), slot.subarray(length));
      if (!isFull()) length += end - start;
      else {
        await startGroup(slot.subarray(0, length + end - start), false);
        [slot, length, rows] = [nextSlot(), 0, 0];
      }
    }
  }
  if (rows > 0) await startGroup(slot.subarray(0, length), true);
  encoding ??= await parquetEncoding(execution, operation, stage, { piece: undefined, isSmall: true });
  while (running.length > 0) await writeOldest();
  await write(footer.encode(encoding));
}
