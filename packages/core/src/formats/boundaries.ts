// Finds where a record ends near a given place, without reading from the start. Searches go backwards.

import { type FileLayout, NUMBER_FORMATS, RFC_4180, type TextLayout, terminatorOf } from './layout.js';

const SPACE = 0x20;
const BACKSLASH = 0x5c;

/** Bytes that start with a record. A Buffer will do. */
export interface Haystack {
  at(index: number): number | undefined;
  lastIndexOf(byte: number, from: number): number;
}

/** Returns the end of the last whole record among the first `length` bytes, or zero if there is none. */
export function lastRecordEnd(layout: FileLayout, bytes: Haystack, length: number): number {
  if (layout.format === 'numbers') return length - (length % NUMBER_FORMATS[layout.type].width);
  if (layout.format === 'csv') return lastRowEnd(layout, bytes, length);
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
 * the start. Until then, the last line end on each of the two sides is kept. A byte that a backslash escapes is
 * plain text on either side. That holds for a quote even where backslashes count only inside quotes, since one that
 * follows a backslash opens no field.
 */
function lastRowEnd(layout: TextLayout, bytes: Haystack, length: number): number {
  const { quote: mark, hasBackslashes, skipsSpaces, escapesOnlyInQuotes } = layout.quoting ?? RFC_4180;
  const [quote, terminator] = [mark.charCodeAt(0), terminatorOf(layout)];
  const isEscaped = (index: number): boolean =>
    hasBackslashes &&
    (!escapesOnlyInQuotes || bytes.at(index) === quote) &&
    (index - runStart(bytes, BACKSLASH, index)) % 2 === 1;
  const lastUnescaped = (byte: number, end: number): number => {
    let found = lastBefore(bytes, byte, end);
    while (found > 0 && isEscaped(found)) found = lastBefore(bytes, byte, found);
    return found;
  };
  const startsField = (index: number): boolean => {
    const before = (skipsSpaces ? runStart(bytes, SPACE, index) : index) - 1;
    const byte = before < 0 ? terminator : bytes.at(before);
    return (byte === layout.delimiter || byte === terminator) && !isEscaped(before);
  };

  let lineEnd = lastUnescaped(terminator, length);
  if (mark === 'none') return lineEnd + 1;
  let position = lineEnd;
  let onThisSide = -1;
  let onOtherSide = -1;
  while (position >= 0) {
    const lastQuote = lastUnescaped(quote, position);
    if (lineEnd > position) lineEnd = lastUnescaped(terminator, position);
    if (lineEnd > lastQuote) onThisSide = Math.max(onThisSide, lineEnd);
    if (lastQuote < 0) break;

    position = runStart(bytes, quote, lastQuote);
    if (isEscaped(position)) position++;
    if ((lastQuote - position) % 2 === 1) continue;
    if (startsField(position)) [onThisSide, onOtherSide] = [onOtherSide, onThisSide];
    else if (onThisSide >= 0) break;
    else onOtherSide = -1;
  }
  return onThisSide + 1;
}

/** Where the copies of `byte` start that stand right before `index`. */
function runStart(bytes: Haystack, byte: number, index: number): number {
  while (index > 0 && bytes.at(index - 1) === byte) index--;
  return index;
}
