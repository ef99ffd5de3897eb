// Calls a function that returns promises, several at a time.

import { isThenable, type RowFunction } from '../../rows/calls.js';
import type { SplitContext } from '../../rows/context.js';

/** What a function has returned for some inputs, and what it has thrown, by their indexes. */
export interface Outcomes {
  readonly results: unknown[];
  readonly faults: Map<number, unknown>;
}

/**
 * Calls the function on each input, `concurrency` at a time. Without `rejects`, no call starts after one has thrown.
 * If the first calls have been made, `outcomes` has theirs, and the last of its results is a promise.
 */
export async function callAll(
  call: RowFunction,
  inputs: readonly unknown[],
  concurrency: number,
  { request, settings }: SplitContext,
  outcomes: Outcomes = { results: [], faults: new Map() },
): Promise<Outcomes> {
  const { results, faults } = outcomes;
  const made = results.length;
  let [next, end] = [Math.max(0, made - 1), inputs.length];
  results.length = end;
  const callInTurn = async (): Promise<void> => {
    while (next < end) {
      const index = next++;
      try {
        if (index >= made) request.checkpoint();
        const result = index < made ? results[index] : call(inputs[index]);
        results[index] = isThenable(result) ? await result : result;
      } catch (cause) {
        request.checkpoint();
        faults.set(index, cause);
        if (!settings.collectsRejects) end = 0;
      }
    }
  };
  await Promise.all(Array.from({ length: Math.min(concurrency, end) }, callInTurn));
  return outcomes;
}
