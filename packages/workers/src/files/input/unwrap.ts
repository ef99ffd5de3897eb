// Takes off what lies around the records of an input: gzip, a byte-order mark, an encoding.

import { SpillwayError } from '#core/base';
import { detectEncoding, type Encoding, isUtf8, toUtf8, UTF8, unmarkedUtf16 } from '../encoding.js';
import { refuseForeign } from './foreign.js';
import { gunzip } from './gzip.js';
import type { Source } from './source.js';

const GZIP_SUFFIX = /\.gz$/i;
// These match the first bytes of an input, in hexadecimal.
const GZIP = /^1f8b/;
const GZIP_CUT_IN_MAGIC = /^(1f)?$/;
/** One byte of the magic number is wrong, or the start has been zeroed. */
const GZIP_DAMAGED_IN_MAGIC = /^(1f..08|..8b08|00000000)/;
/** A server may compress a gzip file again. There is a limit because a gzip file can contain itself. */
const MOST_GZIP_LAYERS = 4;
/** Enough for any mark or magic number. */
export const PEEK = 16;

export interface Wrapping {
  readonly name: string;
  readonly isText: boolean;
  readonly isBytewise: boolean;
  readonly encoding: string | undefined;
}

export function hasGzipName(name: string): boolean {
  return GZIP_SUFFIX.test(name);
}

/** Whether threads can read a file that starts with these bytes as it is. */
export function isPlain(head: Buffer, encoding: string | undefined): boolean {
  return !GZIP.test(head.toString('hex')) && isUtf8(head, encoding);
}

/** `restream` makes a source of converted bytes. */
export async function unwrap(
  source: Source,
  { name, isText, isBytewise, encoding: given }: Wrapping,
  restream: (pieces: AsyncIterable<Uint8Array>) => Source,
): Promise<{ source: Source; encoding: Encoding }> {
  let plain = source;
  let innerName = name;
  for (let layers = 0; isGzip(await plain.peek(PEEK), innerName, isText); layers++) {
    if (layers === MOST_GZIP_LAYERS) {
      const message = `${name} is gzipped more than ${MOST_GZIP_LAYERS} times over. Unpack it, and sort what it holds.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    plain = restream(gunzip(plain.pieces(), layers === 0 ? name : `The file inside ${name}`));
    innerName = innerName.replace(GZIP_SUFFIX, '');
  }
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

/** Whether an input is meant to be gzip, whole or not. The name alone is not enough: browsers unpack and keep it. */
function isGzip(head: Buffer, name: string, isText: boolean): boolean {
  const hex = head.toString('hex');
  // Raw numbers may start with any bytes, so for them the name has to say gzip too.
  if (!hasGzipName(name)) return isText && GZIP.test(hex);
  return GZIP.test(hex) || GZIP_CUT_IN_MAGIC.test(hex) || (isText && GZIP_DAMAGED_IN_MAGIC.test(hex));
}
