import { defineRequest } from '../../runtime/request.js';
import { loadFunction } from '../../tasks/load.js';
import type { Task } from '../../tasks/task.js';

/** Gives the source of each task's function, and runs no `setup`. One that cannot be loaded fails when it is needed. */
export const functionSources = defineRequest(
  'functionSources',
  async ({ tasks }: { tasks: readonly Task[] }): Promise<{ sources: (string | undefined)[] }> => {
    const sources: (string | undefined)[] = [];
    for (const task of tasks)
      sources.push(
        await loadFunction(task).then(
          (call) => Function.prototype.toString.call(call),
          () => undefined,
        ),
      );
    return { sources };
  },
  { usesFiles: false, usesKernel: false },
);
