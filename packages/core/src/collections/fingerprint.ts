// Text that is the same for two stored values if, and only if, they are equal by value.

import { types } from 'node:util';
import { asBuffer } from '../base/bytes.js';
import type { Codec } from '../codec/codec.js';

/** A longer text is replaced by its SHA-256. */
const LONGEST = 64;

/** With a codec, values are equal if their bytes are, since what it decodes may hide its state. */
export function fingerprint<T>(value: T, codec: Codec<T> | undefined): string {
  const text = codec ? `=${asBuffer(codec.encode(value)).toString('latin1')}` : spell(value, []);
  return text.length > LONGEST
    ? `#${process.getBuiltinModule('node:crypto').createHash('sha256').update(text, 'utf16le').digest('base64')}`
    : text;
}

/** The order of an object's keys, a Map's entries and a Set's members does not count. 0 equals -0, and NaN itself. */
function spell(value: unknown, ancestors: readonly object[]): string {
  if (typeof value === 'string') return `"${value.length}:${value}`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (ancestors.includes(value)) return `^${ancestors.indexOf(value)}`;

  const path = [...ancestors, value];
  const inner = (each: unknown): string => spell(each, path);
  const pairs = (entries: Iterable<[unknown, unknown]>): string[] =>
    Array.from(entries, ([key, each]) => `${inner(key)}=${inner(each)}`).sort();
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  let parts: unknown[];
  if (Array.isArray(value)) parts = Array.from(value, inner);
  else if (kind === 'Object') parts = pairs(Object.entries(value));
  else if (types.isMap(value)) parts = pairs(value);
  else if (types.isSet(value)) parts = Array.from(value, inner).sort();
  else if (ArrayBuffer.isView(value))
    parts = [Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('base64')];
  else if (types.isArrayBuffer(value)) parts = [Buffer.from(value).toString('base64')];
  else
    parts = [inner(types.isDate(value) || types.isBoxedPrimitive(value) ? value.valueOf() : String(value))];
  return `${kind}(${parts})`;
}
