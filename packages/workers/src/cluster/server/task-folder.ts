import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { SpillwayError } from '#core/base';
import { attempt, pathFrom, withoutDotDot } from '#core/io';
import { sourceOf } from '../../tasks/load.js';
import { type Task, task } from '../../tasks/task.js';
import { Folder } from '../folder.js';
import { isSessionName } from '../lease.js';
import type { NamedTask } from '../named-tasks.js';

/** The latest tasks are kept, so that their `data` is read and sent to each thread once, and not for each request. */
const MOST_KEPT = 16;

/** A mistake in how this worker was started. It names the worker, which the caller cannot tell from the others. */
export function refusal(reason: string): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', `Worker ${process.pid} on ${hostname()} ${reason}`);
}

/** The only folder that a worker loads tasks from. Every task in every request passes through `find`. */
export class TaskFolder {
  readonly #folder: Folder | undefined;
  /** Threads keep a module once they have loaded it, so an edited one would run in two versions. */
  readonly #sources = new Map<string, Buffer>();
  readonly #kept = new Map<string, Task>();

  constructor(path: string | undefined) {
    this.#folder = path === undefined ? undefined : new Folder('--tasks', path);
  }

  /** Makes a task of this machine from names alone. `session` is the folder that holds large `data`. */
  find(sent: NamedTask, session: Folder): Task {
    const { url, exportName, setup, teardown, data } = sent;
    const hooks = [setup, teardown].filter((name) => name !== undefined);
    // Every function inherits a `constructor`, which compiles its argument.
    const isName = (name: unknown): boolean => typeof name === 'string' && name !== 'constructor';
    if ('source' in sent || ![url, exportName, ...hooks].every(isName))
      throw refusal('runs only the exports of modules in its tasks folder, and was sent something else.');

    const path = this.#locate(url);
    const key = JSON.stringify([path, exportName, setup, teardown, data]);
    const found =
      this.#kept.get(key) ??
      task(pathToFileURL(path), exportName, { data: data && session.unpack(data), setup, teardown });
    this.#kept.delete(key);
    this.#kept.set(key, found);
    if (this.#kept.size > MOST_KEPT) this.#kept.delete(this.#kept.keys().next().value as string);
    return found;
  }

  #locate(given: string): string {
    const folder = this.#folder;
    if (!folder) throw refusal(`loads no task, such as ${given}, unless it is started with --tasks DIR`);
    const wanted = withoutDotDot(pathFrom(folder.path, given));
    const found = sourceOf(pathToFileURL(wanted));
    if (!found || folder.nameOf(fileURLToPath(found)) === undefined) {
      const cause = found ? `is outside its tasks folder ${folder.path}` : 'is not there';
      throw refusal(
        `cannot load ${wanted}, which ${cause}. Put it in the folder that --tasks names. If the caller has that folder at another path, give that path as tasksDir.`,
      );
    }
    const path = folder.pathOf(fileURLToPath(found));
    // The shared folder may lie within the tasks folder, and requests decide what is written there.
    if (path.split(sep).some(isSessionName))
      throw refusal(`cannot load ${path}, which is in the folder of a call. Move it out of there.`);
    const source = attempt('read', { name: path }, () => readFileSync(path));
    if (this.#sources.get(path)?.equals(source) === false)
      throw refusal(`has loaded ${path}, which has changed since. Restart the workers.`);
    this.#sources.set(path, source);
    return path;
  }
}
