// Has a thread run the `teardown` of its tasks before it is ended.

import { messageOf, SpillwayError } from '#core/base';
import { defineRequest } from '../runtime/request.js';
import { tearDown } from '../tasks/state.js';
import type { Thread } from './thread.js';
import { type Outcome, Work } from './work.js';

const TEARDOWN_MS = 30_000;

export const tearDownTasks = defineRequest('tearDownTasks', tearDown, {
  usesFiles: false,
  usesKernel: false,
});

class Teardown extends Work {
  readonly kind = tearDownTasks;
  readonly input = undefined;
  readonly priority = 0;
  readonly onEnd: (outcome: Outcome) => void;

  constructor(onEnd: (outcome: Outcome) => void) {
    super();
    this.onEnd = onEnd;
  }

  onStart(): void {}
  onNotice(): void {}
}

export async function tearDownThread(thread: Thread): Promise<void> {
  const timer = setTimeout(() => thread.stop(`it took more than ${TEARDOWN_MS / 1000} s`), TEARDOWN_MS);
  const outcome = await new Promise<Outcome>((resolve) => thread.send(new Teardown(resolve)));
  clearTimeout(timer);
  if ('error' in outcome) {
    const cause = outcome.error;
    throw new SpillwayError('SPILLWAY_WORKER', `A task's teardown failed: ${messageOf(cause)}`, { cause });
  }
}

const atNaturalEnd = new Set<() => void>();
let isListening = false;

/** Calls `listener` when the process has nothing left to do. Returns the function that stops listening. */
export function onNaturalEnd(listener: () => void): () => void {
  if (!isListening)
    process.on('beforeExit', () => {
      for (const each of atNaturalEnd) each();
    });
  isListening = true;
  atNaturalEnd.add(listener);
  return () => atNaturalEnd.delete(listener);
}
