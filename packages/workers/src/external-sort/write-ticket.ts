import type { StepContext } from '../runtime/request.js';

/** How often a step that waits looks whether it is still wanted. */
const LOOK_EVERY_MS = 20;

/** A step's place in a row of steps that write one after another. */
export interface WriteTicket {
  /** Shared memory. Its one element is the index of the step that may write. */
  readonly current: Int32Array;
  readonly index: number;
}

export function isDue({ current, index }: WriteTicket): boolean {
  return Atomics.load(current, 0) === index;
}

export function waitFor({ current, index }: WriteTicket, context: StepContext): void {
  for (let seen = Atomics.load(current, 0); seen !== index; seen = Atomics.load(current, 0)) {
    context.checkpoint();
    Atomics.wait(current, 0, seen, LOOK_EVERY_MS);
  }
}

export function passOn({ current, index }: WriteTicket): void {
  Atomics.store(current, 0, index + 1);
  Atomics.notify(current, 0);
}
