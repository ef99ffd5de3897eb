import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { checkPath } from '../options.js';
import { AtomicFile, statIfExists } from './atomic-file.js';
import {
  borrowFile,
  discardFile,
  type FileHandle,
  type FileName,
  openFile,
  writeAtAsync,
  writeNext,
} from './file.js';

interface Output {
  readonly handle: FileHandle;
  publish?(options: { sync: boolean }): void;
  discard?(): void;
}

/** A file appears whole or not at all. A descriptor, a device and a FIFO are written directly. */
function openOutput(target: FileName): Output {
  if (typeof target === 'number') return { handle: borrowFile(target) };
  const path = checkPath(target);
  if (statIfExists(path)?.isFile() !== false) return new AtomicFile(path);
  const handle = openFile(path, 'w');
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
  const output = openOutput(target);
  try {
    let position = 0;
    for await (const piece of pieces) {
      if (output.publish) await writeAtAsync(output.handle, piece, position);
      else writeNext(output.handle, piece);
      position += piece.length;
    }
    output.publish?.({ sync: false });
  } finally {
    output.discard?.();
  }
}

/** An HTTP response is no instance of Writable. */
export function isWritable(target: unknown): target is Writable {
  return typeof (target as Partial<Writable> | undefined)?.write === 'function' && 'on' in (target as object);
}
