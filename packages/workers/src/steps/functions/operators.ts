// Calls the functions of `map`, `filter`, `flatMap` and `mapBatches`.

import { SpillwayError, show } from '#core/base';
import type { FieldPath } from '#core/types';
import { Batch, BatchBuilder, type Batches } from '../../rows/batch.js';
import { expand, type LoadedCall, type RowFunction } from '../../rows/calls.js';
import type { SplitContext } from '../../rows/context.js';
import { NO_ORIGIN } from '../../rows/origins.js';
import { Pace } from '../../rows/pace.js';
import type { Operator } from '../../rows/splits.js';
import type { Task } from '../../tasks/task.js';
import { callAll } from './async-calls.js';
import { SyncCalls } from './sync-calls.js';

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
  /** The paths among its `reads` whose values the function may change, if they are objects. */
  readonly exposes?: readonly FieldPath[];
}

/** With `concurrency`, this many calls for each one in flight are made before any result goes on. */
const CALLS_IN_ROUND = 16;

export async function* mapRows(
  batches: Batches,
  operator: FunctionOperator,
  loaded: LoadedCall,
  context: SplitContext,
): AsyncGenerator<Batch> {
  const { kind, concurrency, dropsUndefined, passes } = operator;
  const least = concurrency > 1 ? concurrency * CALLS_IN_ROUND : 1;
  const builder = new BatchBuilder(context.report);
  const syncCalls = new SyncCalls(loaded, context);
  const { call, job } = loaded;
  const partialRowsOf = partialReader(operator);
  const pace = new Pace(context.report);
  for await (const whole of batches) {
    const partialRows = partialRowsOf(whole);
    const rows = partialRows ?? context.rowsForUser(whole);
    const patches = kind === 'map' && passes && partialRows !== undefined;
    pace.resume();
    for (let from = 0; from < whole.length; ) {
      const length = Math.max(least, pace.length);
      const inputs = from === 0 && length >= rows.length ? rows : rows.slice(from, from + length);
      const outcomes = syncCalls.callAll(inputs);
      if (outcomes.isPending) await callAll((row) => call(row, job), inputs, concurrency, context, outcomes);
      const { results, faults } = outcomes;
      const batch = whole.slice(from, from + results.length);
      from += batch.length;
      // A bad row that has no text of its own is shown as the function has left it.
      const shown =
        patches && faults.size > 0 && !batch.stored
          ? batch.withChanges(inputs.slice(0, batch.length))
          : batch;
      for (const [start, end] of context.stretches(shown, faults)) {
        if (kind === 'filter') {
          yield batch.pick(truthyAmong(results, start, end));
          continue;
        }
        const good = batch.slice(start, end);
        const made = good === batch ? results : results.slice(start, end);
        if (kind !== 'map') yield* flatten(good, made, builder, context);
        else if (patches) yield good.withChanges(made);
        else {
          const mapped = new Batch(good.origins, { rows: made });
          yield dropsUndefined ? withoutUndefined(mapped) : mapped;
        }
      }
      pace.count(batch.length);
    }
  }
}

/** Gives the fields that the function reads, or undefined if a change to one of them has to last in the whole rows. */
function partialReader({
  kind,
  reads = 'all',
  passes,
  exposes = [],
}: FunctionOperator): (batch: Batch) => unknown[] | undefined {
  let hasExposedObjects = false;
  return (batch) => {
    // A change shows in the rows that pass a filter, and in a bad row that has no text. A patch has it anyway.
    const showsChanges = kind === 'filter' || !(passes || batch.stored);
    if (showsChanges && hasExposedObjects) return undefined;
    const rows = batch.partialRows(reads);
    if (!rows || !showsChanges) return rows;
    hasExposedObjects = exposes.some((path) => rows.some((row) => hasObjectAt(row, path)));
    return hasExposedObjects ? undefined : rows;
  };
}

function hasObjectAt(row: unknown, path: FieldPath): boolean {
  let value = row;
  for (const name of path) value = (value as Record<string, unknown> | undefined)?.[name];
  return typeof value === 'object' && value !== null;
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
