// `produce` on a cluster. Each batch of producers writes one file, which the caller reads once the batch has ended.
// So a batch that runs twice gives no item twice.

import { join } from 'node:path';
import { blocksOf, charge, type Extent, Store } from '#core/blocks';
import { type Codec, Decoder, Shapes } from '#core/codec';
import { dispatch } from '../../produce/dispatch.js';
import type { DeliverySettings } from '../../produce/options.js';
import { sortedOnCaller } from '../../produce/produce.js';
import { type Producers, sortedItems } from '../../produce/sorted.js';
import type { Feed } from '../../results/feed.js';
import type { Flow } from '../../results/results.js';
import { onAbort } from '../../runtime/abort.js';
import { Notify } from '../../runtime/notify.js';
import type { Operation } from '../../runtime/operation.js';
import { loadCodec, loadCompressor } from '../../runtime/options.js';
import type { RequestOutput } from '../../runtime/request.js';
import type { ValueOrder } from '../../sort-values/options.js';
import type { Task } from '../../tasks/task.js';
import type { NamedOutput } from '../fields.js';
import type { ClusterClient } from './client.js';
import { ClusterExecutor } from './cluster-executor.js';
import type { Session } from './session.js';

/** How long a batch should take, to outweigh its file and its trip through Redis. */
const BATCH_MS = 200;
/** How many batches for each thread may be ahead of the consumer. */
const MOST_AHEAD = 4;
const NO_STATS = { bytes: 0, runs: 0, spilledBytes: 0, warnings: [] };

/** The items of a batch of producers, as blocks in a file that has shapes of its own. */
type ItemFile = NamedOutput<Extent> & { readonly file: string };

interface Call {
  readonly operation: Operation;
  readonly session: Session;
  readonly threads: number;
  readonly task: Task;
  readonly feed: Feed<unknown>;
  readonly settings: DeliverySettings;
  readonly codec: Codec<unknown> | undefined;
}

export function remoteProduce(
  client: ClusterClient,
  operation: Operation,
  task: Task,
  feed: Feed<unknown>,
  settings: DeliverySettings & { sorting?: ValueOrder<unknown> },
): Flow<unknown> {
  const start = async (
    open: (call: Call) => Promise<Flow<unknown>>,
    own: DeliverySettings,
  ): Promise<Flow<unknown>> => {
    const codec = await loadCodec(own.codec);
    const entered = await client.enter(operation, own.threads);
    return open({ ...entered, operation, task, feed, codec, settings: own });
  };
  const { sorting } = settings;
  if (!sorting) return whenStarted(start(itemsInFiles, settings));
  if (!sorting.compare) return whenStarted(start(async (call) => sortedOnWorkers(call, sorting), settings));
  return sortedOnCaller(operation, (half) => whenStarted(start(itemsInFiles, half)), settings, sorting);
}

function whenStarted(starting: Promise<Flow<unknown>>): Flow<unknown> {
  let flow: Flow<unknown> | undefined;
  async function* batches(): AsyncGenerator<unknown[]> {
    yield* (await starting).batches;
  }
  const work = starting.then((started) => {
    flow = started;
    return started.work;
  });
  return { work, batches: batches(), stats: () => flow?.stats() ?? NO_STATS };
}

async function itemsInFiles({
  operation,
  session,
  threads,
  task,
  feed,
  settings,
  codec,
}: Call): Promise<Flow<unknown>> {
  const { compression, order, maxDisk } = settings;
  const compressor = await loadCompressor(compression);
  const [produced, consumed] = [new Notify(), new Notify()];
  const { draining } = operation.executor;
  const files: Promise<ItemFile>[] = [];
  let [unreadBytes, bytes, spilledBytes, hasEnded] = [0, 0, 0, false];
  operation.defer(onAbort(draining, () => consumed.notify()));

  const admit = async (): Promise<void> => {
    while (!draining.aborted && (files.length >= threads * MOST_AHEAD || unreadBytes > maxDisk))
      await operation.until(consumed.wait());
  };
  const run = async (_: number, inputs: unknown[], onStart: () => void): Promise<void> => {
    onStart();
    const request = { name: 'produceToStore', compression, store: null, shapes: null };
    const sent = session.sendJobs<ItemFile>(request, task, inputs, settings, operation);
    const file = operation.watch(
      sent.then((written) => {
        unreadBytes += written.output.end;
        spilledBytes += written.output.end;
        return written;
      }),
    );
    if (order === 'arrival') await file;
    files.push(file);
    produced.notify();
    await file;
  };
  const work = dispatch(feed, { count: threads, batchMs: BATCH_MS, admit, run }).then(() => {
    hasEnded = true;
    produced.notify();
  });

  async function* batches(): AsyncGenerator<unknown[]> {
    while (files.length > 0 || !hasEnded) {
      const next = await (files.shift() ?? operation.until(produced.wait()));
      if (!next) continue;
      const decoder = new Decoder(codec, Shapes.fromJSON(next.shapes));
      for (const block of blocksOf(
        Store.atPath(join(session.folder.path, next.file)),
        next.output,
        compressor,
      )) {
        bytes += block.length;
        yield decoder.readAll(block);
        operation.signal.throwIfAborted();
      }
      session.folder.remove(next.file);
      unreadBytes -= next.output.end;
      consumed.notify();
    }
  }
  return { work, batches: batches(), stats: () => ({ ...NO_STATS, bytes, spilledBytes }) };
}

/** The workers make the runs and do the merge passes. The last merge is done here, where its items are wanted. */
function sortedOnWorkers(call: Call, order: ValueOrder<unknown>): Flow<unknown> {
  const { session, threads, task, feed, settings } = call;
  const executor = new ClusterExecutor(session, call.operation.executor);
  const operation = call.operation.child(executor);
  onAbort(operation.signal, () => call.operation.fail(operation.signal.reason));
  const run: Producers['run'] = async (request, input, { inputs, onStart }) => {
    onStart();
    const named = { ...executor.files.name(operation, input), name: request.name };
    const reply = await session.sendJobs<NamedOutput<RequestOutput<typeof request>>>(
      named,
      task,
      inputs,
      settings,
      operation,
    );
    const made = executor.files.receive(reply, input);
    const quota = input.stores[0]?.quota;
    if (quota) for (const { fences } of made.runs) charge(quota, fences.end);
    return made;
  };
  return sortedItems(operation, { batchMs: BATCH_MS, run }, feed, { ...settings, threads }, order);
}
