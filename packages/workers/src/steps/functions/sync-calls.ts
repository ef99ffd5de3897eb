// Calls a function on rows for as long as it returns no promise.
//
// V8 inlines a function only where it is the only one called. So each function gets a copy of the loop, which is made
// from the loop's own source and holds nothing of the user's.

import type { LoadedCall } from '../../rows/calls.js';
import type { SplitContext } from '../../rows/context.js';
import { BATCH_MS } from '../../rows/pace.js';
import type { Outcomes } from './async-calls.js';

/** Calls that take less than this are so quick that the time and a cancellation are looked at only after several. */
const QUICK_CALL_MS = 0.02;
const QUICK_CALLS = 16;

/** Appends the result for each input up to `end`. Returns true at a promise. It must use nothing from outside itself. */
function callLoop(
  call: LoadedCall['call'],
  job: LoadedCall['job'],
  inputs: readonly unknown[],
  end: number,
  results: unknown[],
): boolean {
  for (let index = results.length; index < end; index++) {
    const result = call(inputs[index], job);
    const isPromise = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
    results.push(result);
    if (isPromise) return true;
  }
  return false;
}

const loops = new WeakMap<object, typeof callLoop>();
let copies = 0;

function copyOfLoop(): typeof callLoop {
  try {
    // V8 would share one function between equal sources.
    return new Function(`'use strict'; return ${callLoop} // ${copies++}`)();
  } catch {
    // Node may forbid code to be generated.
    return callLoop;
  }
}

export class SyncCalls {
  readonly #loaded: LoadedCall;
  readonly #context: SplitContext;
  readonly #loop: typeof callLoop;
  #isQuick = false;

  constructor(loaded: LoadedCall, context: SplitContext) {
    this.#loaded = loaded;
    this.#context = context;
    this.#loop = loops.get(loaded.call) ?? copyOfLoop();
    loops.set(loaded.call, this.#loop);
  }

  /**
   * Stops early if the calls take long, since their results may be large, and without `rejects` at the first fault. With
   * `isPending`, it has stopped at a promise, the last result.
   */
  callAll(inputs: readonly unknown[]): Outcomes & { isPending: boolean } {
    const { call, job } = this.#loaded;
    const { request, settings } = this.#context;
    const outcomes = { results: [] as unknown[], faults: new Map<number, unknown>(), isPending: false };
    const { results, faults } = outcomes;
    const startedAt = performance.now();
    while (results.length < inputs.length && !outcomes.isPending) {
      request.checkpoint();
      const end = Math.min(results.length + (this.#isQuick ? QUICK_CALLS : 1), inputs.length);
      try {
        outcomes.isPending = this.#loop(call, job, inputs, end, results);
      } catch (cause) {
        faults.set(results.push(undefined) - 1, cause);
        if (!settings.collectsRejects) break;
      }
      if (performance.now() - startedAt > BATCH_MS) break;
    }
    this.#isQuick = performance.now() - startedAt < QUICK_CALL_MS * results.length;
    return outcomes;
  }
}
