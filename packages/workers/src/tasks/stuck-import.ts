// Finds a module whose top-level await can never settle, because nothing is left in the thread's event loop that could
// settle it. Node ends a main thread in that state with status 13, but a worker thread's open port would hide it.

import type { MessagePort } from 'node:worker_threads';

/** A module may be waiting for something that does not hold the event loop, such as an unref'd timer. */
const PATIENCE_MS = 1000;

let port: MessagePort | undefined;
let importing = 0;

/** For a worker thread to call once, with the port that keeps it alive. */
export function detectStuckImports(threadPort: MessagePort): void {
  port = threadPort;
}

/** Settles as `loading` does, or rejects if it never can. */
export async function unlessStuck<T>(loading: Promise<T>): Promise<T> {
  if (!port) return loading;
  let timer: NodeJS.Timeout | undefined;
  let onIdle = (): void => {};
  const stuck = new Promise<never>((_, reject) => {
    const error = new Error(
      'its top-level await waits for something that can never happen. Mend the module.',
    );
    onIdle = () => (timer = setTimeout(reject, PATIENCE_MS, error));
  });
  process.once('beforeExit', onIdle);
  if (importing++ === 0) port.unref();
  try {
    return await Promise.race([loading, stuck]);
  } finally {
    clearTimeout(timer);
    process.off('beforeExit', onIdle);
    if (--importing === 0) port.ref();
  }
}
