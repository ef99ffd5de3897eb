// Finds the elements of one large JSON array. Only brackets and strings are looked at: the rest is checked later.

import {
  BACKSLASH,
  byteAt,
  CASE_BIT,
  CLOSE_BRACE,
  COLON,
  COMMA,
  LF,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  TAB,
} from '../base/ascii';

/** The state of a search, as three i32 at an address of the host's. It is all zero before an element. */
@unmanaged
class Search {
  /** It is -1 after the array's closing bracket. */
  depth: i32 = 0;
  isInString: i32 = 0;
  isEscaped: i32 = 0;
}

let lineEnds: u32 = 0;

function maskOf(bytes: v128, byte: u32): u32 {
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(<i8>byte)));
}

/** Given a bit for each quote among 16 bytes, returns one for each other byte that is in a string. */
function withinStrings(quotes: u32, startsInString: u32): u32 {
  quotes ^= quotes << 1;
  quotes ^= quotes << 2;
  quotes ^= quotes << 4;
  return quotes ^ (quotes << 8) ^ (0 - startsInString);
}

/** Returns the address of the comma or the bracket that ends the element, or zero if that is not before `end`. */
export function findElementEnd(search: Search, at: usize, end: usize): usize {
  let depth = search.depth;
  let isInString: u32 = search.isInString;
  for (at += search.isEscaped; at < end; ) {
    const bytes = v128.load(at);
    const length = min<u32>(<u32>(end - at), ctz(maskOf(bytes, BACKSLASH) | 0x10000));
    const wanted: u32 = (1 << length) - 1;
    const quotes = maskOf(bytes, QUOTE) & wanted;
    // CASE_BIT turns a square bracket into the brace that faces the same way.
    const braces = v128.or(bytes, i8x16.splat(<i8>CASE_BIT));
    const opens = maskOf(braces, OPEN_BRACE);
    const closes = maskOf(braces, CLOSE_BRACE);
    let marks = (opens | closes | maskOf(bytes, COMMA)) & wanted & ~withinStrings(quotes, isInString);
    for (; marks; marks &= marks - 1) {
      const place = ctz(marks);
      const opened = (opens >> place) & 1;
      depth += <i32>opened - <i32>((closes >> place) & 1);
      if (depth > 0 || (depth === 0 && (closes >> place) & 1)) continue;
      search.depth = depth;
      search.isInString = 0;
      search.isEscaped = 0;
      return at + place;
    }
    isInString ^= popcnt(quotes) & 1;
    at += length;
    if (length < 16 && at < end) at += 1 + isInString;
  }
  search.depth = depth;
  search.isInString = isInString;
  search.isEscaped = <i32>(at > end);
  return 0;
}

/** Returns the address of the end of the last element that ends before `end`, or zero. */
export function findLastElementEnd(search: Search, at: usize, end: usize): usize {
  let last: usize = 0;
  while (search.depth >= 0) {
    const found = findElementEnd(search, at, end);
    if (!found) break;
    last = found;
    at = found + 1;
  }
  return last;
}

/** Copies an element as a line, without the white space between its tokens. Returns the line's end. Invalid JSON stays invalid. */
export function copyOnOneLine(at: usize, end: usize, out: usize): usize {
  let isInString: u32 = 0;
  lineEnds = 0;
  while (at < end) {
    const bytes = v128.load(at);
    const quotes = maskOf(bytes, QUOTE);
    const controls: u32 = i8x16.bitmask(i8x16.lt_u(bytes, i8x16.splat(<i8>SPACE)));
    const spaces = maskOf(bytes, SPACE) & ~withinStrings(quotes, isInString);
    const length = min<u32>(<u32>(end - at), ctz(controls | spaces | maskOf(bytes, BACKSLASH) | 0x10000));
    v128.store(out, bytes);
    isInString ^= popcnt(quotes & ((1 << length) - 1)) & 1;
    at += length;
    out += length;
    if (length === 16 || at === end) continue;
    const byte = byteAt(at++);
    if (byte === LF) lineEnds++;
    if (byte === BACKSLASH) {
      store<u8>(out++, byte);
      if (byteAt(at) !== LF) store<u8>(out++, byteAt(at++));
    } else if (isInString || byte === 0) {
      // A line end in a string is as invalid as a tab.
      store<u8>(out++, byte === LF ? TAB : byte);
    } else {
      while (at < end && byteAt(at) === SPACE) at++;
      if (isWord(byteAt(out - 1)) && isWord(byteAt(at))) store<u8>(out++, SPACE);
    }
  }
  store<u8>(out, LF);
  return out + 1;
}

/** The number of line ends in the element that was copied last. */
export function elementLineEnds(): u32 {
  return lineEnds;
}

/** Whether a byte may be part of a number or of a word such as `true`. */
function isWord(byte: u32): bool {
  const brace = byte | CASE_BIT;
  if (brace === OPEN_BRACE || brace === CLOSE_BRACE) return false;
  return byte > SPACE && byte !== QUOTE && byte !== COMMA && byte !== COLON;
}
