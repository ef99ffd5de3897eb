// The ends of a dataset that bring its rows, or their number, to the calling thread.

import { ByteWriter, copyShared, KiB } from '#core/base';
import { Decoder } from '#core/codec';
import { SwapVec, type SwapVecOptions } from '#core/collections';
import { emitLosses } from '#core/formats';
import { openPlan } from '../../dataset/planner.js';
import { Pacer } from '../../results/pacer.js';
import { orderedBlocks } from '../pipelines/pipeline.js';
import type { Runner } from '../runner.js';
import type { Execution } from '../state/execution.js';

async function* decodedRows(execution: Execution): AsyncGenerator<unknown[]> {
  const { operation, plan, totals } = execution;
  const decoder = new Decoder(undefined, execution.shapes);
  const own = new ByteWriter(64 * KiB);
  const stage = await openPlan(execution, operation, plan);
  for await (const { bytes, rows } of orderedBlocks(execution, operation, stage, {
    output: () => ({ kind: 'values' }),
  })) {
    own.clear();
    own.advance(bytes.length);
    copyShared(bytes, own.bytes);
    totals.records += rows;
    totals.bytes += bytes.length;
    yield decoder.readAll(own.content);
  }
  await execution.conclude();
}

/** These ends return no stats, so Node is told of rows that were left out or altered. */
async function completeAloud<T>(runner: Runner, work: (execution: Execution) => Promise<T>): Promise<T> {
  const result = await runner.complete(work);
  emitLosses(runner.stats.warnings);
  return result;
}

export async function* streamRows(runner: Runner): AsyncGenerator<unknown[]> {
  runner.operation.defer(() => emitLosses(runner.stats.warnings));
  for (;;) {
    const execution = await runner.start();
    try {
      return yield* decodedRows(execution);
    } catch (thrown) {
      execution.operation.fail(thrown);
      await execution.operation.close();
      runner.learn(execution.operation.signal.reason, execution.totals.records === 0);
    }
  }
}

export function collectArray(runner: Runner): Promise<unknown[]> {
  return completeAloud(runner, async (execution) => {
    const all: unknown[] = [];
    for await (const rows of decodedRows(execution)) for (const row of rows) all.push(row);
    return all;
  });
}

export function collectVec<Row>(runner: Runner, options: SwapVecOptions<Row>): Promise<SwapVec<Row>> {
  return completeAloud(runner, async (execution) => {
    const vec = new SwapVec<Row>(options);
    const pacer = new Pacer();
    try {
      for await (const rows of decodedRows(execution)) {
        for (const row of rows) vec.push(row as Row);
        await pacer.pause();
      }
      return vec;
    } catch (error) {
      vec.close();
      throw error;
    }
  });
}

export function countRows(runner: Runner): Promise<number> {
  return completeAloud(runner, async (execution) => {
    const { operation, plan, totals } = execution;
    const stage = await openPlan(execution, operation, plan);
    if (stage.pieces.rows !== undefined && stage.transforms.length === 0) totals.records = stage.pieces.rows;
    else
      for await (const { rows } of orderedBlocks(execution, operation, stage, {
        output: () => ({ kind: 'count' }),
      }))
        totals.records += rows;
    await execution.conclude();
    return totals.records;
  });
}
