// Makes values compare as keys by what they stand for, where their JavaScript form would not.

import type { DataType, Field, NestedType } from './data-type.js';
import { toRaw } from './raw-values.js';
import { DAY_MS, parseDay } from './temporal.js';

type Comparable = (value: unknown) => unknown;

const LAST_DAY = 100_000_000;

/** The type of a key that names none, for values that are text in JavaScript and stand for something else. */
export function usualKeyType({ kind }: DataType): 'number' | 'date' | 'text' | undefined {
  if (kind === 'day' || kind === 'timestamp') return 'date';
  return kind === 'decimal' ? 'number' : kind === 'time' ? 'text' : undefined;
}

/** Whether keys of this type have to go through `comparableValue`. */
export function needsConversion(type: DataType): boolean {
  return 'children' in type || ['decimal', 'day', 'timestamp', 'interval'].includes(type.kind);
}

/** The kernel reads decimals and ISO text exactly, but not years with a sign. Other types become lists. */
export function comparableValue(type: DataType): Comparable {
  const keyType = usualKeyType(type);
  if (!keyType) return rawKey(type);
  return keyType === 'date'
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

/** Turns a decimal or a time into its whole number, and a nested value into a list. */
export function rawKey(type: DataType): Comparable {
  const isRaw = usualKeyType(type) || type.kind === 'interval';
  const convert = 'children' in type ? nestedKey(type) : isRaw ? toRaw(type) : (value: unknown) => value;
  return (value) => (value === null || value === undefined ? null : convert(value));
}

function nestedKey({ kind, children }: NestedType): Comparable {
  const inner = children.map(({ type }) => element(type));
  const [first, second] = inner as [Comparable, Comparable];
  if (kind === 'list') return (list) => (list as unknown[]).map(first);
  if (kind === 'map')
    return (map) => Array.from(map as Map<unknown, unknown>, ([key, value]) => [first(key), second(value)]);
  return (struct) =>
    children.map(({ name }, index) => inner[index]?.((struct as Record<string, unknown>)[name]));
}

/**
 * A key with a missing part would match nothing in a join, so within a list each missing value has a stand-in. Keys
 * order booleans before numbers, those before text, and that before lists.
 */
function element(type: DataType): Comparable {
  const convert = rawKey(type);
  const last = afterAll(type);
  return (value) => {
    const key = convert(value);
    if (key === '' || (key instanceof Uint8Array && key.length === 0)) return false;
    return Number.isNaN(key) ? 'NaN' : (key ?? last);
  };
}

/** A list that is nested more deeply at its start than any value of the type, and so sorts after all of them. */
function afterAll(type: DataType): unknown[] {
  if (!('children' in type)) return type.kind === 'interval' ? [[]] : [];
  const deeper = [[afterAll((type.children[0] as Field).type)]];
  return type.kind === 'map' ? [deeper] : deeper;
}
