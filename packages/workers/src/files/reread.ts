import { Operation } from '../runtime/operation.js';
import { type Answers, ReadAgain } from './input/inference.js';
import type { Input } from './input/inputs.js';

/**
 * Runs `attempt` as an operation of its own. If a late value shows that earlier numbers, dates or quotes were
 * misread, runs it again with what has been learnt. This ends, since a reading that has failed is not repeated,
 * except that the first quoting is tried once more if no other fits.
 */
export async function withRereads<T>(
  outer: Operation,
  inputs: readonly Input[],
  answers: Answers,
  attempt: (operation: Operation, answers: Answers) => Promise<T>,
): Promise<T> {
  const operation = new Operation(outer.executor, [outer.signal]);
  try {
    return await operation.complete(() => attempt(operation, answers));
  } catch (thrown) {
    if (!(thrown instanceof ReadAgain)) throw thrown;
    if (inputs.some(({ stats }) => !stats)) throw thrown.refusal;
    return withRereads(outer, inputs, { ...answers, ...thrown.answers }, attempt);
  }
}
