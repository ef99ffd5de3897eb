// Sorts values. The calling thread takes their keys and encodes them, while threads make runs of what it has handed over.

import { ByteWriter, copyShared, KiB, type Source } from '#core/base';
import { type Codec, Encoder } from '#core/codec';
import type { ScanSettings } from '#core/formats';
import { FieldWriter, valueScan } from '#core/sort';
import { arenaSize, chunkSize } from '../external-sort/budget.js';
import { sortChunk } from '../external-sort/sort-chunk.js';
import { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec } from '../runtime/options.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import { loadKeys, type SortSettings } from './options.js';
import { pour } from './pour.js';
import { sortByCompare } from './sort-compared.js';
import { canSortInThreads, sortVec } from './sort-vec.js';
import { ValueRuns } from './value-runs.js';

/** Values are encoded in private memory, and moved to a slot in pieces of this size. */
const PIECE = 64 * KiB;
const GROWTH = 8;

export function sortValues<T>(operation: Operation, source: Source<T>, settings: SortSettings<T>): Flow<T> {
  if (canSortInThreads(source, settings)) return sortVec(operation, source, settings);
  const feed = new Feed(source, operation);
  if (settings.compare) return sortByCompare(operation, feed, settings, settings.compare);
  const runs = new ValueRuns(operation, settings);
  return runs.flow(takeIn(feed, runs, settings), settings.onProgress);
}

async function takeIn<T>(
  feed: Feed<T>,
  runs: ValueRuns,
  settings: SortSettings<T>,
): Promise<Codec<T> | undefined> {
  const [codec, keys] = await Promise.all([loadCodec(settings.codec), loadKeys(settings.keys)]);
  const out = new ByteWriter(PIECE);
  const encoder = new Encoder(out, codec, runs.shapes);
  const fields = new FieldWriter(out, keys);
  const chunker = new Chunker(runs, valueScan(keys), (bytes) =>
    settings.onProgress({ phase: 'read', bytes, total: undefined }),
  );
  const pieceSize = Math.min(PIECE, runs.set.budget.slotSize / 4);
  const flush = (): Promise<void> => chunker.add(out.content).then(() => out.clear());
  await pour(feed, runs.set.operation, (value) => {
    fields.write(value, encoder);
    return out.length >= pieceSize ? flush() : undefined;
  });
  await flush();
  await chunker.handOver();
  return codec;
}

/** Collects pieces in a slot, and hands each full slot to a thread. */
class Chunker {
  readonly #runs: ValueRuns;
  readonly #scan: ScanSettings;
  readonly #onProgress: (bytes: number) => void;
  readonly #slots: ResourcePool<Uint8Array>;
  #slot: Uint8Array | undefined;
  #length = 0;
  #done = 0;

  constructor(runs: ValueRuns, scan: ScanSettings, onProgress: (bytes: number) => void) {
    this.#runs = runs;
    this.#scan = scan;
    this.#onProgress = onProgress;
    this.#slots = new ResourcePool(runs.set.slots);
  }

  async add(piece: Uint8Array): Promise<void> {
    const { operation, budget } = this.#runs.set;
    if (this.#isDue(this.#length + piece.length)) await this.handOver();
    if (this.#done + this.#length > budget.inlineBytes) operation.executor.warm(budget.threads);
    if (piece.length === 0) return;
    // A piece that no slot holds goes to its thread as a message, and is in use until that has been sent.
    if (piece.length > budget.slotSize) return void (await (await this.#start(piece)).result);
    this.#slot ??= await operation.until(this.#slots.take());
    operation.signal.throwIfAborted();
    copyShared(piece, this.#slot.subarray(this.#length));
    this.#length += piece.length;
  }

  /**
   * The calling thread is the bottleneck. So chunks are small while a worker thread is free for them, and grow while
   * none is.
   */
  #isDue(length: number): boolean {
    const { budget, hasFreeThread } = this.#runs.set;
    return length > chunkSize(budget, undefined, hasFreeThread ? this.#done / GROWTH : Infinity);
  }

  async handOver(): Promise<void> {
    const slot = this.#slot;
    if (!slot) return;
    const { result } = await this.#start(slot.subarray(0, this.#length));
    this.#runs.set.operation.watch(result.then(() => this.#slots.give(slot)));
    this.#slot = undefined;
    this.#length = 0;
  }

  async #start(bytes: Uint8Array): Promise<{ result: Promise<unknown> }> {
    const { set } = this.#runs;
    const { operation, budget, plan } = set;
    this.#done += bytes.length;
    const isInline = this.#done <= budget.inlineBytes;
    const input = {
      content: { bytes, length: bytes.length },
      scan: this.#scan,
      arena: { size: arenaSize(budget, this.#done), maxRecords: Infinity },
      plan,
    };
    const { result } = await set.startWriting((stores) =>
      operation.run(sortChunk, { ...input, stores }, { isInline }),
    );
    this.#runs.expect(result);
    this.#onProgress(this.#done);
    return { result };
  }
}
