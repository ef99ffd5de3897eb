// The reducer of `mapGroups`: it hands the rows of each key to the user's function.

import { Batch, BatchBuilder } from '../../rows/batch.js';
import { expand, type RowFunction } from '../../rows/calls.js';
import type { PieceContext } from '../../rows/context.js';
import type { Records, RowLoader } from '../../rows/records.js';
import { RowBuffer } from '../../rows/row-buffer.js';
import { NO_ORIGIN } from '../../rows/splits.js';

export async function* mapGroups(
  blocks: Iterable<Records>,
  loader: RowLoader,
  call: RowFunction,
  context: PieceContext,
): AsyncGenerator<Batch> {
  using group = new RowBuffer(context.settings.tmpDir, { keepsChanges: true });
  const builder = new BatchBuilder(context.report);
  const collector = { add: (row: unknown) => builder.add(row, NO_ORIGIN), take: () => builder.take() };
  // Never an array, so that a function that works on small groups works on large ones too.
  const rows: Iterable<unknown> = { [Symbol.iterator]: () => group.rows() };

  async function* endGroup(): AsyncGenerator<Batch> {
    const fault = yield* expand(() => call(rows), collector, context);
    // This is no fault of the rows, and the function may have caught it.
    if (group.failure) throw group.failure;
    if (fault) {
      yield builder.take();
      for (const [row, origin] of group) context.reject(new Batch([origin], { rows: [row] }), 0, fault.cause);
    }
    group.clear();
  }

  let previous: Uint8Array | undefined;
  for (const records of blocks) {
    const batch = loader.load(records);
    const decoded = context.rowsForUser(batch);
    for (let index = 0; index < records.length; index++) {
      if (group.length > 0 && !records.repeatsKey(index, previous)) yield* endGroup();
      group.add(batch, decoded, index);
    }
    previous = records.lastKey();
  }
  if (group.length > 0) yield* endGroup();
  yield builder.take();
}
