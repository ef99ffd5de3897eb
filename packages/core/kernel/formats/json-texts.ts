// Gathers the wanted texts of some lines of JSON, so that the host decodes them all with one call and slices the result.
// Those that Latin-1 holds take a byte for each character, and the others are gathered apart, in UTF-16.

import { NARROW_LENGTH, NARROW_TEXTS, TEXT_ROOM, WIDE_LENGTH, WIDE_TEXTS } from '../../src/kernel/json-index';
import { BACKSLASH, byteAt } from '../base/ascii';
import { copy } from '../base/bytes';
import { codePointAt, sequenceLength } from '../base/utf8';
import { isAscii } from '../keys/cell';
import { escapedUnit, UNICODE_ESCAPE } from './json-tokens';

let narrowTexts: usize = 0;
let wideTexts: usize = 0;
/** How many characters each holds. */
export let narrowLength: usize = 0;
export let wideLength: usize = 0;

/** Empties the texts that these words tell of. */
export function openTexts(words: usize): void {
  narrowTexts = load<u32>(words, NARROW_TEXTS * 4);
  wideTexts = load<u32>(words, WIDE_TEXTS * 4);
  narrowLength = 0;
  wideLength = 0;
}

export function closeTexts(words: usize): void {
  store<u32>(words, <u32>narrowLength, NARROW_LENGTH * 4);
  store<u32>(words, <u32>wideLength, WIDE_LENGTH * 4);
}

/** Adds JSON as it stands. Like the two below, it returns false if it has added nothing. */
export function gatherSource(start: usize, end: usize): bool {
  if (narrowLength + end - start > <usize>TEXT_ROOM || !isAscii(start, end)) return false;
  copy(narrowTexts + narrowLength, start, end - start);
  narrowLength += end - start;
  return true;
}

/** Adds the text of a string that has been checked. `end` is its closing quote. */
export function gatherNarrow(start: usize, end: usize): bool {
  if (narrowLength + end - start > <usize>TEXT_ROOM) return false;
  const out = inline.always(decode<u8>(start, end, narrowTexts + narrowLength));
  if (out) narrowLength = out - narrowTexts;
  return out !== 0;
}

export function gatherWide(start: usize, end: usize): bool {
  if (wideLength + end - start > <usize>TEXT_ROOM) return false;
  const out = decode<u16>(start, end, wideTexts + wideLength * 2);
  if (out) wideLength = (out - wideTexts) / 2;
  return out !== 0;
}

/** Returns the end of the units, or zero at bytes that are not UTF-8 or at a character that is too large for a byte. */
function decode<Unit>(at: usize, end: usize, out: usize): usize {
  const size = sizeof<Unit>();
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, size === 1 ? bytes : i16x8.extend_low_i8x16_u(bytes));
    if (size === 2) v128.store(out, i16x8.extend_high_i8x16_u(bytes), 16);
    const escapes = i8x16.eq(bytes, i8x16.splat(<i8>BACKSLASH));
    const plain = min<usize>(ctz(i8x16.bitmask(v128.or(bytes, escapes)) | 0x10000), end - at);
    at += plain;
    out += plain * size;
    if (at === end) return out;
    for (let first = byteAt(at); first >= 0x80 || first === BACKSLASH; first = byteAt(at)) {
      let point: u32;
      if (first === BACKSLASH) {
        point = escapedUnit(at + 1);
        at += byteAt(at + 1) === UNICODE_ESCAPE ? 6 : 2;
      } else {
        const word = load<u32>(at);
        let length: usize = 2;
        point = ((word & 0x1f) << 6) | ((word >> 8) & 0x3f);
        if ((word & 0xc0e0) !== 0x80c0 || point < 0x80) {
          length = 3;
          point = (point << 6) | ((word >> 16) & 0x3f);
          if ((word & 0xc0c0f0) !== 0x8080e0 || point < 0x800) {
            length = sequenceLength(at, end);
            if (length === 1) return 0;
            point = codePointAt(at, length);
          }
        }
        at += length;
      }
      if (size === 1 && point > 0xff) return 0;
      if (point > 0xffff) {
        store<u16>(out, 0xd800 + ((point - 0x10000) >> 10));
        out += 2;
        point = 0xdc00 + (point & 0x3ff);
      }
      store<Unit>(out, <Unit>point);
      out += size;
    }
  }
}
