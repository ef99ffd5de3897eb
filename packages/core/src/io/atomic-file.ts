import {
  accessSync,
  constants,
  fchmodSync,
  fchownSync,
  readlinkSync,
  realpathSync,
  type Stats,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { codeOf } from '../errors.js';
import { attempt, closeFile, discardFile, type FileHandle, fileError } from './file.js';
import { fileSystem } from './file-system.js';
import { uniqueName } from './unique-name.js';

/**
 * A file that appears whole or not at all. It is written under a hidden name in the same folder, and renamed
 * when done. A symbolic link is followed, and a file that is replaced hands on its mode and owner.
 */
export class AtomicFile {
  readonly handle: FileHandle;
  /** The file that will be replaced, if there is one. */
  readonly replaces: Stats | undefined;
  readonly #path: string;
  readonly #draft: string;
  #isOpen = true;
  #isPublished = false;

  constructor(path: string) {
    const file = { name: path };
    this.replaces = statIfExists(path);
    this.#path = attempt('create', file, () => followLinks(path));
    this.#draft = join(dirname(this.#path), `.${uniqueName()}.tmp`);
    const fd = attempt('create', file, () => {
      if (this.replaces) accessSync(this.#path, constants.W_OK);
      return fileSystem.open(this.#draft, 'wx+', this.replaces ? 0o600 : 0o666);
    });
    this.handle = { fd, name: path };
  }

  /** With `sync`, the content is on the disk before the old file is gone. */
  publish({ sync }: { sync: boolean }): void {
    if (this.replaces) inherit(this.handle.fd, this.replaces);
    if (sync) attempt('write', this.handle, () => fileSystem.sync(this.handle.fd));
    this.#isOpen = false;
    closeFile(this.handle);
    attempt('replace', this.handle, () => fileSystem.rename(this.#draft, this.#path));
    this.#isPublished = true;
  }

  /** Removes the draft, unless it has been published. */
  discard(): void {
    if (this.#isOpen) discardFile(this.handle);
    this.#isOpen = false;
    if (!this.#isPublished) tolerate(() => fileSystem.unlink(this.#draft));
  }
}

export function statIfExists(file: string | number): Stats | undefined {
  try {
    return fileSystem.stat(file);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw fileError('examine', { name: String(file) }, error);
  }
}

/** Unlike `realpath`, also follows a link to a file that does not exist yet. */
function followLinks(path: string): string {
  const link = tolerate(() => readlinkSync(path));
  return link === undefined ? resolve(path) : followLinks(resolve(realpathSync(dirname(path)), link));
}

/** Only root may give a file away, and some file systems have no modes. */
function inherit(fd: number, old: Stats): void {
  tolerate(() => fchownSync(fd, old.uid, old.gid));
  tolerate(() => fchmodSync(fd, old.mode & 0o7777));
}

function tolerate<T>(operation: () => T): T | undefined {
  try {
    return operation();
  } catch {
    return undefined;
  }
}
