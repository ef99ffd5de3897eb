// Some warnings say that rows were left out or altered. A call that returns no stats must not keep those to itself.

import type { SortWarning } from './key-warnings.js';

const losses = new WeakSet<SortWarning>();

/** Marks a warning as one of rows that were left out or altered, and returns it. A copy of it has no mark. */
export function asLoss(warning: SortWarning): SortWarning {
  losses.add(warning);
  return warning;
}

/** Hands the marked warnings to `process.emitWarning`. */
export function emitLosses(warnings: readonly SortWarning[]): void {
  for (const warning of warnings)
    if (losses.has(warning)) process.emitWarning(warning.message, 'SpillwayWarning');
}
