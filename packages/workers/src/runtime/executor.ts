import type { SpareMemory } from './shared-memory.js';
import type { StepCall } from './step.js';

/** How a step is to be run. */
export interface Dispatch {
  /** Runs it on the calling thread, for work that is smaller than the start of a thread. */
  readonly isInline?: boolean;
  readonly priority?: number;
  /** It runs the user's code, which may ignore the flag that cancels it, and then loses its thread. */
  readonly isJob?: boolean;
  /**
   * Asked now and then. True if the step may be waiting for a consumer that in turn waits for this pool. It then
   * gives up its place, and the next step gets an extra thread.
   */
  readonly mayNeverEnd?: () => boolean;
  /** Called when the step has got a thread, and when the thread has ended the step. */
  readonly onStart?: () => void;
  readonly onEnd?: () => void;
  readonly onNotice?: (value: unknown) => void;
  /** Gets an output that came after the operation had ended. */
  onDiscard?(output: unknown): void;
}

/** Where the steps of an operation are done: in the threads of a pool, or on other machines. */
export interface Executor {
  /** Lends shared memory to operations. */
  readonly spareMemory: SpareMemory;
  /** Aborts when the executor is being closed, and wants its work finished whether or not anyone reads the results. */
  readonly draining: AbortSignal;
  /** Tells that so many steps are about to run at once. */
  warm(count: number): void;
  /** An abort takes a waiting step out of the queue. A step that has started is left to see its `cancelled` flag. */
  run(call: StepCall, signal: AbortSignal, dispatch: Dispatch): Promise<unknown>;
}
