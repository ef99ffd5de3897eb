// Turns the keys that were asked for into the layout that the kernel scans by.

import { SpillwayError, show } from '#core/base';
import {
  columnsNamed,
  type FieldKey,
  NUMBER_FORMATS,
  type NumbersLayout,
  type TextLayout,
} from '#core/formats';
import { CHARSET_LEGACY, CHARSET_MIXED, CHARSET_UTF8, KEY_GNU_BYTES } from '#core/kernel';
import { kernelType, type ParsedKey } from '#core/keys';
import type { Head } from '../files/input/head.js';
import type { Format, Settings } from './options.js';

const LISTED_COLUMNS = 60;

export function isNumberFormat(format: Format | undefined): format is NumbersLayout['type'] {
  return format !== undefined && format in NUMBER_FORMATS;
}

export function numbersLayout(
  type: NumbersLayout['type'],
  { keys, bigEndian, skip, gnuOnlyFlag }: Settings,
): NumbersLayout {
  const [{ field, type: keyType = 'number', descending }] = keys as [ParsedKey];
  if (keys.length > 1 || field !== undefined || keyType !== 'number' || skip || gnuOnlyFlag) {
    throw refusal(
      `A file of ${type} has no fields or lines. Leave out the options for them, and use reverse (-r) to descend.`,
    );
  }
  return { format: 'numbers', type, bigEndian, descending, isBare: false };
}

export function textLayout(head: Head, name: string, settings: Settings): TextLayout {
  const { format, lineEnd, delimiter } = head;
  const { keys, hasBy, gnu, gnuOnlyFlag } = settings;
  if (format === 'lines' && gnu && !hasBy)
    return { format, lineEnd, delimiter, ...gnu, charset: CHARSET_UTF8 };
  if (gnuOnlyFlag) {
    throw refusal(
      `${gnuOnlyFlag} applies only to lines that are sorted without --by, and ${name} is read as ${format}. Use --by alone, or --format lines.`,
    );
  }
  // An escape in JSON stands for UTF-8 even among bytes that are not.
  const guess = head.charset.isLegacy && format !== 'jsonl' ? CHARSET_LEGACY : CHARSET_MIXED;
  const charset = settings.encoding === undefined ? guess : CHARSET_UTF8;
  if (format === 'csv' || format === 'tsv') {
    if ('"\r\n'.includes(String.fromCharCode(delimiter)))
      throw refusal('The delimiter of a table cannot be a quote or a line end');
    return {
      format: 'csv',
      lineEnd,
      delimiter,
      keys: keys.map((key) => columnKey(key, head, name)),
      lineBreaksTies: false,
      charset,
    };
  }
  const layout = {
    format: format === 'jsonl' ? 'json' : 'lines',
    lineEnd,
    delimiter,
    lineBreaksTies: false,
    charset: CHARSET_UTF8,
  } as const;
  const [first] = keys as [ParsedKey];
  if (!hasBy && first.type === undefined) {
    // A line that is its own key is stored once. A descending key is inverted, and so needs a copy.
    return first.descending
      ? { ...layout, keys: [{ type: KEY_GNU_BYTES, descending: true }] }
      : { ...layout, keys: [], lineBreaksTies: true };
  }
  return {
    ...layout,
    charset,
    keys: keys.map((key) => (format === 'jsonl' ? pathKey(key) : columnKey(key, head, name))),
  };
}

function pathKey({ field, type, descending }: ParsedKey): FieldKey {
  const key = { type: kernelType(type), descending };
  return field === undefined ? key : { ...key, path: typeof field === 'number' ? String(field - 1) : field };
}

function columnKey({ field, type, descending }: ParsedKey, head: Head, name: string): FieldKey {
  const key = { type: kernelType(type), descending };
  return field === undefined ? key : { ...key, column: findColumn(field, head, name) };
}

/** A name is tried before a number, since a header may well have a column called 2024. */
function findColumn(
  field: string | number,
  { format, columns, topLines, charset }: Head,
  name: string,
): number {
  const matches = columns && typeof field === 'string' ? columnsNamed(columns, field) : [];
  if (matches.length === 1) return matches[0] as number;
  const place = `${name}, line ${Math.max(topLines, 1)}`;
  if (matches.length > 1) {
    const numbers = matches.map((index) => index + 1).join(' and ');
    throw new SpillwayError(
      'SPILLWAY_INPUT',
      `${place}: columns ${numbers} are all called ${show(field)}. Give the number of the one you mean.`,
    );
  }
  const number = /^[1-9]\d{0,5}$/.test(String(field)) ? Number(field) : 0;
  if (number > 0 && number <= (columns?.length ?? Infinity)) return number - 1;
  if (!columns) {
    const reason = format === 'lines' ? 'is read as plain lines' : 'is read without a header';
    throw refusal(
      `${name} ${reason}, so it has no column called ${show(field)}. Give a column number from 1, or another format (--format).`,
    );
  }
  const several = String(field).includes(',')
    ? '. For several keys, give an array (or --by once for each)'
    : '';
  const encoding = charset.foreignAt >= 0 ? '. If they are garbled, give encoding (--encoding)' : '';
  throw new SpillwayError(
    'SPILLWAY_INPUT',
    `${place}: there is no column ${show(field)}. The columns are: ${listColumns(columns)}${several}${encoding}`,
  );
}

export function listColumns(columns: readonly string[]): string {
  const more = columns.length - LISTED_COLUMNS;
  return columns.slice(0, LISTED_COLUMNS).map(show).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function refusal(message: string): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', message);
}
