// GNU sort's orders -g, -h, -M, -R and -V in the C locale, and its filters -d, -i and -f.

import {
  FILTER_DICTIONARY,
  FILTER_PRINTABLE,
  FILTER_UPPER,
  KEY_GNU_FLOAT,
  KEY_GNU_HUMAN,
  KEY_GNU_MONTH,
  KEY_GNU_VERSION,
} from '../../src/kernel/protocol';
import { TAG_ZERO } from '../../src/kernel/tags';
import {
  byteAt,
  CASE_BIT,
  isBlank,
  isDigit,
  isLetter,
  MINUS,
  POINT,
  SPACE,
  skipBlanks,
  skipDigits,
  spells,
} from '../base/ascii';
import { putByte, storeBigEndian } from '../base/bytes';
import { isDictionaryCharacter } from '../base/host';
import { codePointAt, sequenceLength } from '../base/utf8';
import { putLeadingNumber } from './decimal';
import { KeySpec } from './key';
import { isLegacy, legacyCodePoint } from './legacy';
import { putLongDouble } from './long-double';
import { powerOfPrefix } from './size';
import { putText } from './text';
import { putVersion } from './version';

const DELETE: u32 = 0x7f;
const LAST_CONTROL: u32 = 0x9f;
const LETTER_K: u32 = 0x6b;
// biome-ignore format: a table
const MONTHS: StaticArray<string> = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

export function putGnuOrder(out: usize, key: KeySpec, start: usize, end: usize): usize {
  const type = key.type;
  if (type === KEY_GNU_VERSION) return putVersion(out, start, end);
  if (type === KEY_GNU_FLOAT) return putLongDouble(out, start, end);
  if (type === KEY_GNU_HUMAN) return putHumanNumber(out, skipBlanks(start, end), end);
  if (type === KEY_GNU_MONTH) return putMonth(out, skipBlanks(start, end), end);
  return putShuffled(out, key.seed, start, end);
}

/** Copies to `out` the bytes of a key's text that its filter keeps, and returns their end. */
export function filterText(out: usize, key: KeySpec): usize {
  const filter = key.filter;
  const isInLegacy = key.isCollated && isLegacy(key.start, key.end);
  for (let at = key.start; at < key.end; at++) {
    const byte = byteAt(at);
    if (byte >= 0x80 && key.isCollated) {
      const length: usize = isInLegacy ? 1 : sequenceLength(at, key.end);
      if (keepsInLocale(filter, length === 1 ? legacyCodePoint(byte) : codePointAt(at, length))) {
        memory.copy(out, at, length);
        out += length;
      }
      at += length - 1;
      continue;
    }
    if (filter & FILTER_DICTIONARY && !isLetter(byte) && !isDigit(byte) && !isBlank(byte)) continue;
    if (filter & FILTER_PRINTABLE && (byte < SPACE || byte >= DELETE)) continue;
    out = putByte(out, filter & FILTER_UPPER && isLetter(byte) ? byte & ~CASE_BIT : byte);
  }
  return out;
}

/** Judges a character beyond ASCII. In a language's order, `Ö` is a letter and is printable. */
function keepsInLocale(filter: u32, codePoint: u32): bool {
  return filter & FILTER_DICTIONARY ? isDictionaryCharacter(codePoint) : codePoint > LAST_CONTROL;
}

/** By sign, then by unit, and only then by number, so `2000K` comes before `1M`. Zero has no unit. */
function putHumanNumber(out: usize, start: usize, end: usize): usize {
  const partEnd = putLeadingNumber(out + 1, start, end);
  const negative = start < end && byteAt(start) === MINUS;
  let at = skipDigits(start + <usize>negative, end);
  if (at < end && byteAt(at) === POINT) at = skipDigits(at + 1, end);
  const unit = byteAt(at);
  const hasUnit = at < end && byteAt(out + 1) !== TAG_ZERO && (unit === LETTER_K || !(unit & CASE_BIT));
  const power = hasUnit ? powerOfPrefix(unit) : 0;
  putByte(out, TAG_ZERO + (negative ? -power : power));
  return partEnd;
}

/** By the first three letters. What is no month comes before January. */
function putMonth(out: usize, start: usize, end: usize): usize {
  let month = MONTHS.length;
  while (month > 0 && !spells(unchecked(MONTHS[month - 1]), start, min(start + 3, end))) month--;
  return putByte(out, TAG_ZERO + month);
}

/** By a seeded hash. The text follows, so that texts whose hashes collide are neither equal nor mixed. */
function putShuffled(out: usize, seed: u64, start: usize, end: usize): usize {
  let hash = mix(mix(seed) + (end - start));
  let at = start;
  for (; at + 8 <= end; at += 8) hash = mix(hash ^ load<u64>(at));
  if (at < end) hash = mix(hash ^ (load<u64>(at) << (64 - 8 * <u64>(end - at))));
  storeBigEndian(out, hash);
  return putText(out + 8, start, end);
}

/** SplitMix64's finaliser: one-to-one, and each bit of the result depends on every bit given. */
function mix(bits: u64): u64 {
  bits = (bits ^ (bits >> 30)) * (((<u64>0xbf58476d) << 32) | 0x1ce4e5b9);
  bits = (bits ^ (bits >> 27)) * (((<u64>0x94d049bb) << 32) | 0x133111eb);
  return bits ^ (bits >> 31);
}
