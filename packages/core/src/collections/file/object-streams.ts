// A saved object on its way through a stream. It has the same bytes as in a file.

import { MiB } from '../../base/options.js';
import type { ByteStream } from '../../base/source.js';
import { checkStreamPiece } from '../../bytes/stream-piece.js';
import { MAX_VALUE_SIZE } from '../../codec/codec.js';
import { discardFile, type FileHandle, writeAtAsync } from '../../io/file.js';
import { createSpillFile } from '../../io/spill-file.js';
import { type IndexPlace, MAGIC, SavedWriter } from './saved-file.js';

const LARGEST_FILE = MAX_VALUE_SIZE + MiB;

/** The bytes that `saveFile` would write, in order. */
export function savedPieces(write: (writer: SavedWriter) => IndexPlace): Buffer[] {
  const pieces: Buffer[] = [];
  // The header is written last.
  const writer = new SavedWriter((bytes, position) =>
    pieces[position === 0 ? 'unshift' : 'push'](Buffer.from(bytes)),
  );
  writer.commit('object', write(writer));
  return pieces;
}

/**
 * Copies a stream to a spill file, to be read by position. A stream may never end, so this stops once the bytes cannot
 * be a saved object, and leaves it to the reader of the header to say why.
 */
export async function copyOfStream(stream: ByteStream, tmpDir: string): Promise<FileHandle> {
  const copy = createSpillFile(tmpDir);
  try {
    let length = 0;
    for await (const piece of stream) {
      await writeAtAsync(copy, checkStreamPiece(piece), length);
      const expected = MAGIC.subarray(length, length + piece.length);
      length += piece.length;
      if (!expected.equals(piece.subarray(0, expected.length)) || length > LARGEST_FILE) break;
    }
    return { fd: copy.fd, name: 'The stream' };
  } catch (error) {
    discardFile(copy);
    throw error;
  }
}
