// What a caller may give as input, and how each kind is opened.

import { createReadStream, ReadStream, type Stats } from 'node:fs';
import { Readable } from 'node:stream';
import { badOption, checkPath, freeBytes, SpillwayError, show } from '#core/base';
import {
  attempt,
  checkVersion,
  discardFile,
  type FileVersion,
  fileError,
  fileSystem,
  type InputFile,
  misreportsSize,
  openFile,
  readAt,
  versionOf,
} from '#core/io';
import type { Operation } from '../../runtime/operation.js';
import type { ResourcePool } from '../../runtime/resource-pool.js';
import { DirectInput, type Inflow, inflowOf } from '../bytes/inflow.js';
import type { ByteCursor } from './cursor.js';
import { FileSource } from './file-cursor.js';
import { isPipe, readPipe } from './named-pipe.js';
import { StreamSource } from './stream-cursor.js';
import { isPlain, PEEK } from './unwrap.js';

/** A path, or a stream of bytes or text. */
export type FileInput = string | URL | AsyncIterable<Uint8Array | string>;

export type AnyInput = FileInput | DirectInput;

export interface Input {
  /** What messages call it. Its extension may tell the format. */
  readonly name: string;
  /** Set for a regular file, which can be read by position and more than once. */
  readonly stats: Stats | undefined;
  /** What a regular file was like at the first look. Every read of it is checked against that. */
  readonly version?: FileVersion;
  /** Set if threads read it as it is, so that its size is that of its records. */
  readonly size: number | undefined;
  readonly stream: AsyncIterable<unknown> | DirectInput | undefined;
  /** Its first bytes, if they have been seen. */
  readonly head?: Buffer;
  /** Set for a stream whose rows are wanted as they arrive. */
  readonly isLive?: boolean;
}

interface OpenInput {
  readonly source: ByteCursor;
  /** May be called more than once. */
  close(): void;
}

/** Looks at every input before any is read, so that a wrong path fails at once. */
export function examineInputs(
  given: AnyInput | readonly AnyInput[],
  encoding: string | undefined,
  operation: Operation,
): Input[] {
  const all: readonly AnyInput[] = Array.isArray(given) ? given : [given];
  for (const stream of all.filter((each) => each instanceof Readable)) {
    if (stream.readableEnded && stream.readableDidRead) {
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        'The input stream has been read to its end already. Open it again.',
      );
    }
    // An error waits in the stream until it is read, and must not be taken for an unhandled one meanwhile.
    stream.on('error', () => {});
    operation.defer(() => stream.readableEnded || abandon(stream));
  }
  if (all.length === 0) throw badOption('The input', 'at least one path or stream', given);
  return all.map((input, index) => {
    if (typeof input === 'string' || input instanceof URL) return examinePath(checkPath(input), encoding);
    if (input instanceof DirectInput)
      return { name: input.name, stats: undefined, size: undefined, stream: input };
    if (typeof input?.[Symbol.asyncIterator] !== 'function')
      throw badOption('The input', 'a path or a Readable', input);
    return {
      name: nameOf(input) ?? (all.length > 1 ? `input ${index + 1}` : 'the input'),
      stats: undefined,
      size: undefined,
      stream: input,
    };
  });
}

/** Destroys a stream. A server's request is taken off its socket first, as `pipeline` does, so that it can be answered. */
function abandon(stream: Readable): void {
  const isRequest = 'httpVersion' in stream && typeof (stream as { method?: unknown }).method === 'string';
  if (isRequest && Object.hasOwn(stream, 'socket')) Object.assign(stream, { socket: null });
  stream.destroy();
}

function nameOf(stream: object): string | undefined {
  const { path, fd } = stream as { path?: unknown; fd?: unknown };
  if (typeof path === 'string') return path;
  return fd === 0 ? 'standard input' : undefined;
}

function examinePath(name: string, encoding: string | undefined): Input {
  const stats = attempt('open', { name }, () => fileSystem.stat(name));
  if (stats.isDirectory())
    throw new SpillwayError('SPILLWAY_IO', `Cannot read ${name}: it is a directory. Name the files in it.`);
  const asStream = { name, stats: undefined, size: undefined, stream: undefined };
  // A size of zero needs no look at the content, which a read of some files under /proc would use up.
  if (!stats.isFile() || stats.size === 0) return asStream;
  const file = openFile(name, 'r');
  try {
    if (misreportsSize(file, stats.size)) return asStream;
    const version = versionOf(file, stats);
    const room = Buffer.alloc(PEEK);
    const head = room.subarray(0, readAt(file, room, 0));
    const size = isPlain(head, encoding) ? stats.size : undefined;
    return { name, stats, version, size, stream: undefined, head };
  } finally {
    discardFile(file);
  }
}

/** The bytes that all inputs hold, if that is known. */
export function sizeOf(inputs: readonly Input[]): number | undefined {
  const total = inputs.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  return Number.isNaN(total) ? undefined : total;
}

export function openInputFile({ name, version }: Pick<Input, 'name' | 'version'>): InputFile {
  return { ...openFile(name, 'r'), version };
}

/** Throws if a file is no longer what it was at the first look. */
export function checkUnchanged(input: Input): void {
  if (!input.version) return;
  const file = openInputFile(input);
  try {
    checkVersion(file);
  } finally {
    discardFile(file);
  }
}

export function openInput(input: Input, operation: Operation, slots: ResourcePool<Uint8Array>): OpenInput {
  const { stats } = input;
  if (stats) {
    const file = openInputFile(input);
    let isOpen = true;
    const close = (): void => {
      if (isOpen) discardFile(file);
      isOpen = false;
    };
    return { source: new FileSource(file, stats.size, operation), close };
  }
  const { inflow, close } = inflowFrom(input, operation);
  return { source: new StreamSource(inflow, operation, slots, input.isLive), close };
}

/** For an input that is no regular file. */
export function inflowFrom(
  { name, stream, isLive }: Input,
  operation: Operation,
): { inflow: Inflow; close(): void } {
  const own = stream ? undefined : isLive && isPipe(name) ? readPipe(name) : createReadStream(name);
  // The command loads datasets in a bundle of their own, where `instanceof` would not know its inputs.
  const inflow: Inflow =
    stream && 'fill' in stream
      ? {
          fill: (target, onPause) =>
            stream.fill(target, onPause).catch((error) => Promise.reject(streamError('read', name, error))),
        }
      : inflowOf(bytesOf(stream ?? (own as Readable), name), operation.signal);
  return { inflow, close: () => own?.destroy() };
}

async function* bytesOf(stream: AsyncIterable<unknown>, name: string): AsyncGenerator<Uint8Array> {
  const encoding = (stream instanceof Readable && stream.readableEncoding) || 'utf8';
  // Node's file stream makes a new buffer for each piece, and 32 MiB of those would wait for the collector.
  const hasFreshPieces = isFileStream(stream) && stream.readableLength === 0;
  try {
    for await (const piece of stream) {
      if (piece instanceof Uint8Array) {
        const isOurs = hasFreshPieces && stream.listenerCount('data') === 0;
        yield piece;
        if (isOurs && piece.length === piece.buffer.byteLength) freeBytes(piece);
      } else if (typeof piece === 'string') yield Buffer.from(piece, encoding);
      else
        throw new SpillwayError(
          'SPILLWAY_INPUT',
          `${name} gave ${show(piece)}, not bytes or text. For values, use sort() or dataset({ values }).`,
        );
    }
  } catch (error) {
    throw streamError('read', name, error);
  }
}

/** A subclass may push buffers that it keeps. */
function isFileStream(stream: object): stream is ReadStream {
  return stream.constructor === ReadStream;
}

/** A system error gets a code of ours. An error of the caller's own stream stays as it is. */
export function streamError(action: string, name: string, error: unknown): unknown {
  return error instanceof Error && 'syscall' in error ? fileError(action, { name }, error) : error;
}
