// One try at one request, on a worker. Each try writes a file under a new name, which only its reply makes known. So
// a request that runs twice makes two files, and the caller reads only the file named in the reply that BullMQ
// accepted.

import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from 'bullmq';
import { isReference, SpillwayError } from '#core/base';
import { Store, type StoreHandle } from '#core/blocks';
import { deserialize } from '#core/codec';
import { attempt, closeFile, discardFile, type FileHandle, openFile, statFile, uniqueName } from '#core/io';
import type { Run } from '#core/runs';
import { mergeToPart, mergeToRun } from '../../external-sort/merge-steps.js';
import { sortChunk } from '../../external-sort/sort-chunk.js';
import { JobRunner } from '../../jobs/job-runner.js';
import { runJobs } from '../../jobs/job-steps.js';
import type { Operation } from '../../runtime/operation.js';
import type { Folder } from '../folder.js';
import type { JobsRequest, NamedChunk, NamedRun, SortRequest, StepRequest } from '../protocol.js';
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

  async carryOut(request: StepRequest): Promise<unknown> {
    if (request.name === 'runJobs') return this.#runJobs(request);
    const name = uniqueName();
    const path = join(this.#folders.folder.path, name);
    const temporary = openFile(`${path}.tmp`, 'wx+');
    try {
      const output = await this.#sort(request, Store.inFile(temporary).handle, name).catch((error) => {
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
    const { compression } = request.plan;
    const plan = {
      ...request.plan,
      compression: isReference(compression) ? this.#folders.tasks.find(compression) : compression,
    };
    const named = ({ stores: _, ...run }: Run): NamedRun => ({ ...run, file });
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

  async #runJobs({ task, codec, inputs, timeout, wantsProgress }: JobsRequest): Promise<unknown[]> {
    const { folder } = this.#folders;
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
    const runner = new JobRunner(this.#operation, this.#folders.tasks.find(task), settings);
    const ownCodec = codec && this.#folders.tasks.find(codec);
    const attempt = this.#job.attemptsMade + 1;
    const outputs = runner.run(inputs, (step, batch, how) =>
      step.run(runJobs, { batch: { ...batch, attempt }, codec: ownCodec }, how),
    );
    return deserialize(await outputs.finally(() => reported));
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
