// What a caller may give as output, and how each kind is written.

import { createWriteStream, type Stats, WriteStream } from 'node:fs';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import {
  AtomicFile,
  badOption,
  checkPath,
  type FileHandle,
  KiB,
  SpillwayError,
  statIfExists,
  writeAtAsync,
  writeNext,
} from '#core';
import type { Operation } from '../../pool/operation.js';
import { type Input, streamError } from '../input/inputs.js';
import { hasGzipName } from '../input/unwrap.js';
import { gzipSink } from './filters.js';
import type { Sink } from './sink.js';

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
const OWN_DESCRIPTOR = /^\/(?:dev\/(stdout|stderr)|(?:dev|proc\/self)\/fd\/(\d+))$/;

export function openOutput(
  output: AnyOutput,
  inputs: readonly Input[],
  operation: Operation,
  threads: number,
): Sink {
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
  const sink = openPath(path, inputs, operation);
  return hasGzipName(path) ? gzipSink(sink, threads) : sink;
}

function nameOf(stream: Writable): string {
  const { path, fd } = stream as { path?: unknown; fd?: unknown };
  if (typeof path === 'string') return path;
  return fd === 1 ? 'standard output' : 'the output';
}

function openPath(path: string, inputs: readonly Input[], operation: Operation): Sink {
  const existing = statIfExists(path);
  if (existing?.isDirectory() || /[\\/]$/.test(path)) {
    throw new SpillwayError('SPILLWAY_IO', `Cannot write ${path}: it is a directory. Name a file in it.`);
  }
  const fd = ownDescriptor(path);
  if (fd !== undefined) return streamSink(descriptorStream(fd), path, operation);
  if (existing && !existing.isFile()) return streamSink(createWriteStream(path), path, operation);
  return fileSink(path, inputs, operation);
}

/** Some paths name a descriptor that is open already. Its file is not ours to replace. */
export function ownDescriptor(path: string): number | undefined {
  const [isOwn, stream, number] = OWN_DESCRIPTOR.exec(path) ?? [];
  if (!isOwn) return undefined;
  return stream ? (stream === 'stdout' ? 1 : 2) : Number(number);
}

/** A stream to an open descriptor. For a file, `process.stdout` would pass over a short write in silence. */
export function descriptorStream(fd: number): Writable {
  const own = [undefined, () => process.stdout, () => process.stderr][fd];
  const isFile = statIfExists(fd)?.isFile();
  return own && !isFile ? own() : createWriteStream('', { fd, autoClose: false });
}

function fileSink(path: string, inputs: readonly Input[], operation: Operation): Sink {
  const file = new AtomicFile(path);
  operation.defer(() => file.discard());
  const isSameFile = (stats: Stats | undefined): boolean =>
    stats?.dev === file.replaces?.dev && stats?.ino === file.replaces?.ino;
  // A stream may come from the file that is replaced, for all that is known of it.
  const replacesInput =
    file.replaces !== undefined && inputs.some(({ stats }) => !stats || isSameFile(stats));
  let position = 0;
  return {
    file: file.handle,
    isInPlace: replacesInput && inputs.some(({ stats }) => isSameFile(stats)),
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

function streamSink(stream: Writable, name: string, operation: Operation): Sink {
  const staysOpen = stream === process.stdout || stream === process.stderr;
  // Any other stream may keep a piece after it has called back, as a PassThrough does.
  const letsGo = staysOpen || stream instanceof WriteStream;
  const fail = (error: unknown): void => operation.fail(streamError('write', name, error));
  const closeEarly = (): void =>
    fail(new SpillwayError('SPILLWAY_IO', `Cannot write ${name}: it was closed before the sort had ended`));
  let isFinished = false;
  stream.on('error', fail).on('close', closeEarly);
  if (stream.destroyed || stream.writableEnded) closeEarly();
  operation.defer(() => {
    stream.off('close', closeEarly);
    if (isFinished) stream.off('error', fail);
    else if (!staysOpen) stream.destroy();
  });

  const send = (piece: Uint8Array): Promise<void> =>
    new Promise((sent) => stream.write(piece, (error) => (error ? fail(error) : sent())));
  return {
    async write(bytes) {
      if (letsGo && bytes.length > 0) return operation.until(send(bytes));
      for (let start = 0; start < bytes.length; start += PIECE) {
        await operation.until(
          send(Buffer.copyBytesFrom(bytes, start, Math.min(PIECE, bytes.length - start))),
        );
      }
    },
    async finish() {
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
