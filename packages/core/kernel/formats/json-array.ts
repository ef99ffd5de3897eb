// Finds the elements of one large JSON array, or values that follow each other, 64 bytes at a time. Each mask has a bit for
// each byte of such a block. Only brackets and strings are looked at: the rest is checked later.

import {
  BACKSLASH,
  byteAt,
  CASE_BIT,
  CLOSE_BRACE,
  COLON,
  COMMA,
  CR,
  LF,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  TAB,
} from '../base/ascii';
import { copy, putByte } from '../base/bytes';

const BLOCK: usize = 64;

/** The state of a search, as i32 at an address of the host's. Before an element, all but `hasNoCommas` is zero. */
@unmanaged
class Search {
  /** It is -1 after the array's closing bracket. */
  depth: i32 = 0;
  isInString: i32 = 0;
  isEscaped: i32 = 0;
  /** What `copyElements` has done: the elements, their line ends, and where they end in the input and in the copy. */
  count: i32 = 0;
  lineEnds: i32 = 0;
  end: usize = 0;
  copyEnd: usize = 0;
  /** Set if the elements lie in no array. Each then ends with its own bracket or quote, or with white space. */
  hasNoCommas: i32 = 0;
}

/** The bytes of the last block that are in a string. */
let strings: u64 = 0;

function joined(first: v128, second: v128, third: v128, fourth: v128): u64 {
  const low: u32 = i8x16.bitmask(first) | (i8x16.bitmask(second) << 16);
  const high: u32 = i8x16.bitmask(third) | (i8x16.bitmask(fourth) << 16);
  return <u64>low | ((<u64>high) << 32);
}

/** The bytes that are `byte` once `bits` are set in them. */
function maskOf(at: usize, byte: u32, bits: u32 = 0): u64 {
  const wanted = i8x16.splat(<i8>byte);
  const set = i8x16.splat(<i8>bits);
  return inline.always(
    joined(
      i8x16.eq(bits ? v128.or(v128.load(at), set) : v128.load(at), wanted),
      i8x16.eq(bits ? v128.or(v128.load(at, 16), set) : v128.load(at, 16), wanted),
      i8x16.eq(bits ? v128.or(v128.load(at, 32), set) : v128.load(at, 32), wanted),
      i8x16.eq(bits ? v128.or(v128.load(at, 48), set) : v128.load(at, 48), wanted),
    ),
  );
}

function controlsOf(at: usize): u64 {
  const space = i8x16.splat(<i8>SPACE);
  return inline.always(
    joined(
      i8x16.lt_u(v128.load(at), space),
      i8x16.lt_u(v128.load(at, 16), space),
      i8x16.lt_u(v128.load(at, 32), space),
      i8x16.lt_u(v128.load(at, 48), space),
    ),
  );
}

/** The bytes from each odd edge up to the next. */
function between(edges: u64, startsWithin: bool): u64 {
  edges ^= edges << 1;
  edges ^= edges << 2;
  edges ^= edges << 4;
  edges ^= edges << 8;
  edges ^= edges << 16;
  return edges ^ (edges << 32) ^ (0 - <u64>startsWithin);
}

function firstBytes(length: usize): u64 {
  return u64.MAX_VALUE >> <u64>(BLOCK - length);
}

/** Returns the bytes that end elements in the next block. In an array those are commas, and its closing bracket. */
function elementEnds(search: Search, at: usize, length: usize): u64 {
  const wanted = firstBytes(length);
  let escaped = <u64>search.isEscaped;
  search.isEscaped = 0;
  for (
    let rest = inline.always(maskOf(at, BACKSLASH)) & wanted & ~escaped;
    rest;
    rest &= (rest - 1) & ~escaped
  ) {
    escaped |= (rest & (0 - rest)) << 1;
    search.isEscaped = <i32>(<usize>ctz(rest) === length - 1);
  }
  const quotes = inline.always(maskOf(at, QUOTE)) & wanted & ~escaped;
  strings = between(quotes, <bool>search.isInString);
  search.isInString = <i32>(strings >> 63);
  const outside = wanted & ~strings;
  if (!outside) return 0;

  // CASE_BIT turns a square bracket into the brace that faces the same way.
  const opens = inline.always(maskOf(at, OPEN_BRACE, CASE_BIT)) & outside;
  const closes = inline.always(maskOf(at, CLOSE_BRACE, CASE_BIT)) & outside;
  const startDepth = search.depth;
  let depth = startDepth;
  let edges: u64 = 0;
  let closing: u64 = 0;
  for (let rest = opens | closes; rest && !closing; rest &= rest - 1) {
    const bit = rest & (0 - rest);
    const next = depth + <i32>((opens & bit) !== 0) * 2 - 1;
    edges |= select<u64>(bit, 0, depth + next === 1);
    closing = select<u64>(bit, 0, next < 0);
    depth = next;
  }
  search.depth = depth;
  if (startDepth > 0 && !edges) return 0;
  const marks = search.hasNoCommas
    ? closes | quotes | maskOf(at, SPACE) | controlsOf(at)
    : inline.always(maskOf(at, COMMA));
  return (marks & outside & ~between(edges, startDepth > 0) & (closing - 1)) | closing;
}

/** Returns the address of the last byte before `end` that ends an element, or zero. */
export function findLastElementEnd(search: Search, at: usize, end: usize): usize {
  let last: usize = 0;
  for (; at < end && search.depth >= 0; at += BLOCK) {
    const ends = inline.always(elementEnds(search, at, min(BLOCK, end - at)));
    last = select<usize>(at + 63 - <usize>clz(ends), last, ends !== 0);
  }
  return last;
}

/**
 * Copies each element that ends before `end` as a line, without the white space between its tokens. Invalid JSON stays
 * invalid. For each, `lines` gets an i32 with the number of line ends before it.
 */
export function copyElements(search: Search, start: usize, end: usize, out: usize, lines: usize): void {
  let from = start;
  let line = out;
  let lineEnds = 0;
  let linesBefore = 0;
  search.end = start;
  search.copyEnd = out;
  for (let at = start; at < end && search.depth >= 0; at += BLOCK) {
    const length = min(BLOCK, end - at);
    const ends = inline.always(elementEnds(search, at, length));
    const blanks = (inline.always(maskOf(at, SPACE)) & ~strings) | inline.always(controlsOf(at));
    for (let stops = ends | (blanks & firstBytes(length)); stops; stops &= stops - 1) {
      const place = ctz(stops);
      const stop = at + <usize>place;
      const byte = byteAt(stop);
      if (stop > from) {
        if (out > line && byteAt(from - 1) <= SPACE && isWord(byteAt(out - 1)) && isWord(byteAt(from)))
          out = putByte(out, SPACE);
        copy(out, from, stop - from);
        out += stop - from;
      }
      from = stop + 1;
      if (byte === LF) lineEnds++;
      if (out === line) linesBefore = lineEnds;
      const isSpace = byte === SPACE || byte === LF || byte === CR || byte === TAB;
      if ((ends >> place) & 1) {
        // A comma with no element before it stays, so that it is reported.
        if (search.hasNoCommas ? !isSpace : out === line && byte === COMMA) out = putByte(out, byte);
        if (out > line) {
          line = out = putByte(out, LF);
          store<i32>(lines + search.count++ * 4, linesBefore);
        }
        search.lineEnds = linesBefore = lineEnds;
        search.end = from;
        search.copyEnd = out;
        if (byte !== COMMA && !search.hasNoCommas) return;
      } else if ((strings >> place) & 1 || !isSpace) {
        // A line end in a string is as invalid as a tab.
        out = putByte(out, byte === LF ? TAB : byte);
      }
    }
  }
}

/** Whether a byte may be part of a number or of a word such as `true`. */
function isWord(byte: u32): bool {
  const brace = byte | CASE_BIT;
  if (brace === OPEN_BRACE || brace === CLOSE_BRACE) return false;
  return byte > SPACE && byte !== QUOTE && byte !== COMMA && byte !== COLON;
}
