// Sorts values. The calling thread takes their keys and encodes them, while threads make runs of what it has handed over.

import { ByteWriter, copyShared, KiB, type Source } from '#core/base';
import { Encoder } from '#core/codec';
import type { ScanSettings } from '#core/formats';
import { FieldWriter, valueScan } from '#core/sort';
import type { StartedSplit, StartSplit } from '../driver/driver.js';
import type { RunSet } from '../external-sort/run-set.js';
import { arenaSize, splitSize } from '../external-sort/sizes.js';
import { sortSplit } from '../external-sort/sort-split.js';
import { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec } from '../runtime/options.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import { loadKeys, type SortSettings } from './options.js';
import { sortByCompare } from './sort-compared.js';
import { canSortInThreads, sortVec } from './sort-vec.js';
import { KeyedRuns } from './value-runs.js';

/** Values are encoded in private memory, and moved to a slot in pieces of this size. */
const PIECE = 64 * KiB;
const GROWTH = 8;

/** Values with their keys, as the kernel scans them. `done` counts the bytes so far, with these. */
interface KeyedValues {
  readonly bytes: Uint8Array;
  readonly scan: ScanSettings;
  readonly done: number;
}

export function sortValues<T>(operation: Operation, source: Source<T>, settings: SortSettings<T>): Flow<T> {
  if (canSortInThreads(source, settings)) return sortVec(operation, source, settings);
  const feed = new Feed(source, operation);
  if (settings.compare) return sortByCompare(operation, feed, settings, settings.compare);
  const runs = new KeyedRuns(operation, settings);
  const { budget, plan } = runs.set;
  return runs.flow<T, KeyedValues>(loadCodec(settings.codec), {
    source: (start) => takeIn(feed, runs, settings, start),
    run({ bytes, scan, done }, { handles: stores }) {
      const arena = { size: arenaSize(budget, done), maxRecords: Infinity };
      const input = { content: { bytes, length: bytes.length }, scan, arena, plan, stores };
      return operation.run(sortSplit, input, { isInline: done <= budget.inlineBytes });
    },
  });
}

async function takeIn<T>(
  feed: Feed<T>,
  { set, shapes }: KeyedRuns,
  settings: SortSettings<T>,
  start: StartSplit<KeyedValues, unknown>,
): Promise<void> {
  const [codec, keys] = await Promise.all([loadCodec(settings.codec), loadKeys(settings.keys)]);
  const out = new ByteWriter(PIECE);
  const encoder = new Encoder(out, codec, shapes);
  const fields = new FieldWriter(out, keys);
  const scan = valueScan(keys);
  const gatherer = new SplitGatherer(set, async (bytes, done) => {
    const started = await start({ bytes, scan, done });
    settings.onProgress({ phase: 'read', bytes: done, total: undefined });
    return started;
  });
  const pieceSize = Math.min(PIECE, set.budget.slotSize / 4);
  const flush = (): Promise<void> => gatherer.add(out.content).then(() => out.clear());
  await feed.pour((value) => {
    fields.write(value, encoder);
    return out.length >= pieceSize ? flush() : undefined;
  });
  await flush();
  await gatherer.handOver();
}

/** Collects pieces in a slot, and hands each full slot to a thread. */
class SplitGatherer {
  readonly #set: RunSet;
  readonly #startSplit: (bytes: Uint8Array, done: number) => Promise<StartedSplit<unknown>>;
  readonly #slots: ResourcePool<Uint8Array>;
  #slot: Uint8Array | undefined;
  #length = 0;
  #done = 0;

  constructor(set: RunSet, start: (bytes: Uint8Array, done: number) => Promise<StartedSplit<unknown>>) {
    this.#set = set;
    this.#startSplit = start;
    this.#slots = new ResourcePool(set.slots);
  }

  async add(piece: Uint8Array): Promise<void> {
    const { operation, budget } = this.#set;
    if (this.#isDue(this.#length + piece.length)) await this.handOver();
    if (this.#done + this.#length > budget.inlineBytes) operation.executor.warm(budget.threads);
    if (piece.length === 0) return;
    // A piece that no slot holds goes to its thread as a message, and is in use until that has been sent.
    if (piece.length > budget.slotSize) return void (await (await this.#start(piece)).report);
    this.#slot ??= await operation.until(this.#slots.take());
    operation.signal.throwIfAborted();
    copyShared(piece, this.#slot.subarray(this.#length));
    this.#length += piece.length;
  }

  /**
   * The calling thread is the bottleneck. So splits are small while a worker thread is free for them, and grow while
   * none is.
   */
  #isDue(length: number): boolean {
    const { budget, hasFreeThread } = this.#set;
    return length > splitSize(budget, undefined, hasFreeThread ? this.#done / GROWTH : Infinity);
  }

  async handOver(): Promise<void> {
    const slot = this.#slot;
    if (!slot) return;
    const { report } = await this.#start(slot.subarray(0, this.#length));
    this.#set.operation.watch(report.then(() => this.#slots.give(slot)));
    this.#slot = undefined;
    this.#length = 0;
  }

  #start(bytes: Uint8Array): Promise<StartedSplit<unknown>> {
    this.#done += bytes.length;
    return this.#startSplit(bytes, this.#done);
  }
}
