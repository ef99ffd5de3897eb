/** What a step is given beside its input. */
export interface StepContext {
  /** Throws when the work is no longer wanted. */
  checkpoint(): void;
  readonly isCancelled: boolean;
  /** Sends a value to the caller, which gets it before the step's output. */
  notify(value: unknown): void;
}
