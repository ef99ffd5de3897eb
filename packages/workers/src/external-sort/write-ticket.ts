import type { RequestContext } from '../runtime/request.js';

/** How often a request that waits looks whether it is still wanted. */
const LOOK_EVERY_MS = 20;

/** A request's place in a row of requests that write one after another. */
export interface WriteTicket {
  /** Shared memory. Its one element is the index of the request that may write. */
  readonly current: Int32Array;
  readonly index: number;
}

export function isDue({ current, index }: WriteTicket): boolean {
  return Atomics.load(current, 0) === index;
}

export function waitFor({ current, index }: WriteTicket, context: RequestContext): void {
  for (let seen = Atomics.load(current, 0); seen !== index; seen = Atomics.load(current, 0)) {
    context.checkpoint();
    Atomics.wait(current, 0, seen, LOOK_EVERY_MS);
  }
}

export function passOn({ current, index }: WriteTicket): void {
  Atomics.store(current, 0, index + 1);
  Atomics.notify(current, 0);
}
