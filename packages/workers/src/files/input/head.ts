// Reads the start of a text input, to find its line end, its delimiter and its "top": the header and the lines above
// it, which are not records.

import { formatSize, KiB, MiB, SpillwayError, show } from '#core/base';
import {
  type CharsetEvidence,
  examineTable,
  excerpt,
  type TextLayout,
  terminatorOf,
  weighCharset,
} from '#core/formats';
import { BLANKS } from '#core/kernel';
import type { Format, ReadSettings } from '../options.js';
import { formatByContent } from './format.js';
import type { Source } from './source.js';

const FIRST_LOOK = 64 * KiB;
const LONGEST_TOP = 16 * MiB;

export interface Head extends Pick<TextLayout, 'lineEnd' | 'delimiter'> {
  readonly format: Format;
  /** Skipped lines, title lines and the header, each with its line end. */
  readonly top: Buffer;
  readonly topLines: number;
  /** The names in the header, if there is one. */
  readonly columns: readonly string[] | undefined;
  /** How many lines above the header were taken for titles by their shape alone. */
  readonly guessedTitles: number;
  /** Where the header starts in `top`. */
  readonly headerStart: number;
  /** The first bytes below the top. */
  readonly sample: Buffer;
  /** What the first bytes say about an encoding that is not known. */
  readonly charset: CharsetEvidence;
}

type Top = Pick<Head, 'delimiter' | 'columns' | 'guessedTitles' | 'headerStart'> & { readonly end: number };

/** Consumes the top. Returns undefined if the input is empty. */
export async function readHead(
  source: Source,
  name: string,
  stated: Format | undefined,
  settings: ReadSettings,
): Promise<Head | undefined> {
  for (let size = FIRST_LOOK; size <= LONGEST_TOP; size *= 4) {
    const bytes = await source.peek(size);
    if (bytes.length === 0) return undefined;
    const isAll = bytes.length < size;
    const text = bytes.toString('latin1');
    const format = stated ?? formatByContent(text, isAll, settings);
    const lineEnd = findLineEnd(text, format, settings);
    const terminator = String.fromCharCode(terminatorOf({ lineEnd }));
    const found = findTop(text, isAll, format, terminator, settings);
    if (!found && isAll) throw unclosedHeader(name, bytes);
    if (!found) continue;

    const { end, ...table } = found;
    if (format === 'jsonl') refuseJsonDocument(text.slice(end), isAll, name, settings);
    source.skip(end);
    const isEnded = end === 0 || text[end - 1] === terminator;
    const top = Buffer.concat([bytes.subarray(0, end), Buffer.from(isEnded ? '' : lineEnd)]);
    const topLines = text.slice(0, end).split(terminator).length - Number(isEnded);
    return {
      ...table,
      format,
      lineEnd,
      top,
      topLines,
      sample: bytes.subarray(end),
      charset: weighCharset(bytes),
    };
  }
  const message = `${name}, line 1: the header and the lines above it are longer than the limit of ${formatSize(LONGEST_TOP)}. Look for a quote that is never closed, or for missing line ends.`;
  throw new SpillwayError('SPILLWAY_LIMIT', message);
}

/** The first line end counts for all. In a table, one inside quotes does not. */
function findLineEnd(text: string, format: Format, { readsFields, zeroTerminated }: ReadSettings): string {
  if (zeroTerminated) return '\0';
  if (format === 'lines' && !readsFields) return '\n';
  const unquoted =
    format === 'csv' || format === 'tsv' ? text.replace(/(?<![^,;\t|\r\n])(?:"[^"]*")+/g, '') : text;
  const first = /\r\n|\n|\r(?!$)/.exec(unquoted)?.[0] ?? (text.endsWith('\r') ? '\r' : '\n');
  // A stray CR in the first line does not outweigh the LFs that end the others.
  if (first !== '\r' || unquoted.split('\r').length > unquoted.split('\n').length * 2) return first;
  return /\r?\n/.exec(unquoted)?.[0] ?? first;
}

/** Returns undefined if the top runs past `text`. */
function findTop(
  text: string,
  isAll: boolean,
  format: Format,
  terminator: string,
  settings: ReadSettings,
): Top | undefined {
  let start = 0;
  for (let line = 0; line < (settings.skip ?? 0) && start < text.length; line++) {
    start = text.indexOf(terminator, start) + 1 || text.length;
  }
  if (start === text.length && !isAll) return undefined;
  if (format === 'csv' || format === 'tsv')
    return findHeader(text, start, isAll, format, terminator, settings);
  return {
    end: start,
    delimiter: settings.delimiter?.charCodeAt(0) ?? BLANKS,
    columns: undefined,
    guessedTitles: 0,
    headerStart: start,
  };
}

function findHeader(
  text: string,
  skipped: number,
  isAll: boolean,
  format: Format,
  terminator: string,
  settings: ReadSettings,
): Top | undefined {
  // Excel writes and obeys a first line such as `sep=;`.
  const [sepLine = '', , declared] =
    /^("?)sep=([^\r\n"])\1[,;\t|]*(?:\r\n|\r|\n)/i.exec(text.slice(skipped, skipped + KiB)) ?? [];
  const start = skipped + sepLine.length;
  const { delimiter, header, columns, isGuess } = examineTable(text, start, isAll, {
    terminator,
    delimiter: settings.delimiter ?? declared,
    preferred: format === 'tsv' ? '\t' : undefined,
    hasHeader: settings.header,
    findsTitles: settings.skip === undefined,
    names: settings.keys.flatMap(({ field }) =>
      typeof field === 'string' && !/^\d+$/.test(field) ? [field] : [],
    ),
  });
  if (!header && settings.header && start < text.length) return undefined;
  return {
    end: header?.end ?? start,
    delimiter: delimiter.charCodeAt(0),
    headerStart: header?.start ?? start,
    columns: header && columns,
    guessedTitles: header && isGuess ? text.slice(start, header.start).split(terminator).length - 1 : 0,
  };
}

function unclosedHeader(name: string, bytes: Buffer): SpillwayError {
  const message = `${name}, line 1: a quote in the header ${show(excerpt(bytes))} is never closed. Close the field, and write a quote inside it as "".`;
  return new SpillwayError('SPILLWAY_INPUT', message);
}

/** An array that is the only line, or that runs over several, is a JSON document. One of many lines is a record. */
function refuseJsonDocument(text: string, isAll: boolean, name: string, { keys }: ReadSettings): void {
  const content = text.trimStart();
  if (!content.startsWith('[')) return;
  const [firstLine = '', ...others] = content.split(/[\r\n]+/, 3).map((line) => line.trim());
  const isAlone = others.every((line) => line === '');
  const wantsElements = keys.some(({ field }) => /^\d+(\.|$)/.test(String(field)));
  const isRecord = firstLine.endsWith(']')
    ? !isAlone || (wantsElements && isAll)
    : isAlone && !isAll && wantsElements;
  if (isRecord) return;
  const message = `${name}, line 1: this is a JSON array, not JSON Lines, which has one value on each line. Convert it first, for example with jq -c '.[]'.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}
