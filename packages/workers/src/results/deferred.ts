import type { Operation } from '../runtime/operation.js';
import type { Flow } from './results.js';
import { noStats } from './stats.js';

/** Starts a flow once the caller's code has run on. Calls that are made in one go then know of each other. */
export function deferredFlow<T>(operation: Operation, start: () => Flow<T> | Promise<Flow<T>>): Flow<T> {
  let flow: Flow<T> | undefined;
  const started = operation.watch(
    Promise.resolve().then(async () => {
      operation.signal.throwIfAborted();
      flow = await start();
      return flow;
    }),
  );
  async function* batches(): AsyncGenerator<T[]> {
    yield* (await started).batches;
  }
  return {
    batches: batches(),
    work: started.then(({ work }) => work),
    get salvaged() {
      return flow?.salvaged;
    },
    stats: () => flow?.stats() ?? noStats(),
  };
}
