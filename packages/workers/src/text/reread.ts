import type { Operation } from '../runtime/operation.js';
import type { Input } from '../storage/input/inputs.js';
import { type Answers, ReadAgain } from './inference.js';

/** What earlier attempts have learnt of each source, by its number. */
export type Lessons = Map<number, Partial<Answers>>;

/**
 * Runs `attempt` as an operation of its own. If a late value shows that earlier numbers, dates or quotes were
 * misread, runs it again with what has been learnt. This ends, since a reading that has failed is not repeated,
 * except that the first quoting is tried once more if no other fits.
 */
export async function withRereads<T>(
  outer: Operation,
  mayRepeat: () => boolean | Promise<boolean>,
  attempt: (operation: Operation, lessons: Lessons) => Promise<T>,
): Promise<T> {
  for (const lessons: Lessons = new Map(); ; ) {
    const operation = outer.child();
    try {
      return await operation.complete(() => attempt(operation, lessons));
    } catch (thrown) {
      if (!(thrown instanceof ReadAgain)) throw thrown;
      if (!(await mayRepeat())) throw thrown.refusal;
      learn(lessons, thrown.answers);
    }
  }
}

export function learn(lessons: Lessons, answers: Partial<Answers>): void {
  const { source = 0 } = answers;
  lessons.set(source, { ...lessons.get(source), ...answers });
}

/** For the one source of a sort or a check. */
export function withInputRereads<T>(
  outer: Operation,
  inputs: readonly Input[],
  answers: Answers,
  attempt: (operation: Operation, answers: Answers) => Promise<T>,
): Promise<T> {
  const mayRepeat = (): boolean => inputs.every(({ file }) => file);
  return withRereads(outer, mayRepeat, (operation, lessons) =>
    attempt(operation, { ...answers, ...lessons.get(0) }),
  );
}
