// Waking a thread takes longer than a tiny job. A caller that awaits each job sends the next within microseconds of a
// reply, so a worker thread spins for that long before it goes to sleep.

const SPIN_MS = 0.06;
/** After spins in vain, up to this many waits skip the spin. Slow callers and busy cores so lose almost nothing. */
const MOST_SKIPS = 255;

export class SpinWait {
  /** Shared memory. Its one element counts the messages that have been posted to this thread. */
  readonly #posted: Int32Array;
  #received = 0;
  #skips = 0;
  #skipsLeft = 0;

  constructor(posted: Int32Array) {
    this.#posted = posted;
  }

  countMessage(): void {
    this.#received = (this.#received + 1) | 0;
  }

  /** Returns when a message is ready, or is not worth waiting for. The event loop delivers it as usual. */
  forMessage(): void {
    if (this.#hasMessage || this.#skipsLeft-- > 0) return;
    for (const end = performance.now() + SPIN_MS; !this.#hasMessage && performance.now() < end; );
    this.#skips = this.#hasMessage ? 0 : Math.min(this.#skips * 2 + 1, MOST_SKIPS);
    this.#skipsLeft = this.#skips;
  }

  get #hasMessage(): boolean {
    return Atomics.load(this.#posted, 0) !== this.#received;
  }
}
