// A step is a piece of Spillway's own work that one thread does at a time, such as sorting one chunk.

import { SpillwayError } from '#core/base';

/** What a step is given beside its input. */
export interface StepContext {
  /** Throws when the work is no longer wanted. */
  checkpoint(): void;
  readonly isCancelled: boolean;
  /** Sends a value to the caller, which gets it before the step's output. */
  notify(value: unknown): void;
}

/** Declares a step. Its input and output have to survive structured clone. */
export interface Step<Input = never, Output = unknown, Name extends string = string> {
  /** How a worker thread finds the step in its table. */
  readonly name: Name;
  /** Whether it uses descriptors that its caller closes when it has ended. If so, the caller waits for a stopped thread to exit. */
  readonly usesFiles: boolean;
  /** Whether it grows WebAssembly memory, which a thread gives back only by ending. */
  readonly usesKernel: boolean;
  run(input: Input, context: StepContext): Promise<Output>;
}

export type StepInput<S extends Step> = Parameters<S['run']>[0];
export type StepOutput<S extends Step> = Awaited<ReturnType<S['run']>>;

/** By default a step uses both files and the kernel. */
export function defineStep<Input, Output, const Name extends string>(
  name: Name,
  run: (input: Input, context: StepContext) => Promise<Output>,
  { usesFiles = true, usesKernel = true } = {},
): Step<Input, Output, Name> {
  return { name, usesFiles, usesKernel, run };
}

/** One step to be done, with its input. */
export interface StepCall {
  readonly step: Step;
  readonly input: unknown;
  /** Shared memory. Its one element is set when the work is no longer wanted. */
  readonly cancelled: Int32Array;
}

/** Does a step in this thread. */
export async function perform(
  { step, input, cancelled }: StepCall,
  notify: StepContext['notify'] = () => {},
): Promise<unknown> {
  const context: StepContext = {
    notify,
    get isCancelled() {
      return Atomics.load(cancelled, 0) !== 0;
    },
    checkpoint() {
      if (cancelled[0]) throw new SpillwayError('SPILLWAY_CLOSED', 'The operation has been cancelled');
    },
  };
  // A step on the calling thread starts only when its caller has gone on.
  await undefined;
  context.checkpoint();
  return step.run(input as never, context);
}
