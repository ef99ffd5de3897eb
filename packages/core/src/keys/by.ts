// Reads the `by` option.

import { SpillwayError } from '../base/errors.js';
import { badOption, checkChoice, checkNames, checkType, show } from '../base/options.js';
import {
  KEY_DATE,
  KEY_DURATION,
  KEY_FOLD,
  KEY_IP,
  KEY_NATURAL,
  KEY_NUMBER,
  KEY_OWN_TYPE,
  KEY_SIZE,
  KEY_TEXT,
  KEY_VERSION,
} from '../kernel/protocol.js';

/**
 * How a key's values are ordered: `text` by code point, `fold` ignoring case, `natural` with `a2` before `a10`,
 * `number` exactly at any length, `date` by the instant, `duration` by the length of time, `size` by the bytes that a
 * text such as `1.5 GiB` stands for, `version` as GNU sort's -V, `ip` by the address.
 */
export type KeyType =
  'text' | 'fold' | 'natural' | 'number' | 'date' | 'duration' | 'size' | 'version' | 'ip';

/** One key in full. `Field` is the kind of function that may stand for a field, if any. */
export interface KeyOptions<Field = never> {
  /** A name, a path such as `'user.age'` or a column number from 1. Default: the whole record. */
  field?: string | number | Field | undefined;
  /** Default: `text` for CSV and lines, and the value's own type for JSON and objects. */
  type?: KeyType | undefined;
  /** Default: false. */
  desc?: boolean | undefined;
}

/** One key: `'name[:type][:desc]'`, a column number from 1, or {@link KeyOptions}. */
export type Key<Field = never> = string | number | Field | KeyOptions<Field>;

/** The keys to sort by, the most significant first. */
export type By<Field = never> = Key<Field> | readonly Key<Field>[];

export interface ParsedKey<Field = never> {
  readonly field: string | number | Field | undefined;
  readonly type: KeyType | undefined;
  readonly descending: boolean;
  /** A canonical language tag. */
  readonly locale?: string | undefined;
}

const KERNEL_TYPES: Record<KeyType, number> = {
  text: KEY_TEXT,
  fold: KEY_FOLD,
  natural: KEY_NATURAL,
  number: KEY_NUMBER,
  date: KEY_DATE,
  duration: KEY_DURATION,
  ip: KEY_IP,
  version: KEY_VERSION,
  size: KEY_SIZE,
};
const KEY_TYPES = Object.keys(KERNEL_TYPES) as KeyType[];
const MAX_COLUMN = 1_000_000;

export function kernelType(type: KeyType | undefined): number {
  return type ? KERNEL_TYPES[type] : KEY_OWN_TYPE;
}

/** With no `by`, the one key is the whole record. `isField` tells which other things may stand for a field. */
export function parseBy<Field>(
  by: By<Field> | undefined,
  { reverse, locale }: { readonly reverse: boolean; readonly locale?: string | undefined },
  isField: (value: unknown) => value is Field,
): ParsedKey<Field>[] {
  const keys = (Array.isArray(by) ? by : [by ?? {}]) as Key<Field>[];
  return (keys.length > 0 ? keys : [{}]).map((key) => {
    const { field, type, desc } = isField(key) ? { field: key } : inFull(key);
    if (!isField(field)) checkField(field);
    if (typeof field === 'function' && field.length > 1)
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        'A function in by gets one value, and returns its key. Give a function of two values as compare.',
      );
    if (type !== undefined) checkChoice('The type of a key', type, KEY_TYPES);
    return { field, type, descending: Boolean(checkType('desc', desc, 'boolean')) !== reverse, locale };
  });
}

function inFull<Field>(key: string | number | KeyOptions<Field>): KeyOptions<Field> {
  if (typeof key === 'string') return parseShorthand(key);
  if (typeof key === 'number') return { field: key };
  if (typeof key !== 'object' || key === null)
    throw badOption('A key in by', 'a name, a number or an object', key);
  checkNames('A key', key, ['field', 'type', 'desc']);
  return key;
}

function checkField(field: unknown): void {
  const isColumn = Number.isInteger(field) && (field as number) >= 1 && (field as number) <= MAX_COLUMN;
  if (field !== undefined && typeof field !== 'string' && !isColumn) {
    throw badOption('The field of a key', `a name or a column number from 1 to ${MAX_COLUMN}`, field);
  }
}

function parseShorthand(text: string): KeyOptions {
  if (text === '') throw badOption('A key in by', 'a name', text);
  const [name, ...suffixes] = text.split(':');
  const key: KeyOptions = { field: name || undefined };
  for (const suffix of suffixes.map((each) => each.trim().toLowerCase())) {
    if (key.desc === undefined && (suffix === 'desc' || suffix === 'asc')) key.desc = suffix === 'desc';
    else if (key.type === undefined && KEY_TYPES.includes(suffix as KeyType)) key.type = suffix as KeyType;
    else throw unknownSuffix(text, suffix);
  }
  return key;
}

function unknownSuffix(text: string, suffix: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_OPTION',
    `Cannot read ${show(suffix)} in the key ${show(text)}. A key is name[:type][:desc], and the types are ` +
      `${KEY_TYPES.join(', ')}. For a name with a colon in it, give the column's number or, in code, use { field }.`,
  );
}
