// The kernel reads UTF-8. Text in another encoding is converted on its way in, and back on its way out.

import { badOption, loadDependency, NO_BYTES, SpillwayError } from '#core/base';

type Iconv = typeof import('iconv-lite');

export const UTF8 = 'utf8';
/** The UTF-32 mark starts like the UTF-16 one, so it comes first. */
const MARKS = [
  { name: UTF8, bytes: [0xef, 0xbb, 0xbf] },
  { name: 'utf32le', bytes: [0xff, 0xfe, 0, 0] },
  { name: 'utf32be', bytes: [0, 0, 0xfe, 0xff] },
  { name: 'utf16le', bytes: [0xff, 0xfe] },
  { name: 'utf16be', bytes: [0xfe, 0xff] },
];

export interface Encoding {
  readonly name: string;
  /** The length of the byte-order mark in the input, which is zero if it has none. */
  readonly markLength: number;
}

/** @internal Left out of the declarations, so that users need no types of the library. */
export function iconv(): Iconv {
  return loadDependency('iconv-lite', 'for text that is not UTF-8');
}

/** Returns the encoding's name in lower case and without punctuation. */
export function checkEncoding(encoding: string): string {
  const name = String(encoding)
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .replace('ucs2', 'utf16');
  if (name === UTF8 || iconv().encodingExists(name)) return name;
  throw badOption('encoding', "the name of an encoding, such as 'utf-16le' or 'windows-1252'", encoding);
}

function markOf(head: Buffer): (typeof MARKS)[number] | undefined {
  return MARKS.find(({ bytes }) => bytes.every((byte, index) => head[index] === byte));
}

export function isUtf8(head: Buffer, given: string | undefined): boolean {
  return (given ?? markOf(head)?.name ?? unmarkedUtf16(head) ?? UTF8) === UTF8;
}

/** In UTF-16, each ASCII character has a zero byte, and always on the same side. */
export function unmarkedUtf16(head: Buffer): string | undefined {
  if (head.length < 4 || markOf(head)) return undefined;
  const zerosAt = (side: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (even + odd < head.length / 4 || Math.min(even, odd) > 0) return undefined;
  return odd > 0 ? 'utf16le' : 'utf16be';
}

export function detectEncoding(head: Buffer, given: string | undefined, file: string): Encoding {
  const mark = markOf(head);
  if (!mark)
    return { name: given === 'utf16' || given === 'utf32' ? `${given}le` : (given ?? UTF8), markLength: 0 };
  if (given === undefined || mark.name.startsWith(given))
    return { name: mark.name, markLength: mark.bytes.length };
  const message = `${file} starts with the byte-order mark of ${mark.name}, not ${given}. Leave out encoding (--encoding).`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}

/** Converts text to UTF-8, and refuses any that would not convert back to the same bytes. */
export async function* toUtf8(
  pieces: AsyncIterable<Uint8Array>,
  encoding: Encoding,
  file: string,
): AsyncGenerator<Buffer> {
  const decoder = iconv().getDecoder(encoding.name, { stripBOM: false });
  const encoder = iconv().getEncoder(encoding.name, { addBOM: false });
  let unconfirmed = Buffer.from(NO_BYTES);
  let position = encoding.markLength;
  let heldBack = '';

  const confirm = (bytes: Buffer, isAll: boolean): void => {
    if (!bytes.equals(isAll ? unconfirmed : unconfirmed.subarray(0, bytes.length))) {
      const at =
        position +
        Math.max(
          0,
          unconfirmed.findIndex((byte, index) => byte !== bytes[index]),
        );
      const message = `${file}, byte ${at + 1}: this is not valid ${encoding.name}. Give the right encoding (--encoding), or mend the file.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
    unconfirmed = unconfirmed.subarray(bytes.length);
    position += bytes.length;
  };

  for await (const piece of pieces) {
    unconfirmed = Buffer.concat([unconfirmed, piece]);
    const text = heldBack + decoder.write(Buffer.from(piece));
    // A piece may end between the two halves of a surrogate pair.
    heldBack = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    const utf8 = Buffer.from(text.slice(0, text.length - heldBack.length));
    confirm(encoder.write(utf8.toString()), false);
    yield utf8;
  }
  const utf8 = Buffer.from(heldBack + (decoder.end() ?? ''));
  confirm(Buffer.concat([encoder.write(utf8.toString()), encoder.end() ?? NO_BYTES]), true);
  yield utf8;
}
