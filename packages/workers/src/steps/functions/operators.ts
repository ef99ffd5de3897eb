// Calls the functions of `map`, `filter`, `flatMap` and `mapBatches`.

import { SpillwayError, show } from '#core/base';
import { Batch, BatchBuilder, type Batches } from '../../rows/batch.js';
import { expand, type LoadedCall, type RowFunction } from '../../rows/calls.js';
import type { SplitContext } from '../../rows/context.js';
import { NO_ORIGIN } from '../../rows/origins.js';
import { callAll } from './async-calls.js';
import { type FunctionOperator, RowCalls } from './row-calls.js';

export type { FunctionOperator };

/** V8 takes long to optimise a generator, so this one holds as little as it can. */
export async function* mapRows(
  batches: Batches,
  operator: FunctionOperator,
  loaded: LoadedCall,
  context: SplitContext,
): AsyncGenerator<Batch> {
  const calls = new RowCalls(operator, loaded, context);
  const builder = operator.kind === 'flatMap' ? new BatchBuilder(context.report) : undefined;
  for await (const whole of batches) {
    calls.open(whole);
    while (calls.advance()) {
      if (calls.outcomes.isPending) await calls.settle();
      if (builder || calls.outcomes.faults.size > 0) yield* inStretches(calls, builder, context);
      else yield calls.made(0, calls.batch.length);
    }
  }
}

/** With a `builder`, each result holds any number of rows. */
async function* inStretches(
  calls: RowCalls,
  builder: BatchBuilder | undefined,
  context: SplitContext,
): AsyncGenerator<Batch> {
  const { batch, outcomes } = calls;
  for (const [start, end] of calls.stretches()) {
    if (!builder) yield calls.made(start, end);
    else yield* flatten(batch.slice(start, end), outcomes.results.slice(start, end), builder, context);
  }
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
