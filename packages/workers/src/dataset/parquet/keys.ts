// Makes the values of Parquet columns compare by what they stand for, where their JavaScript form would not.

import type { KeyType } from '#core/keys';
import type { RowKey } from '../protocol.js';
import { formOf, type LeafForm } from './leaf-forms.js';
import { annotationOf, type Column, type Group, type Leaf } from './schema.js';
import { parseDay, Timestamps } from './temporal.js';

type Comparable = (value: unknown) => unknown;

const DAY_MS = 86_400_000;
const LAST_DAY = 100_000_000;
/** Most readers take no wider decimal. One that is wider already gets more digits for its sum. */
const USUAL_PRECISION = 38;
const SUM_DIGITS = 10;

function kindOf(column: Column): string | undefined {
  return column.kind === 'leaf' ? (annotationOf(column.type)?.type ?? column.type.type) : column.kind;
}

/** What a key takes from the type of its column. */
export function keyTraitsOf(
  column: Column | undefined,
): Pick<RowKey, 'fieldType' | 'column'> & { readonly usualType?: KeyType } {
  const kind = column && kindOf(column);
  if (kind === 'DECIMAL') return { fieldType: undefined, column, usualType: 'number' };
  if (kind === 'DATE' || kind === 'TIMESTAMP' || kind === 'INT96')
    return { fieldType: undefined, column, usualType: 'date' };
  if (kind === 'TIME') return { fieldType: undefined, usualType: 'text' };
  if (column?.kind !== 'leaf' || kind === 'INTERVAL') return { fieldType: undefined, column };
  return { fieldType: column.type.type === 'INT64' ? 'bigint' : undefined };
}

/** The kernel reads decimals and ISO text exactly, but not years with a sign. Other columns become lists. */
export function comparableColumn(column: Column): Comparable {
  const { usualType } = keyTraitsOf(column);
  if (!usualType) return listed(column);
  return usualType === 'date'
    ? (value) => (typeof value === 'string' && value < '0' ? farInstant(value) : value)
    : (value) => value;
}

/** Milliseconds since 1970, within the range of a Date. */
function farInstant(text: string): number {
  const [day, time = '00:00'] = text.replace('Z', '').split('T');
  const days = parseDay(day as string) as number;
  return Math.abs(days) >= LAST_DAY
    ? Math.sign(days) * LAST_DAY * DAY_MS
    : days * DAY_MS + Date.parse(`1970-01-01T${time}Z`);
}

export function listed(column: Column): Comparable {
  const convert =
    column.kind === 'leaf' ? leafValue(column) : groupValue(column, column.children.map(element));
  return (value) => (value === null || value === undefined ? null : convert(value));
}

/**
 * A key with a missing part would match nothing in a join, so within a list each missing value has a stand-in. Keys
 * order booleans before numbers, those before text, and that before lists.
 */
function element(column: Column): Comparable {
  const convert = listed(column);
  const last = afterAll(column);
  return (value) => {
    const key = convert(value);
    if (key === '' || (key instanceof Uint8Array && key.length === 0)) return false;
    return Number.isNaN(key) ? 'NaN' : (key ?? last);
  };
}

/** A list that is nested more deeply at its start than any value of the column, and so sorts after all of them. */
function afterAll(column: Column): unknown[] {
  if (column.kind === 'leaf') return kindOf(column) === 'INTERVAL' ? [[]] : [];
  const deeper = [[afterAll(column.children[0] as Column)]];
  return column.kind === 'map' ? [deeper] : deeper;
}

/** Undoes `listed` for a decimal or a time. */
export function fromWholeNumber(leaf: Leaf): (whole: unknown) => unknown {
  const timestamps = new Timestamps(9, false);
  const { read } = formOf(leaf) as LeafForm<number | bigint>;
  const kind = kindOf(leaf);
  return (whole) => {
    if (typeof whole !== 'number' && typeof whole !== 'bigint') return whole;
    return kind === 'INT96'
      ? timestamps.text(BigInt(whole))
      : read(kind === 'DATE' ? Number(whole) : BigInt(whole));
  };
}

/** The column for sums of a decimal. */
export function widened(leaf: Leaf): Leaf {
  const annotation = annotationOf(leaf.type);
  if (annotation?.type !== 'DECIMAL') return leaf;
  const precision =
    annotation.precision > USUAL_PRECISION ? annotation.precision + SUM_DIGITS : USUAL_PRECISION;
  return { ...leaf, type: { type: 'BYTE_ARRAY', logical_type: { ...annotation, precision } } };
}

/** Within a list, a decimal or a time is its raw whole number. */
function leafValue(leaf: Leaf): Comparable {
  const kind = kindOf(leaf);
  if (kind === 'INTERVAL') return (value) => Object.values(value as object);
  if (kind === 'INT96') {
    const timestamps = new Timestamps(9, false);
    return (value) => timestamps.ticksOf(value);
  }
  return keyTraitsOf(leaf).usualType ? (formOf(leaf) as LeafForm).write : (value) => value;
}

function groupValue({ kind, children }: Group, inner: readonly Comparable[]): Comparable {
  const [first, second] = inner as [Comparable, Comparable];
  if (kind === 'list') return (list) => (list as unknown[]).map(first);
  if (kind === 'map')
    return (map) => Array.from(map as Map<unknown, unknown>, ([key, value]) => [first(key), second(value)]);
  return (struct) =>
    children.map(({ name }, index) => inner[index]?.((struct as Record<string, unknown>)[name]));
}
