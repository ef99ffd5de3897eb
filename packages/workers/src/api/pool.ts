import type { ResourceLimits } from 'node:worker_threads';
import { badOption, checkCount, checkNames, checkSource, type Source } from '#core/base';
import type { FileInput } from '../files/input/inputs.js';
import type { FileOutput } from '../files/output/outputs.js';
import { JobRunner, type PoolStats } from '../jobs/job-runner.js';
import { runJob } from '../jobs/job-steps.js';
import { checkJobOptions, RUN_OPTIONS, type RunOptions } from '../jobs/options.js';
import {
  checkMapOptions,
  checkProduceOptions,
  type MapOptions,
  type ProduceOptions,
} from '../produce/options.js';
import { producedItems } from '../produce/produce.js';
import { Stream } from '../produce/stream.js';
import { Calls } from '../results/calls.js';
import { Feed } from '../results/feed.js';
import type { Results } from '../results/results.js';
import type { ResultStats } from '../results/stats.js';
import { defaultThreads } from '../runtime/default-threads.js';
import { ThreadPool } from '../runtime/thread-pool.js';
import { checkSortFileOptions, type SortFileOptions } from '../sort-file/options.js';
import { sortFile } from '../sort-file/sort-file.js';
import { mergeValues } from '../sort-values/merge.js';
import { checkSortOptions, type SortOptions } from '../sort-values/options.js';
import { sortValues } from '../sort-values/sort.js';
import { releaseEnvelope, snapshot, unpackEnvelope } from '../tasks/envelope.js';
import { type Runnable, type Task, toTask } from '../tasks/task.js';
import { ANY_WORK } from '../worker/profiles.js';

/** The options of a {@link Pool}. */
export interface PoolOptions {
  /** How many steps and jobs run at once. Default: one for each core, within a container's CPU quota. */
  threads?: number;
  /** Node's limits for the heap and stack of each thread. Default: those of the process. */
  resourceLimits?: ResourceLimits;
}

/** A task that gives items, as a generator of either kind does, or one whose type was not stated. */
export type Producer<Input, T> = Runnable<Input, Source<T> | PromiseLike<Source<T>>> | Task;

/**
 * Threads for sorts, producers and jobs to share. They start when there is work for them, and idle ones do not
 * keep the process alive. Each method does what the top-level function of the same name does.
 */
export class Pool implements AsyncDisposable {
  readonly #threadPool: ThreadPool;
  readonly #stats: PoolStats = { queued: 0, running: 0, done: 0, failed: 0 };
  readonly #calls: Calls;

  constructor(options: PoolOptions = {}) {
    checkNames('Pool', options, ['threads', 'resourceLimits']);
    const { threads = defaultThreads(), resourceLimits = {} } = options;
    if (typeof resourceLimits !== 'object') throw badOption('resourceLimits', 'an object', resourceLimits);
    this.#threadPool = new ThreadPool(checkCount('threads', threads, 1), ANY_WORK, { resourceLimits });
    this.#calls = new Calls('pool', this.#threadPool);
  }

  /** How many jobs are queued, running, done and failed. */
  get stats(): Readonly<PoolStats> {
    return { ...this.#stats };
  }

  /** See {@link sortFile}. */
  async sortFile(
    input: FileInput | readonly FileInput[],
    output: FileOutput,
    options: SortFileOptions = {},
  ): Promise<ResultStats> {
    const settings = checkSortFileOptions(options, this.#threadPool.size, {});
    return this.#calls.complete(settings.signal, (operation) => sortFile(operation, input, output, settings));
  }

  /** See {@link sort}. */
  sort<T>(source: Source<T>, options: SortOptions<T> = {}): Results<T> {
    const settings = checkSortOptions('sort', options, this.#threadPool.size);
    checkSource('The source of sort', source);
    return this.#calls.results(settings, (operation) => sortValues(operation, source, settings));
  }

  /** See {@link merge}. */
  merge<T>(sources: readonly Source<T>[], options: SortOptions<T> = {}): Results<T> {
    const settings = checkSortOptions('merge', options, this.#threadPool.size);
    if (!Array.isArray(sources)) throw badOption('The sources of merge', 'an array', sources);
    for (const source of sources) checkSource('Each source of merge', source);
    return this.#calls.results(settings, (operation) => mergeValues<T>(operation, sources, settings));
  }

  /** See {@link produce}. */
  produce<Input, T>(
    task: Producer<Input, T>,
    inputs: Source<NoInfer<Input>>,
    options: NoInfer<ProduceOptions<Input, T>> = {},
  ): Results<T> {
    const settings = checkProduceOptions(options, this.#threadPool.size);
    const checked = toTask(task as Task);
    checkSource('The inputs of produce', inputs);
    return this.#calls.results(settings, (operation) =>
      producedItems(
        operation,
        new JobRunner(operation, checked, settings, this.#stats).expect(knownLength(inputs)),
        new Feed<unknown>(inputs, operation, snapshot),
        settings,
      ),
    ) as Results<T>;
  }

  /** See {@link map}. */
  map<Input, Output>(
    task: Runnable<Input, Output>,
    inputs: Source<NoInfer<Input>>,
    options: NoInfer<MapOptions<Input, Awaited<Output>>> = {},
  ): Results<Awaited<Output>> {
    const settings = checkMapOptions(options, this.#threadPool.size);
    const checked = toTask(task as Task);
    checkSource('The inputs of map', inputs);
    return this.#calls.results(settings, (operation) => {
      const runner = new JobRunner(operation, checked, settings, this.#stats).expect(knownLength(inputs));
      return new Stream(operation, runner, new Feed<unknown>(inputs, operation, snapshot), settings, false);
    });
  }

  /** See {@link run}. */
  async run<Input, Output>(
    task: Runnable<Input, Output>,
    input: NoInfer<Input>,
    options: NoInfer<RunOptions<Input>> = {},
  ): Promise<Awaited<Output>> {
    checkNames('run', options, RUN_OPTIONS);
    const settings = checkJobOptions(options, this.#threadPool.size);
    const checked = toTask(task as Task);
    const envelope = await this.#calls.complete(settings.signal, (operation) =>
      new JobRunner(operation, checked, settings, this.#stats).run([snapshot(input)], (attempt, batch, how) =>
        attempt.run(runJob, { batch }, { ...how, onDiscard: releaseEnvelope }),
      ),
    );
    return unpackEnvelope(envelope, true) as Awaited<Output>;
  }

  /**
   * Refuses new work, waits for the work that has been given and ends the threads. Results that have not been
   * read stay readable. With `cancel`, that work is rejected with `SPILLWAY_CLOSED` instead.
   */
  async close(options: { cancel?: boolean } = {}): Promise<void> {
    return this.#calls.close(options);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

/** How many inputs a collection holds. Zero for a source that has to be read to tell. */
function knownLength(inputs: Source<unknown>): number {
  const { length, size } = inputs as { length?: unknown; size?: unknown };
  const count = length ?? size;
  return Symbol.iterator in inputs && Number.isSafeInteger(count) ? (count as number) : 0;
}
