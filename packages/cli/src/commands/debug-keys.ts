// GNU sort's --debug: under each line of the output, a row for each key underlines the part that the key reads.
// The kernel keeps only the keys' bytes, so the parts are found again here. Text is Latin-1: one character a byte.

import { Writable } from 'node:stream';
import type { FieldKey, KeySpan } from '#core/formats';
import { KEY_GNU_FLOAT, KEY_GNU_HUMAN, KEY_GNU_MONTH, KEY_GNU_NUMBER, WHOLE_RECORD } from '#core/kernel';
import type { Settings } from '#workers';

const BLANKS = /[ \t\n]*/y;
const BLANK_FIELD = /[ \t\n]*[^ \t\n]*/y;

/** What each order reads of a key, after its blanks. The other orders read all of it. */
const READ: Record<number, RegExp> = {
  [KEY_GNU_NUMBER]: /^-?(\d+\.?\d*|\.\d+)/,
  [KEY_GNU_HUMAN]: /^-?(\d+\.?\d*|\.\d+)[kKMGTPEZY]?/,
  [KEY_GNU_FLOAT]:
    /^[\t-\r ]*[+-]?(0x([\da-f]+\.?[\da-f]*|\.[\da-f]+)(p[+-]?\d+)?|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf(inity)?|nan(\(\w*\))?)/i,
  [KEY_GNU_MONTH]: /^(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i,
};

/** A stream that takes sorted lines, and writes them to `output` with their keys underlined. */
export function underliningStream(output: Writable, { gnu, delimiter, zeroTerminated }: Settings): Writable {
  const keys: readonly Pick<FieldKey, 'type' | 'span'>[] = [
    ...(gnu?.keys ?? []),
    ...(gnu?.lineBreaksTies ? [{ type: 0 }] : []),
  ];
  const annotate = (line: string): string =>
    [line.replaceAll('\t', '>'), ...keys.map((key) => underline(line, key, delimiter)), ''].join('\n');
  let rest = '';
  // A failed write reaches the sort through its callback.
  output.on('error', () => {});
  return new Writable({
    write(piece: Buffer, _encoding, done) {
      const lines = piece.toString('latin1').split(zeroTerminated ? '\0' : '\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() as string;
      output.write(Buffer.from(lines.map(annotate).join(''), 'latin1'), done);
    },
  });
}

function underline(
  line: string,
  { type, span }: Pick<FieldKey, 'type' | 'span'>,
  delimiter?: string,
): string {
  let [start, end] = span ? locate(line, span, delimiter) : [0, line.length];
  const pattern = READ[type];
  if (pattern) {
    start = skip(BLANKS, start <= end ? line.slice(0, end) : line, start);
    end = start + (pattern.exec(line.slice(start, end))?.[0].length ?? 0);
  }
  const marks = '_'.repeat(widthOf(line.slice(start, end))) || '^ no match for key';
  return ' '.repeat(widthOf(line.slice(0, start))) + marks;
}

/** The end lies before the start if the key is empty for this line. */
function locate(line: string, span: KeySpan, delimiter: string | undefined): [start: number, end: number] {
  const fieldEnd = (at: number): number => {
    const found = delimiter === undefined ? skip(BLANK_FIELD, line, at) : line.indexOf(delimiter, at);
    return found < 0 ? line.length : found;
  };
  const place = (fields: number, skipsBlanks: boolean, characters: number): number => {
    let at = 0;
    for (; fields > 0 && at < line.length; fields--)
      at = Math.min(fieldEnd(at) + (delimiter ? 1 : 0), line.length);
    return Math.min((skipsBlanks ? skip(BLANKS, line, at) : at) + characters, line.length);
  };
  const { startField, startCharacter, startSkipsBlanks, endField, endCharacter, endSkipsBlanks } = span;
  const start = place(startField, startSkipsBlanks, startCharacter);
  if (endField === WHOLE_RECORD) return [start, line.length];
  const end = endCharacter
    ? place(endField, endSkipsBlanks, endCharacter)
    : fieldEnd(place(endField, false, 0));
  return [startField + startCharacter === 0 ? Math.min(start, end) : start, end];
}

function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** Control characters take no room on a terminal, but a tab is shown as `>`. */
function widthOf(text: string): number {
  return text.replace(/[^\t -~\x80-\xff]/g, '').length;
}
