// What `spillway describe` shows on a terminal.

import type { FieldPortrait } from '#workers';

const BLOCKS = '▁▂▃▄▅▆▇█';
const HEADINGS = ['name', 'type', 'count', 'missing', 'distinct', 'min', 'max', 'mean', 'histogram'];
const FIGURES = ['count', 'missing', 'distinct', 'mean'];
/** A name or a value is cut to between so many columns, as the terminal has room. */
const [WIDEST, NARROWEST] = [32, 10];
const WIDE =
  /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/u;

/** `width` is that of the terminal. */
export function summaryTable(fields: readonly FieldPortrait[], width: number): string {
  const rows = fields.map(({ name, type, count, missing, distinct, min, max, mean, bars }) => [
    printable(name),
    type,
    ...[count, missing, distinct].map((figure) => figure.toLocaleString('en-US')),
    ...[min, max].map(valueText),
    mean === null ? '' : String(Math.abs(mean) < 1e5 ? Number(mean.toPrecision(6)) : Math.round(mean)),
    histogram(bars),
  ]);
  let lines: string[] = [];
  for (let most = WIDEST; most >= NARROWEST; most--) {
    const isFree = (column: number): boolean => ['name', 'min', 'max'].includes(HEADINGS[column] as string);
    lines = aligned([
      HEADINGS,
      ...rows.map((row) => row.map((cell, at) => (isFree(at) ? cut(cell, most) : cell))),
    ]);
    if (lines.every((line) => widthOf(line) <= width)) break;
  }
  const { count = 0, missing = 0 } = fields[0] ?? {};
  const counted = (number: number, noun: string): string =>
    `${number.toLocaleString('en-US')} ${noun}${number === 1 ? '' : 's'}`;
  return [...lines, '', `${counted(count + missing, 'row')}, ${counted(fields.length, 'field')}`].join('\n');
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = HEADINGS.map((_, at) => Math.max(...rows.map((row) => widthOf(row[at] as string))));
  const pad = (cell: string, at: number): string => {
    const blanks = ' '.repeat((widths[at] as number) - widthOf(cell));
    return FIGURES.includes(HEADINGS[at] as string) ? blanks + cell : cell + blanks;
  };
  return rows
    .toSpliced(
      1,
      0,
      widths.map((each) => '─'.repeat(each)),
    )
    .map((row) => row.map(pad).join('  ').trimEnd());
}

function valueText(value: FieldPortrait['min']): string {
  if (value instanceof Date) return value.toISOString().replace('.000Z', 'Z');
  return printable(String(value ?? ''));
}

/** Control characters in the data must not reach the terminal. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, (character) =>
    /\s/.test(character) ? ' ' : '�',
  );
}

/** Only a stretch with no value is blank. */
function histogram(bars: readonly number[]): string {
  const tallest = Math.max(...bars);
  return bars.map((bar) => BLOCKS[Math.ceil((bar / tallest) * BLOCKS.length) - 1] ?? ' ').join('');
}

function cut(text: string, most: number): string {
  const characters = [...text.slice(0, 4 * most)];
  if (widthOf(characters.join('')) <= most) return characters.join('');
  while (widthOf(characters.join('')) >= most) characters.pop();
  return `${characters.join('')}…`;
}

function widthOf(text: string): number {
  return [...text].reduce((width, each) => width + (/\p{M}/u.test(each) ? 0 : WIDE.test(each) ? 2 : 1), 0);
}
