// The caller's side of the BullMQ queue. Queue events bring results quickly, and polling once a second finds the
// results whose events were missed.

import type { JobsOptions, Queue, QueueEvents } from 'bullmq';
import { SpillwayError } from '#core/base';
import { version } from '../../tasks/version.js';
import { type JobData, otherVersion, parseWorkerName, type Serialized } from '../protocol.js';
import { type Connection, type OpenRedis, openRedis } from '../redis.js';

const LOOK_MS = 1000;
const JOBS_PER_LOOK = 64;
/** How long Redis, or every worker, may be away in the middle of a call. */
const PATIENCE_MS = 30_000;
/** Redis drops finished jobs after this long, in case their caller was killed. */
const FORGOTTEN = { age: 24 * 3600 };

export interface Submission {
  readonly name: string;
  readonly data: JobData;
  readonly options: JobsOptions;
  onProgress(serialized: Serialized): void;
}

interface Pending extends Submission {
  isAdded: boolean;
  resolve(reply: Serialized): void;
  reject(error: unknown): void;
}

export class Link {
  readonly #redis: OpenRedis;
  readonly #queue: Queue<JobData, Serialized>;
  readonly #events: QueueEvents;
  readonly #pending = new Map<string, Pending>();
  readonly #timer: NodeJS.Timeout;
  readonly #version = version();
  #counting: Promise<number> | undefined;
  #answeredAt = Date.now();
  #workerSeenAt = Date.now();
  #isLooking = false;

  private constructor(redis: OpenRedis, queue: Queue<JobData, Serialized>, lastEventId: string) {
    const pending = this.#pending;
    this.#redis = redis;
    this.#queue = queue;
    this.#events = new redis.bullmq.QueueEvents(queue.name, { connection: redis.client, lastEventId })
      .on('completed', ({ jobId, returnvalue }) => pending.get(jobId)?.resolve(returnvalue as never))
      .on('failed', ({ jobId, failedReason }) => pending.get(jobId)?.reject(givenUp(failedReason)))
      .on('progress', ({ jobId, data }) => pending.get(jobId)?.onProgress(data as Serialized))
      .on('error', () => {});
    this.#timer = setInterval(() => this.#look(), LOOK_MS);
  }

  static async open(connection: Connection, name: string): Promise<Link> {
    const redis = await openRedis(connection);
    try {
      const queue = new redis.bullmq.Queue<JobData, Serialized>(name, { connection: redis.client });
      const events = queue.on('error', () => {}).toKey('events');
      const [last] = await redis.client.xrevrange(events, '+', '-', 'COUNT', 1);
      return new Link(redis, queue, last?.[0] ?? '0');
    } catch (error) {
      redis.client.disconnect();
      throw refusal(redis, error as Error);
    }
  }

  /** The threads of all workers. It fails if there are none, or if one has another version. */
  countThreads(): Promise<number> {
    this.#counting ??= this.#orTimeout(this.#workers(), LOOK_MS * 5)
      .then((workers) => {
        if (workers.length === 0) throw this.#noWorkers();
        const other = workers.find((worker) => worker.version !== this.#version);
        if (other) throw otherVersion(other.version, this.#version);
        return workers.reduce((total, { threads }) => total + threads, 0);
      })
      .finally(() => (this.#counting = undefined));
    return this.#counting;
  }

  /** Settles with the job's reply, or with the reason of the signal. Either way the job is gone from Redis by then. */
  async submit(
    id: string,
    submission: Submission,
    until: <T>(work: Promise<T>) => Promise<T>,
  ): Promise<Serialized> {
    try {
      return await until(
        new Promise<Serialized>((resolve, reject) => {
          const pending = { ...submission, isAdded: false, resolve, reject };
          this.#pending.set(id, pending);
          this.#add(id, pending).catch((error) => reject(refusal(this.#redis, error)));
        }),
      );
    } finally {
      this.#pending.delete(id);
      await this.#orTimeout(this.#remove(id), LOOK_MS * 2).catch(() => {});
    }
  }

  /** Events hold old replies, which nobody needs once the queue is empty. */
  async tidy(): Promise<void> {
    const trim = async (): Promise<void> => {
      const counts = Object.values(await this.#queue.getJobCounts());
      if (counts.every((count) => count === 0)) await this.#redis.client.del(this.#queue.toKey('events'));
    };
    if (this.#pending.size === 0) await this.#orTimeout(trim(), LOOK_MS).catch(() => {});
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#orTimeout(Promise.all([this.#events.close(), this.#queue.close()]), LOOK_MS).catch(() => {});
    this.#redis.client.disconnect();
  }

  async #add(jobId: string, pending: Pending): Promise<void> {
    const { name, data, options } = pending;
    await this.#queue.add(name, data, {
      ...options,
      jobId,
      removeOnComplete: FORGOTTEN,
      removeOnFail: FORGOTTEN,
    });
    pending.isAdded = true;
  }

  /** BullMQ keeps a job that is locked, and its worker may be dead. One that is alive stops when it finds the lock gone. */
  async #remove(id: string): Promise<void> {
    while (!(await this.#queue.remove(id))) await this.#redis.client.del(`${this.#queue.toKey(id)}:lock`);
  }

  async #workers(): Promise<{ version: string; threads: number }[]> {
    const database = String(this.#redis.client.options.db ?? 0);
    const clients = await this.#queue
      .getWorkers()
      .catch((error) => Promise.reject(refusal(this.#redis, error)));
    return clients.filter(({ db }) => db === database).map(({ rawname = '' }) => parseWorkerName(rawname));
  }

  async #look(): Promise<void> {
    const isOverdue = (since: number): boolean => Date.now() - since > PATIENCE_MS;
    if (isOverdue(this.#workerSeenAt)) {
      const error = Date.now() - this.#answeredAt > LOOK_MS * 3 ? this.#silent() : this.#noWorkers();
      for (const { reject } of this.#pending.values()) reject(error);
    }
    if (this.#isLooking) return;
    this.#isLooking = true;
    try {
      if ((await this.#workers()).length > 0) this.#workerSeenAt = Date.now();
      this.#answeredAt = Date.now();
      await Promise.all(
        [...this.#pending].slice(0, JOBS_PER_LOOK).map(([id, pending]) => this.#lookAt(id, pending)),
      );
    } catch {
      // Redis is loading, or has gone again. The next look will tell.
    }
    this.#isLooking = false;
  }

  async #lookAt(id: string, pending: Pending): Promise<void> {
    if (!pending.isAdded) return;
    const job = await this.#queue.getJob(id);
    // Moves the job to the end of the map, so that the next poll takes other jobs first.
    if (!this.#pending.delete(id)) return;
    this.#pending.set(id, pending);
    // A Redis that restarts may have lost its last writes.
    if (!job) await this.#add(id, pending);
    else if (job.returnvalue) pending.resolve(job.returnvalue);
    else if (job.finishedOn) pending.reject(givenUp(job.failedReason));
  }

  #orTimeout<T>(work: Promise<T>, milliseconds: number): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(this.#silent()), milliseconds);
      work.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }

  #silent(): SpillwayError {
    return new SpillwayError(
      'SPILLWAY_IO',
      `Redis at ${this.#redis.address} no longer answers. Check that it runs.`,
    );
  }

  #noWorkers(): SpillwayError {
    const message = `No worker serves the queue '${this.#queue.name}' at ${this.#redis.address}. Start one with: spillway worker --redis URL --shared-dir DIR`;
    return new SpillwayError('SPILLWAY_WORKER', message);
  }
}

function refusal({ address }: OpenRedis, { message }: Error): SpillwayError {
  return new SpillwayError('SPILLWAY_IO', `Redis at ${address} refused a command: ${message}`);
}

function givenUp(reason: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_WORKER',
    `The queue has given up on a request: ${reason}. See the messages of the workers.`,
  );
}
