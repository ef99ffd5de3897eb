import { SpillwayError } from '../../base/errors.js';
import { KiB } from '../../base/options.js';
import { destinationOf } from '../../io/destination.js';
import {
  attempt,
  discardFile,
  type FileHandle,
  openFile,
  readNext,
  usingFile,
  writeAt,
} from '../../io/file.js';
import { fileSystem } from '../../io/file-system.js';
import { createSpillFile } from '../../io/spill-file.js';
import { MAGIC } from './saved-file.js';

/** Opens a saved file to be read by position. What comes from a pipe or a device is first copied to a spill file. */
export function openSaved(path: string, tmpDir: string): FileHandle {
  const stats = attempt('open', { name: path }, () => fileSystem.stat(path));
  if (stats.isFile() || stats.isDirectory()) return openFile(path, 'r');
  // Linux cannot open a socket by a path, and Node gives its child processes one as standard input.
  const socket = stats.isSocket() ? destinationOf(path) : undefined;
  if (socket?.kind === 'descriptor') return copyOf(socket.handle, tmpDir);
  return usingFile(openFile(path, 'r'), (stream) => copyOf(stream, tmpDir));
}

function copyOf(stream: FileHandle, tmpDir: string): FileHandle {
  const copy = createSpillFile(tmpDir);
  try {
    const piece = Buffer.allocUnsafeSlow(256 * KiB);
    let length = 0;
    for (let count = readNext(stream, piece); count > 0; count = readNext(stream, piece)) {
      // Checked at once, since a device may never end.
      const expected = MAGIC.subarray(length, length + count);
      if (!expected.equals(piece.subarray(0, expected.length)))
        throw notSaved(stream, 'something that Spillway did not save');
      writeAt(copy, piece.subarray(0, count), length);
      length += count;
    }
    if (length === 0) throw notSaved(stream, 'no bytes');
    return { fd: copy.fd, name: stream.name };
  } catch (error) {
    discardFile(copy);
    throw error;
  }
}

function notSaved({ name }: FileHandle, what: string): SpillwayError {
  const message = `${name} is a pipe or a device, and gave ${what}. Check what writes to it.`;
  return new SpillwayError('SPILLWAY_INPUT', message);
}
