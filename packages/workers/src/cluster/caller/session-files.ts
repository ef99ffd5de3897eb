// Workers know data only as files in the shared folder. This names the caller's chunks and runs for them, and makes
// the runs that they write readable here.

import { rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { Store } from '#core/blocks';
import { type FileHandle, isSameFile, readUnchanged, statFile, statIfExists, tolerate } from '#core/io';
import type { Run } from '#core/runs';
import type { ChunkBytes } from '../../files/chunk.js';
import type { Operation } from '../../runtime/operation.js';
import type { NamedChunk, NamedRun } from '../protocol.js';
import type { Session } from './session.js';

export class SessionFiles {
  /** What workers have written as runs. */
  spilledBytes = 0;
  readonly #session: Session;
  /** How many runs of each file have not been merged into longer ones. */
  readonly #liveRuns = new Map<string, number>();
  readonly #owned = new WeakMap<AbortSignal, Set<string>>();

  constructor(session: Session) {
    this.#session = session;
  }

  /** The path by which workers can open a file, unless it is outside the shared folder or no longer has its name. */
  sharedName(file: FileHandle): string | undefined {
    const hasName = isSameFile(
      statFile(file),
      tolerate(() => statIfExists(file.name)),
    );
    return hasName ? this.#session.shared.nameOf(file.name) : undefined;
  }

  /** What is not in the shared folder already is copied there, for as long as `operation` lasts. */
  nameChunk(operation: Operation, content: ChunkBytes): NamedChunk {
    const { folder } = this.#session;
    const { length } = content;
    const path = 'file' in content ? this.sharedName(content.file) : undefined;
    if ('file' in content && path !== undefined)
      return { path, version: content.file.version, start: content.start, length };

    const bytes = 'bytes' in content ? content.bytes : Buffer.allocUnsafeSlow(length);
    if ('file' in content) readUnchanged(content.file, bytes, content.start);
    const copy = folder.write(bytes);
    operation.defer(() => folder.remove(copy));
    return { path: `${basename(folder.path)}/${copy}`, start: 0, length };
  }

  /** Makes a run that a worker has written readable here. Its file is removed when `owner` aborts. */
  receive({ file, ...run }: NamedRun, owner?: AbortSignal): Run {
    const path = join(this.#session.folder.path, file);
    this.#count(file, 1);
    this.spilledBytes += run.fences.end - run.records.start;
    if (owner) this.#filesOf(owner).add(path);
    return { ...run, stores: [Store.atPath(path).handle] };
  }

  /** Takes runs that have been merged, and removes the files that hold no others. */
  release(runs: readonly NamedRun[]): void {
    for (const { file } of runs) if (this.#count(file, -1) === 0) this.#session.folder.remove(file);
  }

  #count(file: string, change: number): number {
    const count = (this.#liveRuns.get(file) ?? 0) + change;
    this.#liveRuns.set(file, count);
    return count;
  }

  #filesOf(owner: AbortSignal): Set<string> {
    const known = this.#owned.get(owner);
    if (known) return known;
    const paths = new Set<string>();
    this.#owned.set(owner, paths);
    // A file that cannot be removed now goes with the session's folder.
    owner.addEventListener('abort', async () => {
      for (const path of paths) await rm(path).catch(() => {});
    });
    return paths;
  }
}

export function nameRun({ stores: [store], ...run }: Run): NamedRun {
  return { ...run, file: basename(store?.path as string) };
}
