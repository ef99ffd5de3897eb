// One try at one request, on a worker. Each try writes a file under a new name, which only its reply makes known. So
// a request that runs twice makes two files, and the caller reads only the file named in the reply that BullMQ
// accepted.

import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from 'bullmq';
import { SpillwayError } from '#core/base';
import { Store, type StoreHandle } from '#core/blocks';
import { deserialize, Shapes } from '#core/codec';
import { attempt, closeFile, discardFile, type FileHandle, openFile, statFile, uniqueName } from '#core/io';
import type { Run } from '#core/runs';
import { mergeToPart, mergeToRun } from '../../external-sort/merge-steps.js';
import { sortChunk } from '../../external-sort/sort-chunk.js';
import { JobRunner, type StartBatch } from '../../jobs/job-runner.js';
import { runJobs } from '../../jobs/job-steps.js';
import { produceToRuns } from '../../produce/produce-steps.js';
import { produceToStore } from '../../produce/produce-to-store.js';
import type { Operation } from '../../runtime/operation.js';
import type { Folder } from '../folder.js';
import { type NamedTask, replaceTasks } from '../named-tasks.js';
import type {
  ItemFile,
  ItemRuns,
  JobsRequest,
  NamedChunk,
  NamedRun,
  SortRequest,
  StepRequest,
} from '../protocol.js';
import type { TaskFolder } from './task-folder.js';

interface Folders {
  readonly shared: Folder;
  readonly tasks: TaskFolder;
  /** The session's own folder, inside the shared one. */
  readonly folder: Folder;
}

/** File systems keep times to different precisions. */
const CLOCK_SLACK_MS = 1000;

export class Attempt {
  readonly #operation: Operation;
  readonly #folders: Folders;
  readonly #job: Job;
  readonly #stores = new Map<string, StoreHandle>();

  constructor(operation: Operation, folders: Folders, job: Job) {
    this.#operation = operation;
    this.#folders = folders;
    this.#job = job;
  }

  async carryOut(sent: StepRequest): Promise<unknown> {
    const { tasks, folder } = this.#folders;
    const request = replaceTasks(sent, (task: NamedTask) => tasks.find(task, folder));
    if (request.name === 'runJobs') {
      const { codec } = request;
      return deserialize(
        await this.#runBatch(request, (step, batch, how) => step.run(runJobs, { batch, codec }, how)),
      );
    }
    return this.#writeFile((store, file) =>
      'task' in request ? this.#produce(request, store, file) : this.#sort(request, store, file),
    );
  }

  async #writeFile(write: (store: StoreHandle, file: string) => Promise<unknown>): Promise<unknown> {
    const name = uniqueName();
    const path = join(this.#folders.folder.path, name);
    const temporary = openFile(`${path}.tmp`, 'wx+');
    try {
      const output = await write(Store.inFile(temporary).handle, name).catch((error) => {
        discardFile(temporary);
        throw error;
      });
      // On a network file system, closing is what sends the last bytes and reports their errors.
      closeFile(temporary);
      attempt('publish', temporary, () => renameSync(temporary.name, path));
      return output;
    } finally {
      rmSync(temporary.name, { force: true });
    }
  }

  async #sort(request: SortRequest, store: StoreHandle, file: string): Promise<unknown> {
    const operation = this.#operation;
    const { plan } = request;
    const named = (run: Run): NamedRun => inFile(run, file);
    if (request.name === 'sortChunk') {
      const { content, scan, arena } = request;
      const input = {
        content: { file: this.#openChunk(content), start: content.start, length: content.length },
        scan,
        arena,
        plan,
        stores: [store],
      };
      const { runs, findings } = await operation.run(sortChunk, input);
      return { runs: runs.map(named), findings };
    }
    const runs = request.runs.map(({ file: name, ...run }) => ({ ...run, stores: [this.#openStore(name)] }));
    if (request.name === 'mergeToRun')
      return named(await operation.run(mergeToRun, { runs, plan, stores: [store] }));
    return {
      ...(await operation.run(mergeToPart, { runs, plan, store, range: request.range, most: request.most })),
      file,
    };
  }

  async #produce(
    request: Exclude<JobsRequest, { name: 'runJobs' }>,
    store: StoreHandle,
    file: string,
  ): Promise<ItemFile | ItemRuns> {
    const { codec } = request;
    if (request.name === 'produceToFile') {
      const shapes = new Shapes();
      const input = { codec, shapes: shapes.memory, store, compression: request.compression };
      const blocks = await this.#runBatch(request, (step, batch, how) =>
        step.run(produceToStore, { ...input, batch }, how),
      );
      return { file, blocks, shapes: shapes.toJSON() };
    }
    const { keys, arena, plan } = request;
    const shapes = Shapes.fromJSON(request.shapes).freeze();
    const input = { codec, shapes: shapes.memory, keys, arena, plan, stores: [store] };
    const { runs, findings } = await this.#runBatch(request, (step, batch, how) =>
      step.run(produceToRuns, { ...input, batch }, how),
    );
    return { runs: runs.map((run) => inFile(run, file)), findings, shapes: shapes.toJSON() };
  }

  #runBatch<Output>(request: JobsRequest, start: StartBatch<Output>): Promise<Output> {
    const { task, timeout, wantsProgress } = request;
    const { folder } = this.#folders;
    const inputs = deserialize<unknown[]>(request.inputs);
    let reported: Promise<unknown> | undefined;
    const onProgress = (value: unknown, input: unknown): void => {
      reported = this.#job.updateProgress(folder.pack([value, inputs.indexOf(input)])).catch(() => {});
    };
    const settings = {
      threads: 1,
      signal: undefined,
      priority: 0,
      retries: 0,
      timeout,
      wantsProgress,
      onProgress,
    };
    const attempt = this.#job.attemptsMade + 1;
    return new JobRunner(this.#operation, task, settings)
      .run(inputs, (step, batch, how) => start(step, { ...batch, attempt }, how))
      .finally(() => reported);
  }

  #openChunk({ path, modified }: NamedChunk): FileHandle {
    const file = this.#open(this.#folders.shared.pathOf(path));
    if (Math.abs(statFile(file).mtimeMs - modified) < CLOCK_SLACK_MS) return file;
    throw new SpillwayError(
      'SPILLWAY_IO',
      `${file.name} has changed while it was read. Sort it when nothing else writes to it.`,
    );
  }

  #openStore(name: string): StoreHandle {
    const store =
      this.#stores.get(name) ?? Store.inFile(this.#open(this.#folders.folder.pathOf(name))).handle;
    this.#stores.set(name, store);
    return store;
  }

  #open(path: string): FileHandle {
    const file = openFile(path, 'r');
    this.#operation.defer(() => discardFile(file));
    return file;
  }
}

function inFile({ stores: _, ...run }: Run, file: string): NamedRun {
  return { ...run, file };
}
