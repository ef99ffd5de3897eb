import { randomUUID } from 'node:crypto';
import { version } from '../../tasks/version.js';
import { removeHeartbeat, type WorkerInfo, writeHeartbeat } from '../heartbeats.js';
import { type OpenRedis, refusedCommand } from '../redis.js';
import { waits, within } from '../waits.js';

/** Tells callers that this worker is alive, until it has finished its last request. */
export class WorkerHeartbeat {
  readonly #redis: OpenRedis;
  readonly #serving: WorkerInfo;
  #current: WorkerInfo;
  #timer: NodeJS.Timeout | undefined;

  constructor(redis: OpenRedis, threads: number) {
    this.#redis = redis;
    this.#serving = { id: randomUUID(), version: version(), threads };
    this.#current = this.#serving;
  }

  /** Rejects if the first heartbeat is refused. Later failures go to `onError`. */
  async start(onError: (error: Error) => void): Promise<void> {
    await this.#beat();
    let beating: Promise<void> | undefined;
    // While Redis is away, one heartbeat waits for it.
    this.#timer = setInterval(() => {
      beating ??= this.#beat()
        .catch(onError)
        .finally(() => (beating = undefined));
    }, waits.beat);
  }

  /** New calls no longer count on this worker, and those that it works for go on waiting. */
  drain(): void {
    this.#current = { ...this.#serving, threads: 0 };
    this.#beat().catch(() => {});
  }

  async stop(): Promise<void> {
    clearInterval(this.#timer);
    await within(removeHeartbeat(this.#redis, this.#current), waits.beat, () => new Error()).catch(() => {});
  }

  #beat(): Promise<void> {
    return writeHeartbeat(this.#redis, this.#current, this.#serving).catch((error) =>
      Promise.reject(refusedCommand(this.#redis, error)),
    );
  }
}
