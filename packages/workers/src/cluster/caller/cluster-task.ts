import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SpillwayError } from '#core/base';
import { unpackEnvelope } from '../../tasks/envelope.js';
import { locate } from '../../tasks/load.js';
import { type Task, type TaskParts, toTask } from '../../tasks/task.js';
import type { Folder } from '../folder.js';
import type { NamedTask } from '../named-tasks.js';

/** A worker runs only the code in its tasks folder, so no source is sent to it. `step` is the one that has the task. */
export function checkClusterTask(given: unknown, step?: string): Task {
  if (typeof given === 'function') throw plainFunction(given.name || '(anonymous)', 'task(url, exportName)');
  const task: TaskParts = toTask(given as Task);
  if (task.exposed)
    throw new SpillwayError(
      'SPILLWAY_OPTION',
      `A cluster runs no task with expose, such as ${task.exportName}, since its workers cannot call this process. Give the task data, open what it needs in its setup, or run it in a Pool.`,
    );
  if (task.source !== undefined)
    throw plainFunction(step ? `${task.exportName} in ${step}()` : task.exportName, 'task(url, exportName)');
  for (const hook of ['setup', 'teardown'] as const) {
    const code = task[hook];
    if (code?.source !== undefined) throw plainFunction(code.exportName, `the export's name as ${hook}`);
  }
  if (task.url.startsWith('file:')) return task as Task;
  throw new SpillwayError(
    'SPILLWAY_OPTION',
    'A task for a cluster has to be a file in the tasks folder of the workers',
  );
}

/** How a worker finds a task. `tasks` is this machine's copy of the tasks folder, and large `data` goes to `session`. */
export function nameTask(task: Task, tasks: Folder | undefined, session: Folder): NamedTask {
  const { url, exportName, setup, teardown, data }: TaskParts = checkClusterTask(task);
  return {
    url: tasks ? relative(tasks.path, tasks.pathOf(fileURLToPath(locate(new URL(url))))) : fileURLToPath(url),
    exportName,
    setup: setup?.exportName,
    teardown: teardown?.exportName,
    data: data && session.pack(unpackEnvelope(data, false)),
  };
}

function plainFunction(name: string, remedy: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_OPTION',
    `A cluster runs no plain function, such as ${name}. Export it from a module in the tasks folder of the workers, and give ${remedy}.`,
  );
}
