import { SpillwayError, show } from '#core/base';
import { describeTask, type Task } from '../tasks/task.js';

/** Names the job in an error. The user's own error keeps its message, and gains `input` and a last line on its stack. */
export function blame(error: unknown, task: Task, input: unknown): unknown {
  if (!(error instanceof Error) || !Object.isExtensible(error)) return error;
  const job = `task ${describeTask(task)} on the input ${show(input)}`;
  if (error instanceof SpillwayError && !error.message.includes(describeTask(task))) {
    const message = `The ${job} failed. ${error.message}`;
    error.stack = error.stack?.replace(error.message, () => message);
    error.message = message;
  } else {
    error.stack += `\n    in the ${job}`;
  }
  return 'input' in error ? error : Object.assign(error, { input });
}
