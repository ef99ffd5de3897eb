// One word of shared memory that tells how far a worker thread has got with a request, or with a batch of jobs.

/** The thread imports the task's module and sets it up, or is between two jobs of a batch. */
export const LOADING = 0;
/** The task's function has been called. */
export const RUNNING = 1;
/** The result is on its way, which may take long and is not the job's time. */
export const DELIVERING = 2;
/** The job has been cancelled or has run out of time, and its result must not be delivered. */
export const EXPIRED = 3;
/** The request has been sent, and the thread has not claimed it yet. */
export const SENT = 4;
/** The request has been taken back, and the thread will pass over it. */
const RECALLED = 5;
const PHASES = 8;

/** An index and its phase have to fit in the word. */
export const INDEX_LIMIT = 2 ** 31 / PHASES;

/**
 * Holds an index and a phase. The index is that of an input in a batch, or the serial number of a request. So a
 * timeout or a dead thread finds its job without a message for each. Both threads leave a phase by compare-and-swap,
 * so a request is either claimed or recalled, and a job is either delivered or expired.
 */
export class JobState {
  readonly words: Int32Array;
  readonly slot: number;

  constructor(words: Int32Array = new Int32Array(new SharedArrayBuffer(4)), slot = 0) {
    this.words = words;
    this.slot = slot;
  }

  /** The index and the phase as one number. */
  get position(): number {
    return Atomics.load(this.words, this.slot);
  }

  get index(): number {
    return Math.floor(this.position / PHASES);
  }

  get phase(): number {
    return this.position % PHASES;
  }

  static phaseOf(position: number): number {
    return position % PHASES;
  }

  /** For the calling thread, before it sends a request. */
  issue(serial: number): void {
    Atomics.store(this.words, this.slot, serial * PHASES + SENT);
  }

  /** For the calling thread. Returns false if the worker has claimed the request. */
  recall(): boolean {
    const sent = this.index * PHASES + SENT;
    return this.#swap(sent, sent - SENT + RECALLED);
  }

  /** For the calling thread. Returns false if the worker has moved on from `position`. */
  expire(position: number): boolean {
    return this.#swap(position, position - JobState.phaseOf(position) + EXPIRED);
  }

  /** For the worker thread. Returns whether the request is its own to answer, which an expired one is too. */
  claim(serial: number): boolean {
    const base = serial * PHASES;
    return this.#swap(base + SENT, base + LOADING) || this.position === base + EXPIRED;
  }

  /** For the worker thread. Returns false if the job has expired. */
  advance(index: number, phase: number): boolean {
    const from = this.position;
    return JobState.phaseOf(from) !== EXPIRED && this.#swap(from, index * PHASES + phase);
  }

  #swap(from: number, to: number): boolean {
    return Atomics.compareExchange(this.words, this.slot, from, to) === from;
  }
}
