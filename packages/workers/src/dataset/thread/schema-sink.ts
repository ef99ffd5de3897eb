// Looks at rows to infer their fields.

import { FieldInference } from '#core/types';
import type { SchemaOutput } from '../protocol.js';
import type { RowSink } from './batch.js';
import { asRow } from './joiners.js';
import type { PieceContext } from './piece-context.js';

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
