// Opens a path, a descriptor or a stream for output. A regular file is replaced atomically.

import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { checkPath } from '../base/options.js';
import { AtomicFile } from './atomic-file.js';
import { type Destination, destinationOf } from './destination.js';
import {
  borrowFile,
  discardFile,
  type FileHandle,
  type FileName,
  fileError,
  openFile,
  writeNext,
  writeNextAsync,
} from './file.js';
import { fileSystem } from './file-system.js';

export interface OutputFile {
  readonly handle: FileHandle;
  /** Set for a file that appears whole or not at all. Any other output has to be written in sequence. */
  publish?(options: { sync: boolean }): void;
  discard?(): void;
}

export function openOutput(target: FileName): OutputFile {
  if (typeof target === 'number') return { handle: borrowFile(target) };
  const path = checkPath(target);
  return openDestination(path, destinationOf(path));
}

async function openOutputAsync(target: FileName): Promise<OutputFile> {
  if (typeof target === 'number') return openOutput(target);
  const name = checkPath(target);
  const destination = destinationOf(name);
  if (destination.kind !== 'special') return openDestination(name, destination);
  try {
    return owning({ fd: await fileSystem.openAsync(name, destination.flags), name });
  } catch (error) {
    throw fileError('open', { name }, error);
  }
}

function openDestination(path: string, destination: Destination): OutputFile {
  if (destination.kind === 'file') return new AtomicFile(path, destination);
  if (destination.kind === 'descriptor') return { handle: destination.handle };
  return owning(openFile(path, destination.flags));
}

function owning(handle: FileHandle): OutputFile {
  return { handle, discard: () => discardFile(handle) };
}

export function writePieces(target: FileName, pieces: Iterable<Uint8Array>): void {
  const output = openOutput(target);
  try {
    for (const piece of pieces) writeNext(output.handle, piece);
    output.publish?.({ sync: false });
  } finally {
    output.discard?.();
  }
}

/** A stream is ended. It may keep the pieces, so each has to be a new one. */
export async function writePiecesAsync(
  target: FileName | Writable,
  pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
): Promise<void> {
  if (isWritable(target)) return pipeline(pieces, target);
  const output = await openOutputAsync(target);
  try {
    for await (const piece of pieces) await writeNextAsync(output.handle, piece);
    output.publish?.({ sync: false });
  } finally {
    output.discard?.();
  }
}

/** An HTTP response is no instance of Writable. */
export function isWritable(target: unknown): target is Writable {
  return typeof (target as Partial<Writable> | undefined)?.write === 'function' && 'on' in (target as object);
}
