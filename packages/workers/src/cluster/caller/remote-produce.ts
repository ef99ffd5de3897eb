// `produce` on a cluster. Each batch of producers writes one file, which the caller reads once the batch has ended.
// So a batch that runs twice gives no item twice.

import { join } from 'node:path';
import { blocksOf, charge, type Extent, Store } from '#core/blocks';
import { type Codec, Decoder, Shapes } from '#core/codec';
import type { DeliverySettings } from '../../produce/options.js';
import { sortedOnCaller } from '../../produce/produce.js';
import { type Producers, sortedItems } from '../../produce/sorted.js';
import { deferredFlow } from '../../results/deferred.js';
import type { Feed } from '../../results/feed.js';
import type { Flow } from '../../results/results.js';
import { noStats } from '../../results/stats.js';
import { onAbort } from '../../runtime/abort.js';
import type { Operation } from '../../runtime/operation.js';
import { loadCodec, loadCompressor } from '../../runtime/options.js';
import type { RequestOutput } from '../../runtime/request.js';
import type { ValueOrder } from '../../sort-values/options.js';
import type { Task } from '../../tasks/task.js';
import type { NamedOutput } from '../fields.js';
import { MOST_BATCHES, runAhead } from './backlog.js';
import type { ClusterClient } from './client.js';
import { ClusterExecutor } from './cluster-executor.js';
import type { Session } from './session.js';

/** How long a batch should take, to outweigh its file and its trip through Redis. */
const BATCH_MS = 200;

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
  const start = (
    open: (call: Call) => Flow<unknown> | Promise<Flow<unknown>>,
    own = settings,
  ): Flow<unknown> =>
    deferredFlow(operation, async () => {
      const codec = await loadCodec(own.codec);
      const entered = await client.enter(operation, own.threads);
      return open({ ...entered, operation, task, feed, codec, settings: own });
    });
  const { sorting } = settings;
  if (!sorting) return start(itemsInFiles);
  if (!sorting.compare) return start((call) => sortedOnWorkers(call, sorting));
  return sortedOnCaller(operation, (half) => start(itemsInFiles, half), settings, sorting);
}

async function itemsInFiles(call: Call): Promise<Flow<unknown>> {
  const { operation, session, threads, settings } = call;
  const { compression, order, maxDisk } = settings;
  const compressor = await loadCompressor(compression);
  const request = { name: 'produceToStore', compression, store: null, shapes: null };
  const files: ItemFile[] = [];
  let [unreadBytes, bytes, spilledBytes] = [0, 0, 0];

  function* itemsOf({ file, shapes, output }: ItemFile): Generator<unknown[]> {
    const decoder = new Decoder(call.codec, Shapes.fromJSON(shapes));
    for (const block of blocksOf(Store.atPath(join(session.folder.path, file)), output, compressor)) {
      bytes += block.length;
      yield decoder.readAll(block);
      operation.signal.throwIfAborted();
    }
    session.folder.remove(file);
    unreadBytes -= output.end;
  }

  return runAhead<ItemFile, unknown>(operation, call.feed, order, {
    threads,
    batchMs: settings.rate ? 0 : BATCH_MS,
    async run(inputs) {
      const written = await session.sendJobs<ItemFile>(request, call.task, inputs, settings, operation);
      unreadBytes += written.output.end;
      spilledBytes += written.output.end;
      return written;
    },
    keep: (file) => files.push(file),
    isFull: () => files.length >= threads * MOST_BATCHES || unreadBytes > maxDisk,
    take: () => files[0] && itemsOf(files.shift() as ItemFile),
    stats: () => ({ ...noStats(), bytes, spilledBytes }),
  });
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
    type Named = NamedOutput<RequestOutput<typeof request>>;
    const made = executor.files.receive(
      await session.sendJobs<Named>(named, task, inputs, settings, operation),
      input,
    );
    const quota = input.stores[0]?.quota;
    if (quota) for (const { fences } of made.runs) charge(quota, fences.end);
    return made;
  };
  return sortedItems(
    operation,
    { batchMs: settings.rate ? 0 : BATCH_MS, run },
    feed,
    { ...settings, threads },
    order,
  );
}
