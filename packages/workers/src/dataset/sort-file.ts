// `sortFile` with Parquet on either side. Its rows have no text to pass on, so they are sorted as a dataset.

import { Writable } from 'node:stream';
import { callbackify } from 'node:util';
import { KiB } from '#core/base';
import { NO_LIMIT } from '#core/sort';
import { Runner } from '../execution/runner.js';
import { writeRows } from '../execution/sinks/write.js';
import { planBudget } from '../external-sort/budget.js';
import type { Inflow } from '../files/input/inflow.js';
import type { AnyInput, Input } from '../files/input/inputs.js';
import type { ResultStats } from '../results/stats.js';
import type { Operation } from '../runtime/operation.js';
import type { RowSort } from '../sort-file/options.js';
import type { Placement } from './host.js';
import type { PlanStep } from './plan.js';

export async function sortAsDataset(
  operation: Operation,
  { inputs, sink, output, settings }: RowSort,
): Promise<ResultStats> {
  const { keys, unique, strict, limit } = settings;
  const steps: PlanStep[] = [{ kind: 'sort', keys, unique, strict }];
  if (limit !== NO_LIMIT) steps.push({ kind: 'limit', count: limit });
  const source = {
    kind: 'files',
    inputs: inputs.map(reopened),
    settings: {
      ...settings,
      types: [],
      rejects: undefined,
      concurrency: 1,
      jsonArrays: 'detected',
      detectsFormat: settings.readsFields,
    },
  } as const;
  const runner = new Runner({ source, steps }, operation, async () => ({
    executor: operation.executor,
    threads: settings.threads,
  }));
  const write = callbackify((bytes: Uint8Array, _: string) => sink.write(bytes));
  const stream = Object.assign(new Writable({ write, final: callbackify(() => sink.finish()) }), output);
  const { rejected: _, ...stats } = await writeRows(runner, stream, {});
  return stats;
}

/**
 * Turns an examined input back into a path or a stream. The command loads this module in a bundle of its own, where
 * `instanceof` would not recognise the classes of its inputs.
 */
function reopened({ name, stream }: Input): AnyInput {
  if (!stream || Symbol.asyncIterator in stream) return (stream as AnyInput | undefined) ?? name;
  return Object.assign(piecesOf(stream), { path: name });
}

async function* piecesOf(inflow: Inflow): AsyncGenerator<Uint8Array> {
  const piece = Buffer.allocUnsafeSlow(256 * KiB);
  for (let count = piece.length; count === piece.length; ) {
    count = await inflow.fill(piece);
    yield piece.subarray(0, count);
  }
}
