// Takes off what lies around the records of an input: gzip, a byte-order mark, an encoding.

import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, KiB, messageOf, SpillwayError } from '#core';
import { detectEncoding, type Encoding, isUtf8, toUtf8, UTF8, unmarkedUtf16 } from '../encoding.js';
import { refuseForeign } from './foreign.js';
import type { Source } from './source.js';

const GZIP_MAGIC = Buffer.from([0x1f, 0x8b, 0x08]);
/** Enough for any mark or magic number. */
export const PEEK = 16;

export interface Wrapping {
  readonly name: string;
  readonly isText: boolean;
  readonly isBytewise: boolean;
  readonly encoding: string | undefined;
}

export function hasGzipName(name: string): boolean {
  return /\.gz$/i.test(name);
}

/** Whether threads can read a file that starts with these bytes as it is. */
export function isPlain(head: Buffer, encoding: string | undefined): boolean {
  return !head.subarray(0, GZIP_MAGIC.length).equals(GZIP_MAGIC) && isUtf8(head, encoding);
}

/** `restream` makes a source of converted bytes. */
export async function unwrap(
  source: Source,
  { name, isText, isBytewise, encoding: given }: Wrapping,
  restream: (pieces: AsyncIterable<Uint8Array>) => Source,
): Promise<{ source: Source; encoding: Encoding }> {
  // Raw numbers may start with any bytes, so for them the name has to say gzip too.
  const isGzip = (isText || hasGzipName(name)) && (await source.peek(GZIP_MAGIC.length)).equals(GZIP_MAGIC);
  const plain = isGzip ? restream(gunzip(source.pieces(), name)) : source;
  if (!isText) return { source: plain, encoding: { name: UTF8, markLength: 0 } };

  const head = await plain.peek(PEEK);
  refuseForeign(head, name);
  const encoding = detectEncoding(head, given ?? (isBytewise ? undefined : unmarkedUtf16(head)), name);
  plain.skip(encoding.markLength);
  return {
    source: encoding.name === UTF8 ? plain : restream(toUtf8(plain.pieces(), encoding, name)),
    encoding,
  };
}

async function* gunzip(pieces: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  try {
    yield* pipeline(copies(pieces), createGunzip({ chunkSize: 256 * KiB }), () => {});
  } catch (cause) {
    if (!String(codeOf(cause)).startsWith('Z_')) throw cause;
    const message = `${name} is not a whole gzip file: ${messageOf(cause)}. It may be cut short or damaged; fetch it again.`;
    throw new SpillwayError('SPILLWAY_INPUT', message, { cause });
  }
}

/** zlib holds on to a piece after the next has been asked for. */
async function* copies(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Buffer> {
  for await (const piece of pieces) yield Buffer.from(piece);
}
