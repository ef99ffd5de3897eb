// Calls the functions of `map`, `filter`, `flatMap` and `mapBatches`.

import { SpillwayError, show } from '#core/base';
import { Batch, BatchBuilder, type Batches, batchLength } from '../../rows/batch.js';
import { expand, isThenable, type RowFunction } from '../../rows/calls.js';
import type { SplitContext } from '../../rows/context.js';
import { NO_ORIGIN } from '../../rows/origins.js';
import type { Operator } from '../../rows/splits.js';
import type { Task } from '../../tasks/task.js';

export interface FunctionOperator extends Operator {
  readonly kind: 'map' | 'filter' | 'flatMap' | 'mapBatches';
  readonly task: Task;
  readonly concurrency: number;
  /** The rows in a call of `mapBatches`, and otherwise 1. */
  readonly size: number;
  /** Whether `map` leaves out a row for which the function returns undefined. */
  readonly dropsUndefined?: boolean | undefined;
  /** Whether the rows are copied first, since they may share an object that the function may change. */
  readonly copiesRows?: boolean | undefined;
}

/** With `concurrency`, this many calls for each one in flight are made before any result goes on. */
const CALLS_IN_ROUND = 16;

/** Calls the function on each input, `concurrency` at a time. Without `rejects`, no call starts after one has thrown. */
async function callAll(
  call: RowFunction,
  inputs: readonly unknown[],
  concurrency: number,
  { request, settings }: SplitContext,
): Promise<{ results: unknown[]; faults: Map<number, unknown> }> {
  const results: unknown[] = Array(inputs.length);
  const faults = new Map<number, unknown>();
  let [next, end] = [0, inputs.length];
  const callInTurn = async (): Promise<void> => {
    while (next < end) {
      const index = next++;
      request.checkpoint();
      try {
        const result = call(inputs[index]);
        results[index] = isThenable(result) ? await result : result;
      } catch (cause) {
        faults.set(index, cause);
        if (!settings.collectsRejects) end = 0;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, end) }, callInTurn));
  return { results, faults };
}

export async function* mapRows(
  batches: Batches,
  { kind, concurrency, dropsUndefined }: FunctionOperator,
  call: RowFunction,
  context: SplitContext,
): AsyncGenerator<Batch> {
  const least = concurrency > 1 ? concurrency * CALLS_IN_ROUND : 1;
  const builder = new BatchBuilder(context.report);
  let done = 0;
  for await (const whole of batches) {
    context.rowsForUser(whole);
    for (let from = 0; from < whole.length; ) {
      const batch = whole.slice(from, from + Math.max(least, batchLength(done, context.report.bytes)));
      from += batch.length;
      done += batch.length;
      const { results, faults } = await callAll(call, batch.rows, concurrency, context);
      for (const [start, end] of context.stretches(batch, faults)) {
        if (kind === 'map') {
          const mapped = new Batch(batch.origins.slice(start, end), { rows: results.slice(start, end) });
          yield dropsUndefined ? withoutUndefined(mapped) : mapped;
        } else if (kind === 'filter') yield batch.pick(truthyAmong(results, start, end));
        else yield* flatten(batch.slice(start, end), results.slice(start, end), builder, context);
      }
    }
  }
}

function withoutUndefined(batch: Batch): Batch {
  const { rows } = batch;
  return rows.includes(undefined)
    ? batch.pick([...rows.keys()].filter((index) => rows[index] !== undefined))
    : batch;
}

function truthyAmong(results: readonly unknown[], start: number, end: number): number[] {
  const indexes: number[] = [];
  for (let index = start; index < end; index++) if (results[index]) indexes.push(index);
  return indexes;
}

async function* flatten(
  batch: Batch,
  results: readonly unknown[],
  builder: BatchBuilder,
  context: SplitContext,
): AsyncGenerator<Batch> {
  for (const [index, result] of results.entries()) {
    const origin = batch.origins[index] as number;
    if (Array.isArray(result)) {
      for (const row of result) if (builder.add(row, origin)) yield builder.take();
      continue;
    }
    const fault = yield* expand(
      () => result,
      { add: (row) => builder.add(row, origin), take: () => builder.take() },
      context,
    );
    if (!fault) continue;
    yield builder.take();
    context.reject(batch, index, fault.cause);
  }
  yield builder.take();
}

/** The split starts with a whole batch, so only the last batch of the pipeline is shorter than `size`. */
export async function* mapArrays(
  batches: Batches,
  { size, concurrency }: FunctionOperator,
  call: RowFunction,
  context: SplitContext,
): AsyncGenerator<Batch> {
  const rows: unknown[] = [];
  const origins: number[] = [];
  const checked: RowFunction = async (input) => {
    const result = await call([...(input as Batch).rows]);
    if (Array.isArray(result)) return result;
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `the function of mapBatches returned ${show(result)}. Return an array of rows, which may be empty.`,
    );
  };
  async function* callRound(): AsyncGenerator<Batch> {
    const round: Batch[] = [];
    while (round.length < concurrency && rows.length > 0)
      round.push(new Batch(origins.splice(0, size), { rows: rows.splice(0, size) }));
    const { results, faults } = await callAll(checked, round, concurrency, context);
    for (const [index, batch] of round.entries()) {
      const result = results[index] as unknown[];
      if (faults.has(index))
        for (let row = 0; row < batch.length; row++) context.reject(batch, row, faults.get(index));
      else
        yield new Batch(
          result.length === batch.length ? batch.origins : Array(result.length).fill(NO_ORIGIN),
          { rows: result },
        );
    }
  }
  for await (const batch of batches) {
    for (const row of context.rowsForUser(batch)) rows.push(row);
    for (const origin of batch.origins) origins.push(origin);
    while (rows.length >= size * concurrency) yield* callRound();
  }
  yield* callRound();
}
