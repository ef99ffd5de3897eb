// The files of one try at one request. Each try writes a file under a new name, which only its reply makes known. So
// a request that runs twice makes two files, and the caller reads only the file named in the reply that BullMQ
// accepted.

import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Store, type StoreHandle } from '#core/blocks';
import { attempt, closeFile, discardFile, type FileHandle, openFile, statFile, uniqueName } from '#core/io';
import type { Run } from '#core/runs';
import type { ChunkBytes } from '../../files/chunk.js';
import type { Operation } from '../../runtime/operation.js';
import type { Folder } from '../folder.js';
import type { NamedChunk, NamedRun } from '../protocol.js';

/** File systems keep times to different precisions. */
const CLOCK_SLACK_MS = 1000;

/** What it opens stays open until its operation ends. */
export class AttemptFiles {
  /** The session's own folder, inside the shared one. */
  readonly folder: Folder;
  readonly #shared: Folder;
  readonly #operation: Operation;
  readonly #stores = new Map<string, StoreHandle>();

  constructor(operation: Operation, shared: Folder, folder: Folder) {
    this.folder = folder;
    this.#shared = shared;
    this.#operation = operation;
  }

  /** Has `write` fill a new file, which gets its name once it is whole. */
  async write<T>(write: (store: StoreHandle, file: string) => Promise<T>): Promise<T> {
    const name = uniqueName();
    const path = join(this.folder.path, name);
    const temporary = openFile(`${path}.tmp`, 'wx+');
    try {
      const output = await write(Store.inFile(temporary).handle, name).catch((error) => {
        discardFile(temporary);
        throw error;
      });
      // On a network file system, closing is what sends the last bytes and reports their errors.
      closeFile(temporary);
      attempt('publish', temporary, () => renameSync(temporary.name, path));
      return output;
    } finally {
      rmSync(temporary.name, { force: true });
    }
  }

  openChunk({ path, version, start, length }: NamedChunk): ChunkBytes {
    const file = this.#open(this.#shared.pathOf(path));
    if (!version) return { file, start, length };
    // This machine may know the file by another number, and its time to another precision.
    const { ino, mtimeMs } = statFile(file);
    const isCoarser = Number.isInteger(mtimeMs) || Number.isInteger(version.mtimeMs);
    const isSameTime = Math.abs(mtimeMs - version.mtimeMs) < (isCoarser ? CLOCK_SLACK_MS : 1);
    const here = { ...version, ino, mtimeMs: isSameTime ? mtimeMs : version.mtimeMs };
    return { file: { ...file, version: here }, start, length };
  }

  openRuns(runs: readonly NamedRun[]): Run[] {
    return runs.map(({ file, ...run }) => ({ ...run, stores: [this.#openStore(file)] }));
  }

  #openStore(name: string): StoreHandle {
    const store = this.#stores.get(name) ?? Store.inFile(this.#open(this.folder.pathOf(name))).handle;
    this.#stores.set(name, store);
    return store;
  }

  #open(path: string): FileHandle {
    const file = openFile(path, 'r');
    this.#operation.defer(() => discardFile(file));
    return file;
  }
}

export function inFile({ stores: _, ...run }: Run, file: string): NamedRun {
  return { ...run, file };
}
