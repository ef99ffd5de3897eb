import { SpillwayError } from '#core/base';
import type { allSteps } from '../worker/all-steps.js';
import type { StepContext } from '../worker/context.js';
import type { StepTable } from '../worker/profiles.js';

/** The pieces of work that a thread can do. */
type Steps = typeof allSteps;
export type StepName = keyof Steps;
export type StepInput<Name extends StepName> = Parameters<Steps[Name]>[0];
export type StepOutput<Name extends StepName> = Awaited<ReturnType<Steps[Name]>>;

/** What the coordinator sends to a thread. */
export interface Request<Name extends StepName = StepName> {
  readonly name: Name;
  readonly input: StepInput<Name>;
  /** Shared memory. Its one element is set when the work is no longer wanted. */
  readonly cancelled: Int32Array;
}

/** Does one of `steps` in this thread. */
export async function perform(
  steps: StepTable,
  { name, input, cancelled }: Request,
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
  return (steps as Steps)[name](input as never, context);
}
