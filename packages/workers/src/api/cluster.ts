import { checkNames, checkSource, type Source, SpillwayError } from '#core/base';
import type { Codec } from '#core/codec';
import { ClusterClient, type ClusterOptions } from '../cluster/caller/client.js';
import { type Jobs, remoteMap } from '../cluster/caller/remote-map.js';
import { checkClusterTask } from '../cluster/caller/session.js';
import { sortOnCluster } from '../cluster/caller/sort.js';
import type { FileInput } from '../files/input/inputs.js';
import type { FileOutput } from '../files/output/outputs.js';
import { checkJobOptions, JOB_OPTIONS, type JobSettings, type RunArguments } from '../jobs/options.js';
import { checkMapOptions, type MapOptions } from '../produce/options.js';
import { Calls } from '../results/calls.js';
import { Feed } from '../results/feed.js';
import type { Results } from '../results/results.js';
import type { ResultStats } from '../results/stats.js';
import type { Operation } from '../runtime/operation.js';
import { loadCodec } from '../runtime/options.js';
import { ThreadPool } from '../runtime/thread-pool.js';
import { checkSortFileOptions, type SortFileOptions } from '../sort-file/options.js';
import { snapshot } from '../tasks/envelope.js';
import type { Runnable, Task } from '../tasks/task.js';
import { ANY_WORK } from '../worker/profiles.js';

/**
 * Does what a `Pool` does, on the machines that run `spillway worker`. A job may run twice. The cluster holds
 * connections only while there is work, so a script ends by itself.
 */
export class Cluster implements AsyncDisposable {
  readonly #client: ClusterClient;
  /** Work goes to the cluster, so this thread pool never starts a thread. It only tracks closing. */
  readonly #calls = new Calls('cluster', new ThreadPool(1, ANY_WORK));

  constructor(options: ClusterOptions) {
    this.#client = new ClusterClient(options);
  }

  /**
   * As `sortFile`, with the same output. `memory` is what each thread may use, and `threads` is how many steps run at
   * once.
   */
  async sortFile(
    input: FileInput | readonly FileInput[],
    output: FileOutput,
    options: SortFileOptions = {},
  ): Promise<ResultStats> {
    const settings = checkSortFileOptions(options, Number.MAX_SAFE_INTEGER, {});
    return this.#calls.complete(settings.signal, (operation) =>
      sortOnCluster(this.#client, operation, input, output, settings),
    );
  }

  /** As `run`. The input and the result are plain data, and a priority counts in whole numbers. */
  async run<Input, Output>(
    task: Runnable<Input, Output>,
    ...[input, options = {}]: NoInfer<RunArguments<Input>>
  ): Promise<Awaited<Output>> {
    checkNames('run', options, JOB_OPTIONS);
    const settings = checkJobOptions(options, 1);
    const checked = checkClusterTask(task as Task);
    const inputs = [snapshot(input)];
    const [output] = await this.#calls.complete(settings.signal, async (operation) => {
      const jobs = await this.#jobs<Awaited<Output>>(operation, checked, settings, undefined);
      return jobs.run(inputs);
    });
    return output as Awaited<Output>;
  }

  /** As `map`. Quick jobs go in batches, unless they have `retries`. */
  map<Input, Output>(
    task: Runnable<Input, Output>,
    inputs: Source<NoInfer<Input>>,
    options: NoInfer<Omit<MapOptions<Input, Awaited<Output>>, 'settle'>> = {},
  ): Results<Awaited<Output>> {
    const settings = checkMapOptions(options, Number.MAX_SAFE_INTEGER);
    const checked = checkClusterTask(task as Task);
    if (settings.settle)
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        'A cluster has no settle. Catch the error in the task, and return it.',
      );
    checkSource('The inputs of map', inputs);
    return this.#calls.results(settings, (operation) =>
      remoteMap(
        operation,
        new Feed<unknown>(inputs, operation, snapshot),
        settings,
        operation.watch(this.#jobs<Awaited<Output>>(operation, checked, settings, settings.codec)),
      ),
    );
  }

  /** Refuses new work, waits for the work that has been given and disconnects. With `cancel`, that work is rejected instead. */
  async close(options: { cancel?: boolean | undefined } = {}): Promise<void> {
    await this.#calls.close(options);
    await this.#client.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #jobs<T>(
    operation: Operation,
    task: Task,
    settings: JobSettings,
    codecTask: Task<Codec<unknown>> | undefined,
  ): Promise<Jobs<T>> {
    const codec = (await loadCodec(codecTask)) as Codec<T> | undefined;
    const { session, threads } = await this.#client.enter(operation, settings.threads);
    const { timeout, wantsProgress, retries, priority } = settings;
    const order = {
      name: 'runJobs',
      task: session.refer(task),
      codec: codecTask && session.refer(codecTask),
      timeout,
      wantsProgress,
    } as const;
    const run = async (inputs: unknown[]): Promise<T[]> => {
      const onProgress = (value: unknown, index: number): void => settings.onProgress(value, inputs[index]);
      const outputs = await session.send<T[]>({ ...order, inputs }, operation, {
        attempts: retries + 1,
        priority,
        onProgress,
      });
      return codec ? outputs.map((bytes) => codec.decode(new Uint8Array(bytes as Uint8Array))) : outputs;
    };
    return { threads, codec, run };
  }
}
