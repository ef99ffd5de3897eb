// Brings values from threads to the consumer unsorted, through one channel for each batch of jobs that may run at once.

import { SpillwayError } from '#core/base';
import { BlockQueue } from '#core/blocks';
import { Decoder, Shapes } from '#core/codec';
import type { JobRunner, StartBatch } from '../jobs/job-runner.js';
import type { Feed } from '../results/feed.js';
import type { Flow } from '../results/results.js';
import { onAbort } from '../runtime/abort.js';
import { Notify } from '../runtime/notify.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec, loadCompressor } from '../runtime/options.js';
import { releaseValue, unpackValue } from '../tasks/envelope.js';
import { type Channel, openChannel, SMALLEST_CHANNEL, UNSETTLED } from './channel.js';
import { ChannelReader } from './channel-reader.js';
import { Collector, fulfilled } from './collector.js';
import { dispatch } from './dispatch.js';
import type { DeliverySettings } from './options.js';
import { type ChannelOutput, produceToChannel } from './produce-requests.js';

const BATCH_MS = 10;
/** Producers send no word of a new value, so a consumer that has nothing looks again this often at least. */
const LONGEST_NAP_MS = 16;
/** `map` pulls no more inputs than this beyond the results that have been read. */
const MOST_JOBS_AHEAD = 20_000;
/** Each batch that waits in input order is remembered, so their number needs a bound too. */
const MOST_WAITING_BATCHES = 50_000;
/** How many segments that were ready at a failure are still delivered. */
const SALVAGED_SEGMENTS = 16;
const STANDSTILL_MS = 250;

export class Stream<T> implements Flow<T> {
  readonly batches: AsyncGenerator<T[]>;
  readonly work: Promise<void>;
  readonly salvaged: T[] = [];
  readonly #operation: Operation;
  readonly #settings: DeliverySettings;
  readonly #runner: JobRunner;
  /** Producers give many values each, and the jobs of a `map` one. */
  readonly #areProducers: boolean;
  readonly #shapes = new Shapes();
  readonly #channels: Channel[];
  readonly #overflows: BlockQueue[];
  readonly #produced = new Notify();
  readonly #consumed = new Notify();
  #collector: Collector<T> | undefined;
  #ahead = 0;
  #isRead = false;
  #hasEnded = false;

  constructor(
    operation: Operation,
    runner: JobRunner,
    feed: Feed<unknown>,
    settings: DeliverySettings,
    areProducers: boolean,
  ) {
    const { memory, tmpDir, compression, maxDisk } = settings;
    const count = Math.max(1, Math.min(settings.threads * runner.concurrency, feed.left));
    this.#operation = operation;
    this.#settings = settings;
    this.#runner = runner;
    this.#areProducers = areProducers;
    const pieces = operation.borrowShared(Array(count).fill(Math.max(memory / count, SMALLEST_CHANNEL)));
    this.#channels = pieces.map((piece) => openChannel(piece, tmpDir, compression, maxDisk / count));
    this.#overflows = this.#channels.map(({ overflow }) => new BlockQueue(overflow, undefined));
    for (const overflow of this.#overflows) operation.defer(() => overflow.close());
    if (maxDisk < Infinity)
      operation.defer(onAbort(operation.executor.draining, () => this.#watchForStandstill()));
    this.work = this.#produce(feed);
    this.batches = this.#consume();
  }

  stats(): ReturnType<Flow<T>['stats']> {
    const spilledBytes = this.#overflows.reduce((total, { bytesPushed }) => total + bytesPushed, 0);
    return { bytes: this.#collector?.bytes ?? 0, runs: 0, spilledBytes, warnings: [] };
  }

  async #produce(feed: Feed<unknown>): Promise<void> {
    const { codec, compression, order } = this.#settings;
    const [ownCodec, compressor] = await Promise.all([loadCodec(codec), loadCompressor(compression)]);
    const decoder = new Decoder(ownCodec, this.#shapes) as Decoder<T>;
    const collector = new Collector(
      this.#channels.map((channel) => new ChannelReader(channel, compressor, decoder)),
      order,
      this.#areProducers,
    );
    this.#collector = collector;
    await dispatch(feed, {
      count: this.#channels.length,
      batchMs: BATCH_MS,
      largest: () => this.#runner.largestBatch,
      admit: () => this.#admit(collector),
      run: (channelIndex, inputs, onStart) =>
        this.#operation.watch(this.#runBatch(collector, channelIndex, inputs, onStart)),
    });
    this.#hasEnded = true;
    this.#produced.notify();
  }

  /** At `maxDisk` threads wait for a consumer. A pool that is closing would wait for ever if there is none. */
  #watchForStandstill(): void {
    let before = '';
    const look = (): void => {
      const now = this.#overflows.map(({ pushed }) => pushed).join();
      const isWaiting = this.#channels.some(({ control }) => control[UNSETTLED]);
      const message =
        'The pool was closed while these results were unread and at maxDisk. Read them before closing it.';
      if (isWaiting && now === before && !this.#isRead)
        this.#operation.fail(new SpillwayError('SPILLWAY_CLOSED', message));
      before = isWaiting ? now : '';
    };
    const timer = setInterval(look, STANDSTILL_MS).unref();
    this.#operation.defer(() => clearInterval(timer));
  }

  /** A pool that is closing has to finish, whether anyone reads or not. */
  async #admit(collector: Collector<T>): Promise<void> {
    const { draining } = this.#operation.executor;
    while (
      !draining.aborted &&
      (this.#ahead >= MOST_JOBS_AHEAD ||
        collector.waitingBatches >= MOST_WAITING_BATCHES ||
        collector.asideBytes > this.#settings.memory)
    ) {
      await this.#operation
        .until(this.#consumed.wait())
        .finally(onAbort(draining, () => this.#consumed.notify()));
    }
  }

  async #runBatch(
    collector: Collector<T>,
    channelIndex: number,
    inputs: unknown[],
    onStart: () => void,
  ): Promise<void> {
    const areProducers = this.#areProducers;
    const { codec, maxDisk, settle } = this.#settings;
    const channel = this.#channels[channelIndex] as Channel;
    const expected = collector.expect(channelIndex);
    const canResume = (): boolean => !Atomics.load(channel.control, UNSETTLED);
    const mayNeverEnd = areProducers || maxDisk < Infinity ? () => areProducers || !canResume() : undefined;
    const onDiscard = ({ kept }: ChannelOutput): void => releaseValue(kept?.packed);
    const start: StartBatch<ChannelOutput> = (attempt, batch, how) =>
      attempt.run(
        produceToChannel,
        { batch, codec, shapes: this.#shapes.memory, channel, areProducers },
        { sharesThread: true, ...how, mayNeverEnd, onDiscard },
      );
    const onOutput = ({ kept }: ChannelOutput, index: number): void => {
      if (!kept) return;
      const value = unpackValue(kept.packed, true);
      collector.setAside(expected, index, settle ? fulfilled(value, inputs[index]) : value, kept.bytes);
    };
    const onFailure = (reason: unknown, index: number): void => {
      collector.setAside(expected, index, { status: 'rejected', reason, input: inputs[index] }, 0);
    };
    try {
      if (areProducers) {
        expected.count = (await this.#runner.run(inputs, start, { onStart })).count;
      } else {
        this.#ahead += inputs.length;
        expected.count = inputs.length;
        if (settle) expected.inputs = inputs;
        const hooks = { onStart, canResume, onOutput, onFailure: settle ? onFailure : undefined };
        await this.#runner.runEach(inputs, start, hooks);
      }
      this.#produced.notify();
    } catch (error) {
      if (!this.#operation.hasEnded) this.#salvage(collector);
      this.#operation.fail(error);
      throw error;
    }
  }

  /** What came before a failure is delivered before it, unless that would keep the caller long from the error. */
  #salvage(collector: Collector<T>): void {
    for (let left = SALVAGED_SEGMENTS; left > 0; left--)
      for (const value of collector.poll() ?? []) this.salvaged.push(value);
  }

  async *#consume(): AsyncGenerator<T[]> {
    this.#isRead = true;
    for (let nap = 1; ; ) {
      this.#operation.signal.throwIfAborted();
      const values = this.#collector?.poll();
      if (values) {
        nap = 1;
        if (!this.#areProducers) this.#ahead -= values.length;
        this.#consumed.notify();
        yield values;
      } else if (this.#hasEnded) {
        return;
      } else {
        this.#consumed.notify();
        await this.#produced.wait(nap);
        nap = Math.min(nap * 2, LONGEST_NAP_MS);
      }
    }
  }
}
