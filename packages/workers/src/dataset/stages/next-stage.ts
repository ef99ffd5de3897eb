// What the steps that end one stage and start the next have in common.

import type { Execution } from '../../execution/state/execution.js';
import type { Operation } from '../../runtime/operation.js';
import type { Stage } from './stage.js';

/** What the steps that start a new stage are given. */
export interface NextStage {
  readonly execution: Execution;
  readonly operation: Operation;
  readonly hasOrigins: boolean;
  /** Whether the new stage calls a function, which may be slow. */
  readonly feedsFunction: boolean;
}

/** How rows are cut into the pieces of a new stage. */
export interface Cutting {
  /** How many rows are wanted. */
  readonly limit?: number;
  /** Every piece but the last has a multiple of so many rows. */
  readonly multiple?: number;
}

/** Opens the stage before a step, within an operation that the step closes once it has that stage's rows. */
export type OpenStage = (operation: Operation) => Promise<Stage>;

/** A stage that goes on with the rows of `before`. */
export function stageAfter(
  execution: Execution,
  before: Stage,
  source: Pick<Stage, 'pieces' | 'feed'>,
): Stage {
  return { ...before, ...source, transforms: [], rejects: execution.rejects.open(before.rejects?.path) };
}
