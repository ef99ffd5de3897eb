import type { StepContext } from './context.js';

export type StepTable = Readonly<Record<string, (input: never, context: StepContext) => unknown>>;

/** What a crew can do. */
export interface Trade {
  readonly steps: StepTable;
  /** The file that serves the same steps in a thread. */
  readonly entry: string;
  /** Whether there may be more steps at once than threads. */
  readonly hasQueue: boolean;
}
