// Everything that passes between the coordinator and a thread.

import type { steps } from '../worker/steps.js';
import type { Thrown } from './thrown.js';

/** The pieces of work that a thread can do, by name. */
export type StepName = keyof typeof steps;
type Step<Name extends StepName> = (typeof steps)[Name];
export type StepInput<Name extends StepName> = Parameters<Step<Name>>[0];
export type StepOutput<Name extends StepName> = Awaited<ReturnType<Step<Name>>>;

export interface Request<Name extends StepName = StepName> {
  readonly name: Name;
  readonly input: StepInput<Name>;
  /** Shared memory. Its one element is set when the work is no longer wanted. */
  readonly cancelled: Int32Array;
}

/** piscina strips errors of their class and fields, so failures travel as values too. */
export type Reply = { readonly output: unknown } | { readonly thrown: Thrown };

/** What a step is given beside its input. */
export interface StepContext {
  /** Throws when the work is no longer wanted. */
  checkpoint(): void;
  readonly isCancelled: boolean;
}
