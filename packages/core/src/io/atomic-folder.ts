import { chmodSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { SpillwayError } from '../base/errors.js';
import { attempt, statIfExists, tolerate } from './file.js';
import { fileSystem } from './file-system.js';
import { pathFrom, stablePath } from './paths.js';
import { uniqueName } from './unique-name.js';

/**
 * A folder that appears whole or not at all. It is filled under a hidden name beside its place, and renamed when done.
 * It may replace an empty folder, and nothing else.
 */
export class AtomicFolder {
  /** The folder to fill. */
  readonly content: string;
  /** A folder on the same file system, for what is not to be published. */
  readonly scratch: string;
  readonly #name: string;
  readonly #path: string;
  readonly #mode: number | undefined;

  /** `scratchIn` is another folder of the same file system to fill it in. */
  constructor(name: string, scratchIn?: string) {
    const existing = statIfExists(name);
    if (
      existing &&
      (!existing.isDirectory() || attempt('open', { name }, () => fileSystem.readdir(name)).length > 0)
    ) {
      const what = existing.isDirectory() ? 'it is not empty' : 'it is a file';
      throw new SpillwayError(
        'SPILLWAY_IO',
        `Cannot write the folder ${name}: ${what}. Name a new or an empty folder.`,
      );
    }
    this.#name = name;
    this.#path = existing ? stablePath(name) : pathFrom(stablePath(dirname(name)), basename(name));
    this.scratch = pathFrom(scratchIn ?? dirname(this.#path), `.${uniqueName()}.tmp`);
    this.content = pathFrom(this.scratch, 'content');
    this.#mode = existing?.mode;
  }

  /** Makes the folder to fill. `discard` is due even if this fails. */
  create(): void {
    attempt('create', { name: this.#name }, () => {
      fileSystem.mkdir(this.scratch);
      fileSystem.mkdir(this.content);
    });
    const mode = this.#mode;
    if (mode !== undefined) tolerate(() => chmodSync(this.content, mode & 0o7777));
  }

  publish(): void {
    attempt('create', { name: this.#name }, () => fileSystem.rename(this.content, this.#path));
  }

  /** Removes whatever has not been published. A failure gets one more try, and does not change the call's result. */
  discard(): Promise<void> {
    const remove = async (): Promise<void> => fileSystem.rm(this.scratch);
    return remove()
      .catch(remove)
      .catch(() => {});
  }
}
