// The sinks that bring the rows of a dataset, or their number, to the calling thread.

import { ByteWriter, copyShared, KiB } from '#core/base';
import { Decoder } from '#core/codec';
import { SwapVec, type SwapVecOptions } from '#core/collections';
import { emitLosses } from '#core/formats';
import { pulled } from '../../driver/pulled.js';
import { onlyInput, type SinkNode } from '../../plan/nodes.js';
import { Pacer } from '../../results/pacer.js';
import { deliverBlocks, openPipeline } from '../pipelines/pipeline.js';
import type { Execution } from '../state/execution.js';
import type { Runner } from './runner.js';

type RowTaker = (rows: unknown[]) => Promise<void> | void;

async function collectRows(execution: Execution, plan: SinkNode, take: RowTaker): Promise<void> {
  const { operation, totals } = execution;
  const decoder = new Decoder(undefined, execution.shapes);
  const own = new ByteWriter(64 * KiB);
  await deliverBlocks(execution, operation, await openPipeline(execution, operation, onlyInput(plan), plan), {
    output: () => ({ kind: 'values' }),
    take({ read, rows, size }) {
      own.clear();
      own.advance(size);
      copyShared(read(), own.bytes);
      totals.records += rows;
      totals.bytes += size;
      return take(decoder.readAll(own.content));
    },
  });
  await execution.conclude();
}

/** These sinks return no stats, so Node is told of rows that were left out or altered. */
async function completeAloud<T>(
  runner: Runner,
  work: (execution: Execution, plan: SinkNode) => Promise<T>,
): Promise<T> {
  const result = await runner.complete(async (execution, prepare) => work(execution, await prepare()));
  emitLosses(runner.stats.warnings);
  return result;
}

export async function* streamRows(runner: Runner): AsyncGenerator<unknown[]> {
  runner.operation.defer(() => emitLosses(runner.stats.warnings));
  yield* pulled<unknown[]>(runner.operation, (deliver) =>
    runner.complete(
      async (execution, prepare) =>
        collectRows(execution, await prepare(), (rows) => execution.operation.until(deliver(rows))),
      () => runner.stats.records === 0,
    ),
  );
}

export function collectArray(runner: Runner): Promise<unknown[]> {
  return completeAloud(runner, async (execution, plan) => {
    const all: unknown[] = [];
    await collectRows(execution, plan, (rows) => {
      for (const row of rows) all.push(row);
    });
    return all;
  });
}

export function collectVec<Row>(runner: Runner, options: SwapVecOptions<Row>): Promise<SwapVec<Row>> {
  return completeAloud(runner, async (execution, plan) => {
    const vec = new SwapVec<Row>(options);
    const pacer = new Pacer();
    try {
      await collectRows(execution, plan, (rows) => {
        for (const row of rows) vec.push(row as Row);
        return pacer.pause();
      });
      return vec;
    } catch (error) {
      vec.close();
      throw error;
    }
  });
}

export function countRows(runner: Runner): Promise<number> {
  return completeAloud(runner, async (execution, plan) => {
    const { operation, totals, meters } = execution;
    if (typeof plan.count === 'number') totals.records = meters.of(onlyInput(plan)).rows = plan.count;
    else
      await deliverBlocks(
        execution,
        operation,
        await openPipeline(execution, operation, onlyInput(plan), plan),
        {
          output: () => ({ kind: 'count' }),
          take({ rows }) {
            totals.records += rows;
          },
        },
      );
    await execution.conclude();
    return totals.records;
  });
}
