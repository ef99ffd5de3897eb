// Looks at rows, for an output whose columns or types only they can tell.

import { FieldInference } from '#core/types';
import { asRow, type RowSink } from '../../rows/batch.js';
import type { SplitContext } from '../../rows/context.js';
import { NO_SAMPLE } from '../../rows/report.js';
import type { SampleOutput } from '../../rows/splits.js';

export function sampleSink({ hints }: SampleOutput, { report }: SplitContext): RowSink {
  const inference = hints && new FieldInference(hints);
  let first = NO_SAMPLE;
  return {
    add({ exactRows }) {
      const [row] = exactRows;
      if (report.rows === 0) first = { names: Object.keys(asRow(row)), hasArrays: Array.isArray(row) };
      if (inference) for (const each of exactRows) inference.add(asRow(each));
    },
    finish() {
      report.sample = { ...first, fields: inference?.fields() };
    },
  };
}
