// Writes an output to a Node stream.

import { createWriteStream, WriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { KiB, SpillwayError } from '#core/base';
import { fileError, statIfExists } from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import type { OutputWriter } from './writer.js';

/** What a stream is given at a time. */
const PIECE = 256 * KiB;

/** A failure leaves the caller's stream alone if it has had no byte, so that a server can still answer with an error. */
export function streamWriter(
  stream: Writable,
  name: string,
  operation: Operation,
  { isOurs = false } = {},
): OutputWriter {
  const staysOpen = stream === process.stdout || stream === process.stderr;
  // Any other stream may keep a piece after it has called back, as a PassThrough does.
  const letsGo = staysOpen || stream instanceof WriteStream;
  const fail = (error: unknown): void => operation.fail(streamError('write', name, error));
  const closeEarly = (): void =>
    fail(new SpillwayError('SPILLWAY_IO', `Cannot write ${name}: it was closed before the output had ended`));
  let [hasBegun, isFinished] = [false, false];
  stream.on('error', fail).on('close', closeEarly);
  if (stream.destroyed || stream.writableEnded) closeEarly();
  operation.defer(() => {
    stream.off('close', closeEarly);
    if (isFinished) stream.off('error', fail);
    else if (!staysOpen && (hasBegun || isOurs)) stream.destroy();
  });

  const send = (piece: Uint8Array): Promise<void> =>
    new Promise((sent) => stream.write(piece, (error) => (error ? fail(error) : sent())));
  return {
    async write(bytes) {
      hasBegun ||= bytes.length > 0;
      if (letsGo && bytes.length > 0) return operation.until(send(bytes));
      for (let start = 0; start < bytes.length; start += PIECE) {
        await operation.until(
          send(Buffer.copyBytesFrom(bytes, start, Math.min(PIECE, bytes.length - start))),
        );
      }
    },
    async finish() {
      hasBegun = true;
      stream.off('close', closeEarly);
      if (!staysOpen) await operation.until(ended(stream)).catch(fail);
      operation.signal.throwIfAborted();
      isFinished = true;
    },
  };
}

/** A stream on a borrowed descriptor finishes without closing. */
function ended(stream: Writable): Promise<void> {
  const result = finished(stream, { readable: false });
  stream.end();
  return result;
}

/** A stream to an open descriptor. For a file, `process.stdout` would pass over a short write in silence. */
export function descriptorStream(fd: number): Writable {
  const own = [undefined, () => process.stdout, () => process.stderr][fd];
  const isFile = statIfExists(fd)?.isFile();
  return own && !isFile ? own() : createWriteStream('', { fd, autoClose: false });
}

/** A system error gets a code of ours. An error of the caller's own stream stays as it is. */
export function streamError(action: string, name: string, error: unknown): unknown {
  return error instanceof Error && 'syscall' in error ? fileError(action, { name }, error) : error;
}
