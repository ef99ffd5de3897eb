// Finds what stands below the records of a text input: its footer.

import { formatSize, KiB, MiB, SpillwayError } from '#core/base';
import { detectFooter, firstRows, linesOf, type Row, type TextLayout } from '#core/formats';
import type { ReadSettings } from '../options.js';
import type { Head } from './head.js';
import { isTable } from './top.js';

/** How far from the end a footer is detected, and how far back one that is given may reach. */
const DETECTED_REACH = 8 * KiB;
const GIVEN_REACH = MiB;
/** DOS programs end a file with Ctrl-Z. */
const END_OF_FILE = '\x1a';

export interface Footer {
  /** How many bytes of the input it takes. */
  readonly length: number;
  /** Those bytes, with a line end if they lacked one. */
  readonly bytes: Buffer;
  readonly isGuess: boolean;
}

export interface FooterSearch {
  /** How many of the last bytes it needs. */
  readonly reach: number;
  /** `tail` starts with a record, and ends the input. `isAll` tells whether it holds every record. */
  find(tail: Buffer, isAll: boolean): Footer | undefined;
}

/** Returns undefined if the input has no footer. */
export function footerSearch(
  name: string,
  head: Head,
  { lineEnd }: TextLayout,
  { footer: count }: ReadSettings,
): FooterSearch | undefined {
  if (count === 0 || (count === undefined && !isTable(head.format))) return undefined;
  const terminator = lineEnd.slice(-1);
  const dialect = { delimiter: String.fromCharCode(head.delimiter), terminator, quoting: head.quoting };
  const isGff = head.top.includes('##gff-version');

  const detectedStart = (text: string): number => {
    const sequences = isGff ? sequencesStart(name, text) : undefined;
    if (sequences !== undefined) return sequences;
    const rows = firstRows({ text, start: 0, isAll: true }, dialect);
    const hints = { width: head.width, commentMark: head.comments?.mark, firstRows: head.rows };
    // A quote that is never closed is for the scan to report.
    return (
      (rows.at(-1)?.end === text.length ? detectFooter(text, rows, hints)?.start : undefined) ?? text.length
    );
  };

  const givenStart = (text: string, count: number, isAll: boolean): number => {
    const rows: Pick<Row, 'start' | 'end'>[] = isTable(head.format)
      ? firstRows({ text, start: 0, isAll: true }, dialect)
      : [];
    // A footer need not be well-formed, so from a quote that is never closed on, each line is a row.
    for (const [line, end] of linesOf(text, rows.at(-1)?.end ?? 0, terminator))
      rows.push({ start: end - line.length, end });
    const filled = rows.findLastIndex(({ start, end }) => text.slice(start, end).trim() !== '') + 1;
    if (filled >= count || isAll) return rows[filled - count]?.start ?? 0;
    const message = `${name}: the last ${count} rows are longer than a footer's limit of ${formatSize(GIVEN_REACH)}. Give a smaller footer (--footer).`;
    throw new SpillwayError('SPILLWAY_LIMIT', message);
  };

  return {
    reach: count === undefined ? DETECTED_REACH : GIVEN_REACH,
    find(tail, isAll) {
      const hasMark = isTable(head.format) && tail.toString('latin1', tail.length - 1) === END_OF_FILE;
      const text = tail.toString('latin1', 0, tail.length - Number(hasMark));
      const start = count === undefined ? detectedStart(text) : givenStart(text, count, isAll);
      if (start === tail.length) return undefined;
      const hasRows = start < text.length;
      const added = hasRows && !text.endsWith(terminator) ? lineEnd : '';
      const bytes = Buffer.from(text.slice(start) + added + (hasMark ? END_OF_FILE : ''), 'latin1');
      return { length: tail.length - start, bytes, isGuess: hasRows && count === undefined };
    },
  };
}

/** A GFF file may end in FASTA sequences, whose lines must keep their order. `text` is the end of such a file. */
function sequencesStart(name: string, text: string): number | undefined {
  const start = text.search(/^##FASTA\s*$/m);
  if (start >= 0) return start;
  if (text.includes('\t') || !/^[A-Za-z*-]+\r?$/m.test(text)) return undefined;
  const message = `${name} ends in more than ${formatSize(DETECTED_REACH)} of FASTA sequences, which are not rows. Cut them off first, for example with sed '/^##FASTA/,$d'.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}
