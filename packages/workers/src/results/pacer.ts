import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 10;

/** Awaiting what is ready already never lets timers and I/O run. A long loop asks this when to stand aside. */
export class Pacer {
  #since = performance.now();

  /** Returns something to wait for, if the loop has had its share of time. */
  pause(): Promise<void> | undefined {
    if (performance.now() - this.#since < SLICE_MS) return undefined;
    return nextTurn().then(() => {
      this.#since = performance.now();
    });
  }
}
