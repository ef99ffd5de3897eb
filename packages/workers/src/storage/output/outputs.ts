// What a caller may give as output, and how each kind is written.

import { createWriteStream, WriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { badOption, checkPath, KiB, SpillwayError } from '#core/base';
import {
  AtomicFile,
  destinationOf,
  type FileHandle,
  isSameFile,
  statIfExists,
  writeAtAsync,
  writeNext,
} from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import { checkCanCompress, compressionOf } from '../bytes/compression.js';
import { type Input, streamError } from '../input/inputs.js';
import { compressingSink } from './filters.js';
import type { OutputWriter } from '../bytes/writer.js';

/** A path, or a stream that takes bytes. */
export type FileOutput = string | URL | Writable;

/** An open descriptor, for the command. A write to it blocks its thread for as long as the reader likes. */
export class DirectOutput {
  readonly file: FileHandle;

  constructor(file: FileHandle) {
    this.file = file;
  }
}

export type AnyOutput = FileOutput | DirectOutput;

/** What a stream is given at a time. */
const PIECE = 256 * KiB;

/** A path's extension may ask for compression. `isCompressed` says that the bytes will come compressed already. */
export function openOutput(
  output: AnyOutput,
  inputs: readonly Input[],
  operation: Operation,
  threads: number,
  { isCompressed = false }: { readonly isCompressed?: boolean } = {},
): OutputWriter {
  if (output instanceof DirectOutput)
    return {
      sequence: output.file,
      write: async (bytes) => writeNext(output.file, bytes),
      finish: async () => {},
    };
  if (typeof output !== 'string' && !(output instanceof URL)) {
    if (typeof output?.write !== 'function' || typeof output.on !== 'function') {
      throw badOption('The output', 'a path or a Writable', output);
    }
    return streamSink(output, nameOf(output), operation);
  }
  const path = checkPath(output);
  const compression = compressionOf(path);
  if (compression) checkCanCompress(compression, path);
  const sink = openPath(path, inputs, operation);
  return compression && !isCompressed ? compressingSink(sink, compression, threads) : sink;
}

/** What messages call an output. Its extension may tell the format. */
export function outputName(output: AnyOutput): string {
  if (output instanceof DirectOutput) return output.file.name;
  return typeof output === 'string' || output instanceof URL ? checkPath(output) : nameOf(output);
}

export function isTerminal(output: AnyOutput): boolean {
  if (output instanceof DirectOutput) return process.getBuiltinModule('node:tty').isatty(output.file.fd);
  return Boolean((output as { isTTY?: boolean }).isTTY);
}

function nameOf(stream: Writable): string {
  const { path, fd } = stream as { path?: unknown; fd?: unknown };
  if (typeof path === 'string') return path;
  return fd === 1 ? 'standard output' : 'the output';
}

function openPath(path: string, inputs: readonly Input[], operation: Operation): OutputWriter {
  const destination = destinationOf(path);
  if (destination.kind === 'file') return fileSink(new AtomicFile(path, destination), inputs, operation);
  const stream =
    destination.kind === 'descriptor'
      ? descriptorStream(destination.handle.fd)
      : createWriteStream(path, { flags: destination.flags });
  return streamSink(stream, path, operation, { isOurs: true });
}

/** The open descriptor that a path names, if records can go to it as they are. */
export function ownDescriptor(path: string): number | undefined {
  const destination = destinationOf(checkPath(path));
  return destination.kind === 'descriptor' && !compressionOf(path) ? destination.handle.fd : undefined;
}

/** A stream to an open descriptor. For a file, `process.stdout` would pass over a short write in silence. */
export function descriptorStream(fd: number): Writable {
  const own = [undefined, () => process.stdout, () => process.stderr][fd];
  const isFile = statIfExists(fd)?.isFile();
  return own && !isFile ? own() : createWriteStream('', { fd, autoClose: false });
}

function fileSink(file: AtomicFile, inputs: readonly Input[], operation: Operation): OutputWriter {
  operation.defer(() => file.discard());
  const isInPlace = inputs.some(({ stats }) => isSameFile(stats, file.replaces));
  // A stream may come from the file that is replaced, for all that is known of it.
  const replacesInput = isInPlace || (file.replaces !== undefined && inputs.some(({ stats }) => !stats));
  let position = 0;
  return {
    file: file.handle,
    isInPlace,
    skip(length) {
      position += length;
    },
    async write(bytes) {
      await writeAtAsync(file.handle, bytes, position);
      position += bytes.length;
    },
    async finish() {
      operation.signal.throwIfAborted();
      file.publish({ sync: replacesInput });
    },
  };
}

/** A failure leaves the caller's stream alone if it has had no byte, so that a server can still answer with an error. */
function streamSink(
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
