// Sorts values by `compare`: on all threads if they can load it, and otherwise on the calling thread.

import { ByteWriter, clamp, copyShared, isReference, KiB } from '#core/base';
import { Encoder } from '#core/codec';
import { CompareSort } from '#core/sort';
import type { StartSplit } from '../driver/driver.js';
import type { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import { noStats } from '../results/stats.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec, loadCompressor } from '../runtime/options.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import type { TaskParts } from '../tasks/task.js';
import { sortCompared } from './compare-requests.js';
import { ComparedRuns, type CompareSettings } from './compared-runs.js';
import { loadCompare, type SortSettings } from './options.js';

/** Sorting this much takes about as long as starting a thread. */
const FIRST_RUN = 256 * KiB;
/** Runs grow with the input, but stay such a small part of it that the threads end together. */
const INPUT_OVER_RUN = 32;

interface EncodedValues {
  readonly bytes: Uint8Array;
  readonly isInline: boolean;
}

export function sortByCompare<T>(
  operation: Operation,
  feed: Feed<T>,
  settings: SortSettings<T>,
  compare: NonNullable<SortSettings<T>['compare']>,
): Flow<T> {
  if (!isReference(compare) || (settings.codec && !isReference(settings.codec)))
    return sortOnThisThread(operation, feed, settings, compare);
  const shared = settings as unknown as CompareSettings;
  const runs = new ComparedRuns(operation, shared);
  const { plan, dispatch } = runs;
  return runs.flow<T, EncodedValues>(loadCodec(settings.codec), {
    source: (start) => takeIn(feed, runs, shared, start),
    run: ({ bytes, isInline }, { handles: stores }) =>
      operation.run(sortCompared, { plan, bytes, stores }, { ...dispatch, isInline }),
  });
}

/** Encodes the values, and hands a run's worth at a time to a thread. */
async function takeIn<T>(
  feed: Feed<T>,
  { set, shapes, runSize: longest }: ComparedRuns,
  settings: CompareSettings,
  start: StartSplit<EncodedValues, unknown>,
): Promise<void> {
  const { operation, budget } = set;
  const slots = new ResourcePool(set.slots);
  let runSize = Math.min(FIRST_RUN, longest);
  let done = 0;
  const out = new ByteWriter(runSize);
  const encoder = new Encoder(out, await loadCodec(settings.codec), shapes);

  const handOver = async (isInline = false): Promise<void> => {
    if (!isInline) operation.executor.warm(budget.threads);
    const slot = await operation.until(slots.take());
    operation.signal.throwIfAborted();
    // What no slot holds goes to its thread as a message.
    const bytes = out.length > slot.length ? new Uint8Array(out.length) : slot.subarray(0, out.length);
    copyShared(out.content, bytes);
    out.clear();
    const { report } = await start({ bytes, isInline });
    operation.watch(report.then(() => slots.give(slot)));
    done += bytes.length;
    runSize = clamp(done / INPUT_OVER_RUN, runSize, longest);
    settings.onProgress({ phase: 'read', bytes: done, total: undefined });
  };
  await feed.pour((value) => {
    encoder.write(value);
    return out.length >= runSize ? handOver() : undefined;
  });
  // A task that cannot be loaded is an error even without values. Only a worker thread ever runs a `teardown`.
  if (out.length > 0 || done === 0) await handOver(done === 0 && !(settings.compare as TaskParts).teardown);
}

function sortOnThisThread<T>(
  operation: Operation,
  feed: Feed<T>,
  settings: SortSettings<T>,
  given: NonNullable<SortSettings<T>['compare']>,
): Flow<T> {
  let sorter: CompareSort<T> | undefined;
  operation.defer(() => sorter?.close());

  const takeIn = async (): Promise<CompareSort<T>> => {
    const [compare, codec, compressor] = await Promise.all([
      loadCompare(given, settings.reverse),
      loadCodec(settings.codec),
      loadCompressor(settings.compression),
    ]);
    const opened = new CompareSort({ ...settings, compare, codec, compressor });
    sorter = opened;
    await feed.pour((value) => {
      if (opened.add(value))
        settings.onProgress({ phase: 'read', bytes: opened.stats.bytes, total: undefined });
      return undefined;
    });
    return opened;
  };
  const work = takeIn();
  async function* batches(): AsyncGenerator<T[]> {
    const opened = await work;
    operation.signal.throwIfAborted();
    yield* opened.sorted();
  }
  return {
    work,
    batches: batches(),
    stats: () => ({ ...noStats(), ...sorter?.stats }),
  };
}
