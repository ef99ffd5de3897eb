import { asBuffer } from '../base/bytes.js';
import { SpillwayError } from '../base/errors.js';
import { type FileHandle, readAt } from '../io/file.js';

const COMPRESSED_NAME = /\.(gz|zstd?)$/i;
/** The first bytes of gzip, of zstd and of a frame that zstd skips, in hexadecimal. */
const MAGIC = /^(1f8b|28b52ffd|5.2a4d18)/;
const MAGIC_LENGTH = 4;

/** Raw numbers may start with any bytes and have any name. A file counts as compressed if both say that it is. */
export function refuseCompressed(name: string, head: Uint8Array): void {
  if (!COMPRESSED_NAME.test(name) || !MAGIC.test(asBuffer(head).toString('hex', 0, MAGIC_LENGTH))) return;
  const message = `${name} is compressed, and its bytes are not the numbers. Unpack it, or give loadArray or iterateArray a stream that does, such as zlib.createGunzip().`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}

/** For a file that can be read by position. */
export function refuseCompressedFile(file: FileHandle): void {
  if (!COMPRESSED_NAME.test(file.name)) return;
  const head = Buffer.alloc(MAGIC_LENGTH);
  refuseCompressed(file.name, head.subarray(0, readAt(file, head, 0)));
}
