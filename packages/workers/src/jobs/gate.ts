// What every try of one step, or of one `map`, passes before it starts: the pause that an error's `retryAfter` has asked
// for, and the `rate`.

import { sleep, untilAborted } from '../runtime/sleep.js';
import { retryAfterOf } from './tries.js';

/** Allows one try. It has to be called as that starts or is given up, since a try counts from then on. */
export type Permit = () => void;

/** What a gate asks and tells the place where the tries of all threads are counted. */
export interface GateAuthority {
  /** Is missing if there is no rate. */
  readonly permit?: (() => Promise<Permit>) | undefined;
  onPause?(ms: number): void;
}

export class Gate {
  /** Shared memory. Its one element is the time at which the pause ends, by `process.hrtime`. */
  readonly resumeAt: BigInt64Array;
  readonly authority: GateAuthority;

  constructor(
    authority: GateAuthority,
    resumeAt: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(8)),
  ) {
    this.authority = authority;
    this.resumeAt = resumeAt;
  }

  /** Whether a try may start without `pass`. */
  get isOpen(): boolean {
    return !this.authority.permit && this.#pauseLeft <= 0;
  }

  get #pauseLeft(): number {
    return Number(Atomics.load(this.resumeAt, 0) - process.hrtime.bigint()) / 1e6;
  }

  /** Settles when a try may start. */
  async pass(signal: AbortSignal): Promise<Permit | undefined> {
    await this.#sitOutPause(signal);
    const asked = this.authority.permit?.();
    if (!asked) return undefined;
    try {
      const permit = await untilAborted(asked, signal);
      await this.#sitOutPause(signal);
      return permit;
    } catch (error) {
      asked.then(
        (unused) => unused(),
        () => {},
      );
      throw error;
    }
  }

  /** Pauses all tries, if the error of one asks for that. */
  heed(error: unknown): void {
    const ms = retryAfterOf(error);
    if (ms === 0) return;
    this.pause(ms);
    this.authority.onPause?.(ms);
  }

  pause(ms: number): void {
    const until = process.hrtime.bigint() + BigInt(Math.ceil(ms * 1e6));
    for (let seen = 0n; seen < until; ) seen = Atomics.compareExchange(this.resumeAt, 0, seen, until);
  }

  async #sitOutPause(signal: AbortSignal): Promise<void> {
    while (this.#pauseLeft > 0) await sleep(this.#pauseLeft, signal);
    signal.throwIfAborted();
  }
}
