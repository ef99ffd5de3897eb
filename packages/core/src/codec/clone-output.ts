// Writes the numbers, texts and bytes of the clone format (see clone-tags.ts).

import type { ByteWriter } from '../base/byte-writer.js';
import { unitAt } from '../base/code-units.js';
import { Tag } from './clone-tags.js';

/** Up to this length, a loop is faster than a call of native code. */
const SHORT_TEXT = 32;
const BEYOND_LATIN_1 = /[\u0100-\uffff]/;

/** Seven bits a byte, the lowest first. */
export function writeVarint(out: ByteWriter, value: number): void {
  out.reserve(8);
  const { bytes } = out;
  let at = out.length;
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes[at++] = 0x80 | (rest & 0x7f);
  bytes[at] = rest;
  out.length = at + 1;
}

export function writeTagged(out: ByteWriter, tag: number, varint: number): void {
  out.byte(tag);
  writeVarint(out, varint);
}

export function writeNumber(out: ByteWriter, value: number): void {
  if (Object.is(value | 0, value)) writeTagged(out, Tag.int32, ((value << 1) ^ (value >> 31)) >>> 0);
  else writeDouble(out, Tag.double, value);
}

export function writeDouble(out: ByteWriter, tag: number, value: number): void {
  const at = out.advance(9);
  out.view.setUint8(at, tag);
  out.view.setFloat64(at + 1, value, true);
}

/** The magnitude is written in whole words of 64 bits, the lowest byte first. */
export function writeBigInt(out: ByteWriter, tag: number, value: bigint): void {
  const hex = value === 0n ? '' : (value < 0n ? -value : value).toString(16);
  const size = Math.ceil(hex.length / 16) * 8;
  writeTagged(out, tag, size * 2 + (value < 0n ? 1 : 0));
  out.raw(Buffer.from(hex.padStart(size * 2, '0'), 'hex').reverse());
}

export function writeText(out: ByteWriter, text: string): void {
  if (text.length <= SHORT_TEXT && writeShortLatin1(out, text)) return;
  const isWide = BEYOND_LATIN_1.test(text);
  const size = text.length * (isWide ? 2 : 1);
  writeTagged(out, isWide ? Tag.utf16 : Tag.latin1, size);
  const at = out.advance(size);
  out.bytes.write(text, at, size, isWide ? 'utf16le' : 'latin1');
}

/** Returns false, with nothing written, if the text is not all Latin-1. */
function writeShortLatin1(out: ByteWriter, text: string): boolean {
  out.reserve(2 + text.length);
  const { bytes } = out;
  let at = out.length;
  bytes[at++] = Tag.latin1;
  bytes[at++] = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = unitAt(text, index);
    if (unit > 0xff) return false;
    bytes[at++] = unit;
  }
  out.length = at;
  return true;
}
