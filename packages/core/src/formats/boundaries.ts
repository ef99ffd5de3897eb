// Finds where a record ends near a given place, without reading from the start. Searches go backwards.

import { type FileLayout, NUMBER_FORMATS, terminatorOf } from './layout.js';

const QUOTE = 0x22;

/** Bytes that start with a record. A Buffer will do. */
export interface Haystack {
  at(index: number): number | undefined;
  lastIndexOf(byte: number, from: number): number;
}

/** Returns the end of the last whole record among the first `length` bytes, or zero if there is none. */
export function lastRecordEnd(layout: FileLayout, bytes: Haystack, length: number): number {
  if (layout.format === 'numbers') return length - (length % NUMBER_FORMATS[layout.type].width);
  if (layout.format === 'csv') return lastRowEnd(bytes, length, terminatorOf(layout), layout.delimiter);
  return lastBefore(bytes, terminatorOf(layout), length) + 1;
}

function lastBefore(bytes: Haystack, byte: number, end: number): number {
  return end > 0 ? bytes.lastIndexOf(byte, end - 1) : -1;
}

/**
 * A line end ends a row only outside quotes. Take each row of adjacent quotes as one mark:
 *
 *   an even number                       changes nothing, wherever it stands
 *   an odd number at a field's start     opens a field, or closes one: it flips inside and outside
 *   an odd number anywhere else          closes a field or is plain text: what follows is outside
 *
 * So going backwards, the first mark of the third kind settles on which side everything after it was, as does
 * the start. Until then, the last line end on each of the two sides is kept.
 */
function lastRowEnd(bytes: Haystack, length: number, terminator: number, delimiter: number): number {
  let lineEnd = lastBefore(bytes, terminator, length);
  let position = lineEnd;
  let onThisSide = -1;
  let onOtherSide = -1;
  while (position >= 0) {
    const lastQuote = lastBefore(bytes, QUOTE, position);
    if (lineEnd > position) lineEnd = lastBefore(bytes, terminator, position);
    if (lineEnd > lastQuote) onThisSide = Math.max(onThisSide, lineEnd);
    if (lastQuote < 0) break;

    position = lastQuote;
    while (position > 0 && bytes.at(position - 1) === QUOTE) position--;
    if ((lastQuote - position) % 2 === 1) continue;
    const previous = position > 0 ? bytes.at(position - 1) : terminator;
    if (previous === delimiter || previous === terminator)
      [onThisSide, onOtherSide] = [onOtherSide, onThisSide];
    else if (onThisSide >= 0) break;
    else onOtherSide = -1;
  }
  return onThisSide + 1;
}
