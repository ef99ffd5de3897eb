// Looks at rows to infer their fields.

import { FieldInference } from '#core/types';
import type { RowSink } from '../../rows/batch.js';
import type { PieceContext } from '../../rows/context.js';
import type { SchemaOutput } from '../../rows/splits.js';
import { asRow } from '../../steps/join/joiners.js';

export function schemaSink({ hints }: SchemaOutput, { report }: PieceContext): RowSink {
  const inference = new FieldInference(hints);
  return {
    add(batch) {
      for (const row of batch.exactRows) inference.add(asRow(row));
    },
    finish() {
      report.inferred = inference.fields();
    },
  };
}
