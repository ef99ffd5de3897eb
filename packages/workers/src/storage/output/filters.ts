// Sinks that change the bytes on their way to another.

import { StringDecoder } from 'node:string_decoder';
import { asBuffer, MiB, NO_BYTES } from '#core/base';
import type { Operation } from '../../runtime/operation.js';
import { loadPQueue } from '../../runtime/p-queue.js';
import { checkCanCompress, compressPieceAsync, type FileCompression } from '../bytes/compression.js';
import { iconv } from '../bytes/encoding.js';
import type { OutputWriter } from '../bytes/writer.js';

const PIECE = MiB;

function* piecesOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += PIECE) yield bytes.subarray(start, start + PIECE);
}

/** Compresses `threads` pieces at once, each to a gzip member or a zstd frame of its own. */
export function compressingSink(
  sink: OutputWriter,
  compression: FileCompression,
  operation: Operation,
  threads: number,
): OutputWriter {
  checkCanCompress(compression);
  const atWork = operation.watch(loadPQueue().then((PQueue) => new PQueue({ concurrency: threads })));
  let written: Promise<void> | undefined;
  const send = async (piece: Uint8Array): Promise<void> => {
    const [queue, earlier] = [await atWork, written];
    const work = async (): Promise<void> => {
      const [member] = await Promise.all([compressPieceAsync(piece, compression), earlier]);
      operation.signal.throwIfAborted();
      await sink.write(member);
    };
    written = operation.watch(queue.add(work));
    await queue.onEmpty();
    operation.signal.throwIfAborted();
  };
  return {
    async write(bytes) {
      for (const piece of piecesOf(bytes)) await send(Buffer.copyBytesFrom(piece));
    },
    async finish() {
      if (!written) await send(NO_BYTES);
      await written;
      await sink.finish();
    },
  };
}

/** Turns UTF-8 back into the encoding that the input had. */
export function encodingSink(sink: OutputWriter, encoding: string): OutputWriter {
  const decoder = new StringDecoder();
  const encoder = iconv().getEncoder(encoding, { addBOM: false });
  return {
    async write(bytes) {
      for (const piece of piecesOf(bytes)) await sink.write(encoder.write(decoder.write(asBuffer(piece))));
    },
    async finish() {
      await sink.write(encoder.end() ?? NO_BYTES);
      await sink.finish();
    },
  };
}

/** Counts the bytes that pass, and those that threads write. */
export function countingSink(sink: OutputWriter, onWrite: (length: number) => void): OutputWriter {
  return {
    ...sink,
    skip(length) {
      sink.skip?.(length);
      onWrite(length);
    },
    async write(bytes) {
      await sink.write(bytes);
      onWrite(bytes.length);
    },
  };
}
