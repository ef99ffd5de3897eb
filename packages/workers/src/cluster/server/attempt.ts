// One try at one request, on a worker.

import type { Job } from 'bullmq';
import type { StoreHandle } from '#core/blocks';
import { deserialize, Shapes } from '#core/codec';
import type { Run } from '#core/runs';
import { mergeToPart, mergeToRun } from '../../external-sort/merge-steps.js';
import { sortChunk } from '../../external-sort/sort-chunk.js';
import { findByte } from '../../files/input/byte-index.js';
import { JobRunner, type StartBatch } from '../../jobs/job-runner.js';
import { runJobs } from '../../jobs/job-steps.js';
import { produceToRuns } from '../../produce/produce-steps.js';
import { produceToStore } from '../../produce/produce-to-store.js';
import type { Operation } from '../../runtime/operation.js';
import { type NamedTask, replaceTasks } from '../named-tasks.js';
import type { ItemFile, ItemRuns, JobsRequest, NamedRun, SortRequest, StepRequest } from '../protocol.js';
import { type AttemptFiles, inFile } from './attempt-files.js';
import { carryOutPiece } from './pieces.js';
import type { TaskFolder } from './task-folder.js';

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

  async carryOut(sent: StepRequest): Promise<unknown> {
    const files = this.#files;
    const request = replaceTasks(sent, (task: NamedTask) => this.#tasks.find(task, files.folder));
    if ('piece' in request) return carryOutPiece(this.#operation, files, request);
    if (request.name === 'findByte')
      return this.#operation.run(findByte, { content: files.openChunk(request.content), byte: request.byte });
    if (request.name === 'runJobs') {
      const { codec } = request;
      return deserialize(
        await this.#runBatch(request, (step, batch, how) => step.run(runJobs, { batch, codec }, how)),
      );
    }
    return files.write((store, file) =>
      'task' in request ? this.#produce(request, store, file) : this.#sort(request, store, file),
    );
  }

  async #sort(request: SortRequest, store: StoreHandle, file: string): Promise<unknown> {
    const operation = this.#operation;
    const { plan } = request;
    const named = (run: Run): NamedRun => inFile(run, file);
    if (request.name === 'sortChunk') {
      const { content, scan, arena } = request;
      const input = { content: this.#files.openChunk(content), scan, arena, plan, stores: [store] };
      const { runs, findings } = await operation.run(sortChunk, input);
      return { runs: runs.map(named), findings };
    }
    const runs = this.#files.openRuns(request.runs);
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
    const { folder } = this.#files;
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
}
