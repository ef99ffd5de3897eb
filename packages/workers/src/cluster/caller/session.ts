import { mkdirSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { clamp, SpillwayError } from '#core/base';
import { attempt, uniqueName } from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import { type Reply, unpackThrown } from '../../runtime/thrown.js';
import { locate } from '../../tasks/load.js';
import { type Task, type TaskParts, toTask } from '../../tasks/task.js';
import { version } from '../../tasks/version.js';
import { Folder } from '../folder.js';
import type { Serialized, StepRequest } from '../protocol.js';
import type { Link } from './link.js';

/** BullMQ's priorities run from 1, the most urgent, to twice this. */
const MIDDLE_PRIORITY = 2 ** 20;

export interface Places {
  readonly shared: Folder;
  readonly tasks: Folder | undefined;
}

export interface Sending {
  readonly attempts: number;
  readonly priority?: number;
  onProgress?(value: unknown, index: number): void;
}

/** One call's share of the cluster: a folder of its own, and the jobs that it sends. */
export class Session {
  readonly shared: Folder;
  readonly folder: Folder;
  readonly #tasks: Folder | undefined;
  readonly #link: Link;
  readonly #name = `.${uniqueName()}`;
  readonly #version = version();
  #sent = 0;

  constructor(link: Link, { shared, tasks }: Places) {
    const path = join(shared.path, this.#name);
    attempt('write', { name: shared.path }, () => mkdirSync(path));
    this.folder = new Folder('sharedDir', path);
    this.shared = shared;
    this.#tasks = tasks;
    this.#link = link;
  }

  /** How a worker finds a task. */
  refer<Export>(task: Task<Export>): Task<Export> {
    const { url } = checkClusterTask(task);
    if (!url.startsWith('file:'))
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        'A task for a cluster has to be a file in the tasks folder of the workers',
      );

    return {
      ...task,
      url: this.#tasks
        ? relative(this.#tasks.path, this.#tasks.pathOf(fileURLToPath(locate(new URL(url)))))
        : fileURLToPath(url),
    };
  }

  /** Has a worker carry out a request, for as long as `operation` wants it. */
  async send<Output>(
    request: StepRequest,
    operation: Pick<Operation, 'until' | 'fail'>,
    sending: Sending,
  ): Promise<Output> {
    const { attempts, priority = 0 } = sending;
    const data = {
      version: this.#version,
      sharedDir: this.shared.path,
      session: this.#name,
      request: this.folder.pack(request),
    };
    const options = {
      attempts,
      priority: clamp(MIDDLE_PRIORITY - Math.round(priority), 1, MIDDLE_PRIORITY * 2 - 1),
    };
    const onProgress = (serialized: Serialized): void => {
      try {
        sending.onProgress?.(...this.#open<[unknown, number]>(serialized));
      } catch (error) {
        operation.fail(error);
      }
    };
    const id = `${this.#name}-${++this.#sent}`;
    const reply = this.#open<Reply>(
      await this.#link.submit(id, { name: request.name, data, options, onProgress }, (work) =>
        operation.until(work),
      ),
    );
    if ('file' in data.request) this.folder.remove(data.request.file);
    if ('thrown' in reply) throw unpackThrown(reply.thrown);
    return reply.output as Output;
  }

  /** The folder is moved away first, so that no worker can add a file while it is emptied. */
  async close(): Promise<void> {
    const { path } = this.folder;
    await rename(path, `${path}.gone`).catch(() => {});
    await Promise.all([
      rm(`${path}.gone`, { recursive: true, force: true, maxRetries: 5 }).catch(() => {}),
      this.#link.tidy(),
    ]);
  }

  #open<T>(serialized: Serialized): T {
    const value = this.folder.unpack<T>(serialized);
    if ('file' in serialized) this.folder.remove(serialized.file);
    return value;
  }
}

/** A worker runs only the code in its tasks folder, so no source is sent to it. */
export function checkClusterTask<Export>(task: Task<Export>): Task<Export> {
  const parts: TaskParts = typeof task === 'function' ? task : toTask(task);
  if (
    typeof task !== 'function' &&
    [parts, parts.setup, parts.teardown].every((code) => code?.source === undefined)
  )
    return task;
  throw new SpillwayError(
    'SPILLWAY_OPTION',
    'A cluster runs no plain function. Export it from a module in the tasks folder of the workers, and give task(url, exportName).',
  );
}
