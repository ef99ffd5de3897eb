import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SpillwayError } from '#core/base';
import { attempt, pathFrom, withoutDotDot } from '#core/io';
import { sourceOf } from '../../tasks/load.js';
import { type Task, type TaskParts, task } from '../../tasks/task.js';
import { Folder } from '../folder.js';

/** A mistake in how this worker was started. It names the worker, which the caller cannot tell from the others. */
export function refusal(reason: string): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', `Worker ${process.pid} on ${hostname()} ${reason}`);
}

/** The only folder that a worker loads tasks from. */
export class TaskFolder {
  readonly #folder: Folder | undefined;
  /** Threads keep a module once they have loaded it, so an edited one would run in two versions. */
  readonly #sources = new Map<string, Buffer>();

  constructor(path: string | undefined) {
    this.#folder = path === undefined ? undefined : new Folder('--tasks', path);
  }

  /** Turns a caller's path into a task of this machine. Only names and data are taken over, and never source. */
  find<Export>(sent: Task<Export>): Task<Export> {
    const { url: given, exportName, data, setup, teardown }: TaskParts = sent;
    const folder = this.#folder;
    if (!folder) throw refusal(`loads no task, such as ${given}, unless it is started with --tasks DIR`);
    const wanted = withoutDotDot(pathFrom(folder.path, given));
    const found = sourceOf(pathToFileURL(wanted));
    if (!found || folder.nameOf(fileURLToPath(found)) === undefined) {
      const cause = found ? `is outside its tasks folder ${folder.path}` : 'is not there';
      throw refusal(
        `cannot load ${wanted}, which ${cause}. Put it in that of --tasks, and give the caller's copy of the folder as tasksDir.`,
      );
    }
    const path = folder.pathOf(fileURLToPath(found));
    const source = attempt('read', { name: path }, () => readFileSync(path));
    if (this.#sources.get(path)?.equals(source) === false)
      throw refusal(`has loaded ${path}, which has changed since. Restart the workers.`);
    this.#sources.set(path, source);
    return task<Export>(pathToFileURL(path), exportName, {
      data: data?.root.value,
      setup: setup && String(setup.exportName),
      teardown: teardown && String(teardown.exportName),
    });
  }
}
