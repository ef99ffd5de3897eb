// The caller's view of who is alive, from the workers' heartbeats.

import { setTimeout as sleep } from 'node:timers/promises';
import { SpillwayError } from '#core/base';
import { version } from '../../tasks/version.js';
import { type Heartbeat, readHeartbeats } from '../heartbeats.js';
import { DEFAULT_QUEUE, otherVersion } from '../protocol.js';
import { isRefusal, noAnswer, type OpenRedis, refusedCommand } from '../redis.js';
import { waits, within } from '../waits.js';

/** Redis counts as silent once it has left so many looks unanswered. */
const MISSED_LOOKS = 3;

export class Liveness {
  readonly #redis: OpenRedis;
  readonly #timer: NodeJS.Timeout;
  readonly #version = version();
  #counting: Promise<number> | undefined;
  #latestBeat: number | undefined;
  #refusal: SpillwayError | undefined;
  #isLooking = false;
  #isClosed = false;
  // Silence is counted in looks, and not by the clock, so that a blocked event loop here is blamed on nobody else.
  #looksSinceAnswer = 0;
  #looksSinceBeat = 0;

  /** `onLook` is called as often as the workers write their heartbeats. */
  constructor(redis: OpenRedis, onLook: () => void) {
    this.#redis = redis;
    this.#timer = setInterval(() => {
      this.#looksSinceAnswer++;
      this.#looksSinceBeat++;
      if (!this.#isLooking) this.#look();
      onLook();
    }, waits.beat);
  }

  get isRedisSilent(): boolean {
    return this.#looksSinceAnswer >= MISSED_LOOKS;
  }

  /** The threads of all workers that take requests. It fails if there are none, or if one has another version. */
  countThreads(): Promise<number> {
    this.#counting ??= this.#count().finally(() => (this.#counting = undefined));
    return this.#counting;
  }

  /** Why a request should be given up, if it should. `timeout` is what all of its tries may take together. */
  verdict(timeout: number): SpillwayError | undefined {
    const silence = this.#looksSinceBeat * waits.beat;
    if (silence < Math.min(waits.silence, Math.max(timeout, waits.grace))) return undefined;
    const cause = this.isRedisSilent ? (this.#refusal ?? noAnswer(this.#redis)) : this.#noHeartbeat(silence);
    if (timeout >= waits.silence) return cause;
    return new SpillwayError('SPILLWAY_TIMEOUT', `A job got no result within its timeout. ${cause.message}`);
  }

  close(): void {
    this.#isClosed = true;
    clearInterval(this.#timer);
  }

  /** Workers that Redis has forgotten in a restart need a moment to write again. */
  async #count(): Promise<number> {
    for (let waited = 0; waited < waits.grace && !this.#isClosed; waited += waits.beat) {
      const beats = await within(this.#read(), waits.stale, () => noAnswer(this.#redis)).catch((error) => {
        if (isRefusal(error)) throw refusedCommand(this.#redis, error);
        if (error instanceof SpillwayError) throw error;
        return [];
      });
      const workers = beats.filter(({ age, threads }) => age < waits.stale && threads > 0);
      const other = workers.find((worker) => worker.version !== this.#version);
      if (other) throw otherVersion(other.version, this.#version);
      if (workers.length > 0) return workers.reduce((total, { threads }) => total + threads, 0);
      await sleep(waits.beat);
    }
    throw this.isRedisSilent ? noAnswer(this.#redis) : this.#noWorkers();
  }

  async #look(): Promise<void> {
    this.#isLooking = true;
    await this.#read().catch((error) => {
      if (isRefusal(error)) this.#refusal = refusedCommand(this.#redis, error);
    });
    this.#isLooking = false;
  }

  async #read(): Promise<Heartbeat[]> {
    const beats = await readHeartbeats(this.#redis);
    const latest = beats.at(-1)?.at ?? this.#latestBeat;
    if (latest !== this.#latestBeat) this.#looksSinceBeat = 0;
    this.#latestBeat = latest;
    this.#looksSinceAnswer = 0;
    this.#refusal = undefined;
    return beats;
  }

  #noHeartbeat(silence: number): SpillwayError {
    const { queue, address } = this.#redis;
    const message = `No worker of the queue '${queue}' at ${address} has written a heartbeat for ${Math.round(silence / 1000)} s. They have ended, are frozen or cannot reach Redis. Check them, or start another.`;
    return new SpillwayError('SPILLWAY_WORKER', message);
  }

  #noWorkers(): SpillwayError {
    const { queue, address } = this.#redis;
    const queueFlag = queue === DEFAULT_QUEUE ? '' : ` --queue ${queue}`;
    const message = `No worker serves the queue '${queue}' at ${address}. Start one of version ${this.#version} with: spillway worker --redis URL --shared-dir DIR --tasks DIR${queueFlag}`;
    return new SpillwayError('SPILLWAY_WORKER', message);
  }
}
