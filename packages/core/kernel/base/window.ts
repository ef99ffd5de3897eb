// What the scanners share. The window is a stretch of input that starts with a record. A scanner takes whole
// records from it, and stops at the first that runs past its end or does not fit in the arena.

import { byteAt, CR, LF } from './ascii';

/** The byte that ends a record. A copy of it stands just past the window, so a search for it needs no bound. */
export let terminator: u32 = 0;
export let windowEnd: usize = 0;
/** As large as the window. A field is written here when its escapes have to be undone. */
export let scratch: usize = 0;
export let format = 0;
let lines: u32 = 0;
let records: u32 = 0;

export function setFormat(newFormat: i32, newTerminator: u32): void {
  format = newFormat;
  terminator = newTerminator;
  lines = 0;
  records = 0;
}

export function openWindow(end: usize, scratchRegion: usize): void {
  windowEnd = end;
  scratch = scratchRegion;
  store<u8>(end, terminator);
}

/** Where the text of a record ends, before what is left of a line end such as CRLF, CR CR LF or LF CR. */
export function withoutLineEnd(start: usize, end: usize): usize {
  while (end > start && (byteAt(end - 1) === CR || (terminator === CR && byteAt(end - 1) === LF))) end--;
  return end;
}

export function countLines(count: u32): void {
  lines += count;
}

/** The number of lines before the record being scanned. */
export function lineCount(): u32 {
  return lines;
}

export function countRecord(): void {
  records++;
}

export function recordCount(): u32 {
  return records;
}
