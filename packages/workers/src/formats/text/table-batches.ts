// The batches of a split of a table.

import type { ScanInput } from '#core/formats';
import { Kernel } from '#core/kernel';
import { TableReader } from '#core/rows';
import { Batch } from '../../rows/batch.js';
import type { SplitContext } from '../../rows/context.js';
import type { TextSplit } from '../../rows/splits.js';

export function* decodeTable(
  { encoding, origin }: TextSplit,
  input: ScanInput,
  context: SplitContext,
): Generator<Batch> {
  const reader = new TableReader(
    context.use(Kernel.borrow('rows')),
    encoding,
    context.typing(encoding.types),
  );
  try {
    for (const { numbers, origins, bytes, starts, ends, faults } of reader.read(
      input,
      (line) => origin + line,
    )) {
      const batch = new Batch(origins, { rows: reader.rows(numbers) }, { encoding, bytes, starts, ends });
      for (const [start, end] of context.stretches(batch, faults)) yield batch.slice(start, end);
    }
  } finally {
    context.report.findings = reader.findings;
  }
}
