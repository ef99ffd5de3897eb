// Decides which format the inputs are read as.

import { SpillwayError } from '#core/base';
import { examineTable, NUMBER_FORMATS, type NumbersLayout } from '#core/formats';
import { innermostName } from '../compression.js';
import type { Format, ReadSettings } from '../options.js';

const EXTENSIONS: Record<string, Format> = { csv: 'csv', tsv: 'tsv', jsonl: 'jsonl', ndjson: 'jsonl' };

/** The format that the options or the names tell, if they do. */
export function statedFormat(
  names: readonly string[],
  { format, readsFields }: ReadSettings,
): Format | undefined {
  if (format) return format;
  names.forEach(refuseNumbers);
  const named = names.flatMap((name) => {
    const told = EXTENSIONS[/\.(csv|tsv|jsonl|ndjson)$/i.exec(innermostName(name))?.[1]?.toLowerCase() ?? ''];
    return told ? [{ name, format: told }] : [];
  });
  const [first] = named;
  const other = named.find((each) => each.format !== first?.format);
  if (first && other) {
    const message = `${first.name} is ${first.format}, but ${other.name} is ${other.format}. Sort them apart, or give format (--format).`;
    throw new SpillwayError('SPILLWAY_OPTION', message);
  }
  return first?.format ?? (readsFields ? undefined : 'lines');
}

/** Refuses a file named like raw numbers: read as lines it would be garbled, and nothing in it tells its byte order. */
function refuseNumbers(name: string): void {
  const type = /\.([fiu]\d\d)$/.exec(innermostName(name))?.[1] ?? '';
  if (!(type in NUMBER_FORMATS)) return;
  const message = `${name} is named like a file of raw numbers. Give format (--format) as ${type}, with endian (--endian) if it is big-endian, or as lines.`;
  throw new SpillwayError('SPILLWAY_OPTION', message);
}

/** Tells the format from the first bytes, which `text` holds as one character each. */
export function formatByContent(
  text: string,
  isAll: boolean,
  { keys, header, delimiter }: ReadSettings,
): Format {
  const fields = keys.flatMap(({ field }) => (field === undefined ? [] : [String(field)]));
  if (fields.length === 0) return 'lines';
  if (/^\s*(\{\s*["}]|\[\s*([{["\]]|$|(-?[\d.]+|true|false|null)\s*[,\]]))/.test(text)) return 'jsonl';
  if (fields.some((field) => !/^\d+$/.test(field))) return 'csv';

  // Column numbers suit lines too, where the first line is sorted with the rest.
  const hints = {
    terminator: '\n',
    delimiter,
    preferred: undefined,
    hasHeader: true,
    findsTitles: false,
    names: [],
  };
  const { columns } = examineTable(text, 0, isAll, hints);
  return columns.length > 1 && (delimiter !== ' ' || !header) ? 'csv' : 'lines';
}

/** Whether it is read as GNU sort reads it, which is as bytes whatever they look like. */
export function isBytewise(
  format: Format | undefined,
  { readsFields, zeroTerminated }: ReadSettings,
): boolean {
  return Boolean(zeroTerminated) || (format === 'lines' && !readsFields);
}

export function isNumberFormat(format: Format | undefined): format is NumbersLayout['type'] {
  return format !== undefined && format in NUMBER_FORMATS;
}
