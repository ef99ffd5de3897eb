import { discardFile, type FileHandle } from './file.js';

/** An open file that several holders use, in any threads. The last to release it closes it. */
export interface SharedFile extends FileHandle {
  /** Shared memory. */
  readonly holders: Int32Array;
}

export function retain(file: SharedFile): void {
  Atomics.add(file.holders, 0, 1);
}

export function release(file: SharedFile): void {
  if (Atomics.sub(file.holders, 0, 1) === 1) discardFile(file);
}

/** Keeps the file open while an asynchronous operation uses it, whatever is closed meanwhile. */
export async function whileOpen<T>(file: SharedFile, operation: () => Promise<T>): Promise<T> {
  retain(file);
  try {
    return await operation();
  } finally {
    release(file);
  }
}

const dropped = new FinalizationRegistry<Set<SharedFile>>((files) => files.forEach(release));

/** The files that one object holds. If the object is collected without being closed, its files are released. */
export class HeldFiles {
  readonly #files = new Set<SharedFile>();
  #isWatched = false;

  /** Takes a file that has just been opened. */
  open(handle: FileHandle): SharedFile {
    const file = { ...handle, holders: new Int32Array(new SharedArrayBuffer(4)).fill(1) };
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
