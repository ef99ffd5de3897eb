import { SpillwayError } from '../base/errors.js';
import { destinationOf } from '../io/destination.js';
import { attempt, type FileHandle, statFile } from '../io/file.js';
import { misreportsSize } from '../io/file-size.js';
import { fileSystem } from '../io/file-system.js';
import type { HeldFiles } from '../io/shared-file.js';
import { refuseCompressedFile } from './compressed.js';

/** Opens or creates the file of a FileArray, which has to be a regular one of a known size, and adds it to `held`. */
export function openArrayFile(
  name: string,
  flags: 'r' | 'r+' | 'wx+',
  held: HeldFiles,
): { file: FileHandle; size: number } {
  const path = flags === 'wx+' ? pathToCreate(name) : pathToOpen(name);
  const file = held.open({ name, fd: attempt('open', { name }, () => fileSystem.open(path, flags)) });
  const { size } = statFile(file);
  refuseCompressedFile(file);
  if (!misreportsSize(file, size)) return { file, size };
  const message = `${name} does not hold the ${size} bytes that it gives as its size. Read it with loadArray or iterateArray.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}

/** An exclusive open does not follow a link to a file that is yet to be made. */
function pathToCreate(name: string): string {
  const destination = destinationOf(name);
  return destination.kind === 'file' ? destination.path : name;
}

/** Looks before it opens, since opening a FIFO waits for a writer. */
function pathToOpen(name: string): string {
  if (attempt('open', { name }, () => fileSystem.stat(name)).isFile()) return name;
  throw new SpillwayError('SPILLWAY_INPUT', `${name} is not a file. Read a pipe with iterateArray.`);
}
