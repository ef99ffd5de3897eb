import { chmodSync, lstatSync, type Stats } from 'node:fs';
import { basename, dirname } from 'node:path';
import { codeOf, SpillwayError } from '../base/errors.js';
import { attempt, statIfExists, tolerate } from './file.js';
import { fileSystem } from './file-system.js';
import { isSameFile, pathFrom, stablePath } from './paths.js';
import { uniqueName } from './unique-name.js';

/** A folder is empty in spite of what a killed run has left, and of what a new disk comes with. */
const NO_CONTENT = /^(\.spillway-.*\.tmp|lost\+found)$/;
/** How the system refuses to move a folder across a mount point, or into a folder that is not ours to write. */
const CANNOT_MOVE: readonly unknown[] = ['EXDEV', 'EACCES', 'EPERM', 'EROFS', 'EBUSY'];

/**
 * A folder that appears whole or not at all. It is filled under a hidden name, and renamed when done. It may replace an
 * empty folder, and nothing else.
 *
 * An empty folder that has to stay, such as a mount point or the working folder, gets the entries moved into it instead.
 */
export class AtomicFolder {
  readonly #name: string;
  readonly #path: string;
  readonly #existing: Stats | undefined;
  readonly #scratchIn: string | undefined;
  #scratch: string;
  #keepsExisting = false;

  /** `scratchIn` is another folder to fill it in, if a rename leads from there to its place. */
  constructor(name: string, scratchIn?: string) {
    const existing = statIfExists(name);
    this.#name = name;
    this.#existing = existing;
    this.#scratchIn = scratchIn;
    this.#path = existing ? stablePath(name) : pathFrom(stablePath(dirname(name)), basename(name));
    this.#scratch = pathFrom(existing ? this.#path : dirname(this.#path), `.${uniqueName()}.tmp`);
    if (!existing) {
      if (tolerate(() => lstatSync(this.#path))) throw this.#refusal('it is a link that leads nowhere');
    } else if (!existing.isDirectory()) throw this.#refusal('it is a file');
    else this.#keepsExisting = this.#checkEmpty().length > 0 || !isReplaceable(existing);
  }

  /** A folder on the same file system, for what is not to be published. */
  get scratch(): string {
    return this.#scratch;
  }

  /** The folder to fill. */
  get content(): string {
    return pathFrom(this.#scratch, 'content');
  }

  /**
   * Makes the folder to fill. It starts at its place and is moved from there, which proves before any work that the way
   * back is open. `discard` is due even if this fails.
   */
  create(): void {
    const existing = this.#existing;
    attempt('create', { name: this.#name }, () => {
      fileSystem.mkdir(this.#scratch);
      if (existing) this.#keepsExisting ||= !this.#moveScratchTo(dirname(this.#path));
      if (this.#scratchIn) this.#moveScratchTo(this.#scratchIn);
      fileSystem.mkdir(this.content);
    });
    if (existing) tolerate(() => chmodSync(this.content, existing.mode & 0o7777));
  }

  publish(): void {
    attempt('create', { name: this.#name }, () =>
      this.#keepsExisting ? this.#moveEntries() : fileSystem.rename(this.content, this.#path),
    );
  }

  /** Removes whatever has not been published. A failure gets one more try, and does not change the call's result. */
  discard(): Promise<void> {
    const remove = async (): Promise<void> => fileSystem.rm(this.#scratch);
    return remove()
      .catch(remove)
      .catch(() => {});
  }

  #moveScratchTo(folder: string): boolean {
    const path = pathFrom(folder, basename(this.#scratch));
    try {
      fileSystem.rename(this.#scratch, path);
    } catch (error) {
      if (CANNOT_MOVE.includes(codeOf(error))) return false;
      throw error;
    }
    this.#scratch = path;
    return true;
  }

  /** If one entry cannot be moved, those before it go back. */
  #moveEntries(): void {
    this.#checkEmpty();
    const move = (name: string, from: string, to: string): void =>
      fileSystem.rename(pathFrom(from, name), pathFrom(to, name));
    const moved: string[] = [];
    try {
      for (const { name } of fileSystem.readdir(this.content)) {
        move(name, this.content, this.#path);
        moved.push(name);
      }
    } catch (error) {
      for (const name of moved) tolerate(() => move(name, this.#path, this.content));
      throw error;
    }
  }

  /** Returns the entries that do not count. */
  #checkEmpty(): unknown[] {
    const entries = attempt('open', { name: this.#name }, () => fileSystem.readdir(this.#path));
    if (entries.every(({ name }) => NO_CONTENT.test(name))) return entries;
    throw this.#refusal('it is not empty');
  }

  #refusal(reason: string): SpillwayError {
    const message = `Cannot write the folder ${this.#name}: ${reason}. Name a new or an empty folder.`;
    return new SpillwayError('SPILLWAY_IO', message);
  }
}

/**
 * Another user's folder would change its owner, and a shell would be left in a working folder that is gone. Windows,
 * which has no `geteuid`, renames nothing over a folder.
 */
function isReplaceable(folder: Stats): boolean {
  const working = tolerate(() => fileSystem.stat('.'));
  return folder.uid === process.geteuid?.() && !isSameFile(folder, working);
}
