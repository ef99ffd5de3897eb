// The seed of -R, and GNU sort's --random-source.

import { openSync, readSync } from 'node:fs';
import { SpillwayError } from '#core/base';
import { attempt, usingFile } from '#core/io';

/** As many as GNU sort reads. */
const SOURCE_BYTES = 16;
/** The seed travels as a number, which holds this many bytes exactly. */
const SEED_BYTES = 6;

/** The same first bytes of the file at `path` give the same seed. With no file, each call gives another. */
export function randomSeed(path: string | undefined): number {
  if (path === undefined) return Math.floor(Math.random() * 256 ** SEED_BYTES);
  const bytes = attempt('read', { name: path }, () => readStart(path));
  if (bytes.length < SOURCE_BYTES) {
    const message = `${path} has ${bytes.length} bytes, but --random-source needs at least ${SOURCE_BYTES}.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }
  const { createHash } = process.getBuiltinModule('node:crypto');
  return createHash('sha256').update(bytes).digest().readUIntBE(0, SEED_BYTES);
}

/** The file may be a pipe, or a device without an end. */
function readStart(path: string): Buffer {
  const bytes = Buffer.alloc(SOURCE_BYTES);
  return usingFile({ fd: openSync(path, 'r'), name: path }, ({ fd }) => {
    let done = 0;
    for (let count = -1; count !== 0 && done < bytes.length; done += count)
      count = readSync(fd, bytes.subarray(done));
    return bytes.subarray(0, done);
  });
}
