// Decompresses and decodes an input, and removes its byte-order mark.

import { SpillwayError } from '#core/base';
import { compressionOf, type FileCompression, innerName } from '../bytes/compression.js';
import { detectEncoding, type Encoding, isUtf8, toUtf8, UTF8, unmarkedUtf16 } from '../bytes/encoding.js';
import { gunzip } from '../compressed/gzip.js';
import { unzstd } from '../compressed/zstd.js';
import type { ByteCursor } from './cursor.js';
import { type BinarySigns, refuseForeign } from './foreign.js';

/** The patterns match the first bytes of an input, in hexadecimal. */
const COMPRESSIONS = {
  gzip: { decompress: gunzip, magic: /^1f8b/, cut: /^(1f)?$/, damaged: /^(1f..08|..8b08|00000000)/ },
  zstd: {
    decompress: unzstd,
    // A file may start with a skippable frame, as those of pzstd do.
    magic: /^(28b52ffd|5.2a4d18)/,
    cut: /^(28(b5(2f)?)?)?$/,
    damaged: /^(..b52ffd|28..2ffd|28b5..fd|28b52f|..2a4d18|5...4d18|5.2a..18|5.2a4d..0400|00000000)/,
  },
} satisfies Record<FileCompression, unknown>;
/** A server may compress a file again. There is a limit because a compressed file can contain itself. */
const MOST_LAYERS = 4;
/** Enough for any mark or magic number. */
export const PEEK = 16;

interface Wrapping {
  readonly name: string;
  readonly isText: boolean;
  readonly isBytewise: boolean;
  readonly encoding: string | undefined;
  readonly binaries: readonly BinarySigns[];
}

/** Whether these first bytes of a stream are enough. Text may pause after its first line, however short. */
export function tellsKind(head: Buffer): boolean {
  return head.length >= PEEK || head.includes('\n');
}

/** Whether threads can read a file that starts with these bytes as it is. */
export function isPlain(head: Buffer, encoding: string | undefined): boolean {
  return !compressionByMagic(head) && isUtf8(head, encoding);
}

/** `restream` makes a source of converted bytes. */
export async function unwrap(
  source: ByteCursor,
  { name, isText, isBytewise, encoding: given, binaries }: Wrapping,
  restream: (pieces: AsyncIterable<Uint8Array>) => ByteCursor,
): Promise<{ source: ByteCursor; encoding: Encoding }> {
  let plain = source;
  for (let layers = 0, layerName = name; ; layers++, layerName = innerName(layerName)) {
    const compression = detectCompression(await plain.peek(PEEK), layerName, isText);
    if (!compression) break;
    if (layers === MOST_LAYERS) {
      const message = `${name} is compressed more than ${MOST_LAYERS} times over. Unpack it first.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    const { decompress } = COMPRESSIONS[compression];
    plain = restream(decompress(plain.pieces(), layers === 0 ? name : `The file inside ${name}`));
  }
  if (!isText) return { source: plain, encoding: { name: UTF8, markLength: 0 } };

  const head = await plain.peek(PEEK);
  refuseForeign(head, name, binaries);
  const encoding = detectEncoding(head, given ?? (isBytewise ? undefined : unmarkedUtf16(head)), name);
  plain.skip(encoding.markLength);
  return {
    source: encoding.name === UTF8 ? plain : restream(toUtf8(plain.pieces(), encoding, name)),
    encoding,
  };
}

function compressionByMagic(head: Buffer): FileCompression | undefined {
  const hex = head.toString('hex');
  return (['gzip', 'zstd'] as const).find((compression) => COMPRESSIONS[compression].magic.test(hex));
}

/**
 * How an input is meant to be compressed, even if its magic number is cut short, has a wrong byte or has been zeroed.
 * The name alone is not enough: browsers unpack a file and keep its name.
 */
function detectCompression(head: Buffer, name: string, isText: boolean): FileCompression | undefined {
  const named = compressionOf(name);
  // Raw numbers may start with any bytes, so for them the name has to tell of compression too.
  if (!named) return isText ? compressionByMagic(head) : undefined;
  const { cut, damaged } = COMPRESSIONS[named];
  const hex = head.toString('hex');
  return compressionByMagic(head) ?? (cut.test(hex) || (isText && damaged.test(hex)) ? named : undefined);
}
