// One try at one request, on a worker.

import type { Job } from 'bullmq';
import { deserialize } from '#core/codec';
import { functionSources } from '../../execution/thread/function-sources.js';
import { runSplit } from '../../execution/thread/run-split.js';
import { writePartFiles } from '../../execution/thread/write-parts.js';
import { mergeToRun, mergeToStore } from '../../external-sort/merge-requests.js';
import { sortSplit } from '../../external-sort/sort-split.js';
import { runJobs } from '../../jobs/job-requests.js';
import { JobRunner } from '../../jobs/job-runner.js';
import { produceToRuns } from '../../produce/produce-requests.js';
import { produceToStore } from '../../produce/produce-to-store.js';
import type { Operation } from '../../runtime/operation.js';
import type { RequestKind } from '../../runtime/request.js';
import { findByte } from '../../storage/input/byte-index.js';
import { type NamedTask, replaceTasks } from '../named-tasks.js';
import type { ClusterRequest, JobsRequest } from '../protocol.js';
import type { AttemptFiles } from './attempt-files.js';
import { refusal, type TaskFolder } from './task-folder.js';

/** A worker carries out only these, since other requests take descriptors that `AttemptFiles` does not replace. */
const PLAIN_REQUESTS: readonly RequestKind[] = [
  sortSplit,
  mergeToRun,
  mergeToStore,
  findByte,
  functionSources,
  runSplit,
  writePartFiles,
];
const JOB_REQUESTS: readonly RequestKind[] = [runJobs, produceToStore, produceToRuns];

export class Attempt {
  readonly #operation: Operation;
  readonly #files: AttemptFiles;
  readonly #tasks: TaskFolder;
  readonly #job: Job;

  constructor(operation: Operation, files: AttemptFiles, tasks: TaskFolder, job: Job) {
    this.#operation = operation;
    this.#files = files;
    this.#tasks = tasks;
    this.#job = job;
  }

  async carryOut(sent: ClusterRequest): Promise<unknown> {
    const files = this.#files;
    const request = replaceTasks(sent, (task: NamedTask) => this.#tasks.find(task, files.folder));
    const kind = [...PLAIN_REQUESTS, ...JOB_REQUESTS].find(({ name }) => name === request.name);
    if (!kind) throw refusal('was sent a kind of request that it does not carry out.');
    const output = JOB_REQUESTS.includes(kind)
      ? await this.#runBatch(kind, request as JobsRequest)
      : await this.#operation.run(kind, files.open(request) as never, {
          isJob: kind === runSplit || kind === functionSources,
        });
    return kind === runJobs ? deserialize(output as Buffer) : files.name(output);
  }

  #runBatch(
    kind: RequestKind,
    { task, inputs: sent, timeout, wantsProgress, ...named }: JobsRequest,
  ): Promise<unknown> {
    const { folder } = this.#files;
    const input = this.#files.open(named);
    const inputs = deserialize<unknown[]>(sent);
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
      .run(inputs, (within, batch, how) =>
        within.run(kind, { ...input, batch: { ...batch, attempt } } as never, how),
      )
      .finally(() => reported);
  }
}
