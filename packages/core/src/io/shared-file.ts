import { discardFile, type FileHandle } from './file.js';

/**
 * An open file that several holders use, in any threads. The last to release it closes it. A descriptor's number is
 * used again once it is closed, so a late write of another thread would land in some other file.
 */
export interface SharedFile extends FileHandle {
  /** Shared memory. */
  readonly holders: Int32Array;
  /** Set if this stands for a part of another file. Its last holder releases that file instead of closing it. */
  readonly whole?: SharedFile;
}

/** The result has one holder. */
export function sharedFile(handle: FileHandle & { whole?: SharedFile }): SharedFile {
  return { ...handle, holders: new Int32Array(new SharedArrayBuffer(4)).fill(1) };
}

export function isHeld(file: SharedFile): boolean {
  return Atomics.load(file.holders, 0) > 0;
}

/** For a caller that has no hold, so that another thread may close the file at any moment. */
export function retainIfHeld(file: SharedFile): boolean {
  for (let count = Atomics.load(file.holders, 0); count > 0; count = Atomics.load(file.holders, 0))
    if (Atomics.compareExchange(file.holders, 0, count, count + 1) === count) return true;
  return false;
}

export function retain(file: SharedFile): void {
  Atomics.add(file.holders, 0, 1);
}

export function release(file: SharedFile): void {
  if (Atomics.sub(file.holders, 0, 1) !== 1) return;
  if (file.whole) release(file.whole);
  else discardFile(file);
}

const dropped = new FinalizationRegistry<Set<SharedFile>>((files) => files.forEach(release));

/** The files that one object holds. If the object is collected without being closed, its files are released. */
export class HeldFiles {
  readonly #files = new Set<SharedFile>();
  #isWatched = false;

  /** Takes a file that has just been opened. */
  open(handle: FileHandle): SharedFile {
    const file = sharedFile(handle);
    this.adopt(file);
    return file;
  }

  /** Takes over a hold that someone else has retained. */
  adopt(file: SharedFile): void {
    if (!this.#isWatched) dropped.register(this, this.#files);
    this.#isWatched = true;
    this.#files.add(file);
  }

  /** Adds a hold of its own to a file that someone else holds. */
  share(file: SharedFile): void {
    retain(file);
    this.adopt(file);
  }

  release(file: SharedFile): void {
    if (this.#files.delete(file)) release(file);
  }

  releaseAll(): void {
    for (const file of this.#files) this.release(file);
  }
}
