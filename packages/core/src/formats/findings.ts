// What a scan learns about its input beside the records. Lines count from zero, within the scanned bytes.

import type { ErrorCode } from '../base/errors.js';
import { formatSize, KiB, show } from '../base/options.js';
import {
  FAULT_CSV_STRAY_QUOTE,
  FAULT_JSON_CUT_SHORT,
  FAULT_JSON_TOO_DEEP,
  MAX_JSON_DEPTH,
} from '../kernel/protocol.js';
import { decodeLeniently } from './charset.js';
import { type Layout, NUMBER_FORMATS } from './layout.js';

interface Sighting {
  readonly line: number;
  readonly text: string;
}

export interface Evidence extends Sighting {
  readonly key: number;
  /** One of the QUESTION constants. */
  readonly question: number;
  /** An answer, or one of the EVIDENCE constants. */
  readonly evidence: number;
}

/** Names the field of each piece of evidence. Where several keys read one field, a value counts once. */
export function byField(
  evidence: readonly Evidence[],
  fields: readonly string[],
): (Evidence & { field: string })[] {
  const readers = new Map<string, number>();
  return evidence.flatMap((each) => {
    const field = fields[each.key] as string;
    const id = `${each.question}${field}`;
    if (!readers.has(id)) readers.set(id, each.key);
    return readers.get(id) === each.key ? { ...each, field } : [];
  });
}

/** A row of a table that may have been read with the wrong quoting. Its text has one character for each byte. */
export interface Suspect extends Sighting {
  /** The length of the row. The text goes on past it, and is cut short if the row is very long. */
  readonly length: number;
  /** Whether the row could not be read at all. */
  readonly isFatal: boolean;
  /** Set for a row whose only fault is that it repeats the header. */
  readonly isHeader?: true;
}

/** Why a scan could not go on. */
export interface Fault {
  readonly code: ErrorCode;
  readonly line: number;
  readonly cause: string;
}

export interface Findings {
  lines: number;
  /** For each key, the values that are not of its type: how many, and the first. */
  unreadable: ((Sighting & { count: number }) | undefined)[];
  /** For each key, whether any record had its field. */
  seen: boolean[];
  /** For each key, the tags that its values have had, as `Key.tags` in the kernel describes them. */
  tags: number[];
  /** The first few values of each key with each kind of evidence of its decimal mark or date order. */
  evidence: Evidence[];
  /** The rows of a table that have more cells than the layout's `width`: how many, and the first. */
  wide?: Sighting & { count: number };
  /** The first few suspect rows, and the row of a fault. */
  suspects: Suspect[];
  /** The first value of each key with each of the TRAIT constants. */
  traits: (Sighting & { key: number; trait: number })[];
  fault?: Fault;
}

export const QUOTE_REMEDY =
  'Close the field, and write a quote inside it twice. If the table is quoted in another way or not at all, give quote (--quote) or escape (--escape).';
/** How much of a suspect row is kept, and how much of what follows it. */
export const SUSPECT_ROW = 64 * KiB;
const SUSPECT_CONTEXT = 4 * KiB;

/** `bytes` start with the row. If its length is not known, its first line is judged. */
export function suspectRow(line: number, bytes: Buffer, isFatal: boolean, length?: number): Suspect {
  const text = bytes.toString('latin1', 0, Math.min((length ?? Infinity) + SUSPECT_CONTEXT, SUSPECT_ROW));
  return { line, text, length: length ?? 1, isFatal };
}

const EXCERPT = 60;

export function excerpt(bytes: Buffer): string {
  return bytes.length > EXCERPT ? `${bytes.toString('utf8', 0, EXCERPT)}…` : decodeLeniently(bytes);
}

const CONVERT_REMEDY = 'Convert the file first, with spillway convert';

/** Explains what the kernel has refused. `before` is the record up to that place, `after` the rest of its line. */
export function parseFault(fault: number, line: number, before: Buffer, after: Buffer): Fault {
  if (fault === FAULT_JSON_TOO_DEEP) {
    return {
      code: 'SPILLWAY_LIMIT',
      line,
      cause: `the JSON is nested deeper than the limit of ${MAX_JSON_DEPTH} levels`,
    };
  }
  const found = show(excerpt(after));
  let cause = `this is not valid JSON: unexpected ${found} at byte ${before.length + 1} of the line. Mend or remove the line.`;
  if (fault === FAULT_JSON_CUT_SHORT) {
    const ending = show(before.subarray(-EXCERPT).toString());
    cause = `the JSON is cut short after ${ending}. JSON Lines needs one whole value on each line.`;
  } else if (before.length === 0 && /^(#|\/\/|```)/.test(excerpt(after))) {
    cause += ' Lines on top or at the bottom can stay there, with comment (--comment) or footer (--footer).';
  } else if (fault === FAULT_CSV_STRAY_QUOTE) {
    cause = `a quote in this row is never closed, or is closed too early: the next quote is followed by ${found}. ${QUOTE_REMEDY}`;
  } else if (/^(NaN|Infinity)\b/.test(excerpt(after))) {
    cause = `NaN and Infinity are not valid JSON, though Python writes them. ${CONVERT_REMEDY}, which makes them null.`;
  } else if (/^[{[]/.test(excerpt(after)) && isJson(before)) {
    cause = `the line has several JSON values, and JSON Lines has one on each. ${CONVERT_REMEDY}.`;
  }
  return { code: 'SPILLWAY_INPUT', line, cause };
}

function isJson(bytes: Buffer): boolean {
  try {
    JSON.parse(bytes.toString());
    return true;
  } catch {
    return false;
  }
}

/** Explains the bytes that are left when the input ends in the middle of a record. */
export function unfinishedFault(layout: Layout, line: number, rest: Buffer): Fault {
  const cause =
    layout.format === 'numbers'
      ? oddLengthCause(layout.type, rest.length)
      : `a quote in the row ${show(excerpt(rest))} is never closed. ${QUOTE_REMEDY}`;
  return { code: 'SPILLWAY_INPUT', line, cause };
}

export function oddLengthCause(type: keyof typeof NUMBER_FORMATS, length: number): string {
  const { width } = NUMBER_FORMATS[type];
  return `the length is not a multiple of ${width}, the size of one ${type}: ${length % width} ${length % width === 1 ? 'byte is' : 'bytes are'} left over. Check the format, and that the file is whole.`;
}

export function oversizeFault(
  { format }: Pick<Layout, 'format'>,
  line: number,
  maxRecordSize: number,
): Fault {
  const suspect =
    format === 'csv'
      ? 'a quote that is never closed (--quote none reads quotes as text)'
      : 'missing line ends';
  const cause = `the record is longer than the limit of ${formatSize(maxRecordSize)}. Look for ${suspect}, or raise maxRecordSize (--max-record-size).`;
  return { code: 'SPILLWAY_LIMIT', line, cause };
}
