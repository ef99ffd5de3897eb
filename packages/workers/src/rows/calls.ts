// Calls the user's functions on rows.

import { type Source, SpillwayError, show } from '#core/base';
import { RunningJob } from '../jobs/running-job.js';
import { loadTask } from '../tasks/state.js';
import type { Task } from '../tasks/task.js';
import { Batch, BatchBuilder, type Batches, batchLength } from './batch.js';
import type { PieceContext } from './context.js';
import { type FunctionTransform, NO_ORIGIN } from './splits.js';

/** With `concurrency`, this many calls for each one in flight are made before any result goes on. */
const CALLS_IN_ROUND = 16;

/** The user's function, with its `job` argument bound. */
export type RowFunction = (input: unknown) => unknown;

export async function loadRowFunction(task: Task, context: PieceContext): Promise<RowFunction> {
  const { call, data, state } = await loadTask(task);
  const job = new RunningJob(context.step, { data, state }, false);
  context.use({ [Symbol.dispose]: () => job.end() });
  return (input) => call(input, job);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Calls the function on each input, `concurrency` at a time. Without `rejects`, no call starts after one has thrown. */
async function callAll(
  call: RowFunction,
  inputs: readonly unknown[],
  concurrency: number,
  { step, settings }: PieceContext,
): Promise<{ results: unknown[]; faults: Map<number, unknown> }> {
  const results: unknown[] = Array(inputs.length);
  const faults = new Map<number, unknown>();
  let [next, end] = [0, inputs.length];
  const callInTurn = async (): Promise<void> => {
    while (next < end) {
      const index = next++;
      step.checkpoint();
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

/** Where the rows of an iterable go. `add` returns whether it is time to `take` a batch. */
export interface RowCollector {
  add(row: unknown): boolean;
  take(): Batch;
  /** Asked after each row of an async iterable: whether the rows so far have waited long enough. */
  isLate?(): boolean;
}

/** Yields batches of the rows in the iterable that `make` returns. Returns what the user's code has thrown, if it has. */
export async function* expand(
  make: () => unknown,
  collector: RowCollector,
  { step }: PieceContext,
): AsyncGenerator<Batch, { cause: unknown } | undefined> {
  try {
    const made = make();
    const rows = checkIterable(isThenable(made) ? await made : made);
    if (Symbol.iterator in rows) {
      for (const row of rows) if (collector.add(row)) yield collector.take();
    } else {
      for await (const row of rows) {
        step.checkpoint();
        if (collector.add(row) || collector.isLate?.()) yield collector.take();
      }
    }
  } catch (cause) {
    step.checkpoint();
    return { cause };
  }
  return undefined;
}

function checkIterable(rows: unknown): Source<unknown> {
  if (typeof rows === 'object' && rows !== null && (Symbol.iterator in rows || Symbol.asyncIterator in rows))
    return rows as Source<unknown>;
  const message = `the function returned ${show(rows)}, and not rows. Return an array or another iterable, or make it a generator.`;
  throw new SpillwayError('SPILLWAY_OPTION', message);
}

export async function* mapRows(
  batches: Batches,
  { kind, concurrency, dropsUndefined }: FunctionTransform,
  call: RowFunction,
  context: PieceContext,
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
  context: PieceContext,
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

/** The piece starts with a whole batch, so only the last batch of the stage is shorter than `size`. */
export async function* mapBatches(
  batches: Batches,
  { size, concurrency }: FunctionTransform,
  call: RowFunction,
  context: PieceContext,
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
