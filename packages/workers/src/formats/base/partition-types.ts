// The name of a folder has no type, and none for empty text that every reader takes. So a part whose format leaves the
// fields of its folders out says in its metadata what they were, as JSON:
//
//   [["year", "INT32"], ["at", "TIMESTAMP(MILLIS, UTC)"], ["city", "TEXT", ""]]
//
// The third entry of a field is there if it is empty text, whose folder is that of a missing value.

import { accessor } from '#core/sort';
import { type DataType, describeType, type Field, FieldInference, type TimeUnit, toRaw } from '#core/types';

/** The key in a file's metadata. */
export const PARTITION_TYPES = 'spillway.partitions';

export type PartitionTypes = ReadonlyMap<string, { type: DataType | undefined; isEmpty: boolean }>;

/** Describes these fields of the first row of a partition. Each keeps the type of its hint if it fits that. */
export function describePartitions(names: readonly string[], hints: readonly Field[], row: unknown): string {
  const entries = names.flatMap((name) => {
    const value = accessor(name)(row) ?? null;
    if (value === null && !hints.some((hint) => hint.name === name)) return [];
    const inference = new FieldInference(hints);
    inference.add({ [name]: value });
    return [[name, describeType(inference.fields()[0] as Field), ...(value === '' ? [''] : [])]];
  });
  return JSON.stringify(entries);
}

/** Gives undefined for anything but what `describePartitions` writes. */
export function parsePartitions(description: string): PartitionTypes | undefined {
  try {
    const entries: [string, string, string?][] = JSON.parse(description);
    return new Map(
      entries.map(([name, type, text]) => [name, { type: parseType(type), isEmpty: text === '' }]),
    );
  } catch {
    return undefined;
  }
}

/** Any type that a folder's name does not spell exactly is text. */
function parseType(text: string): DataType {
  const [, unsigned, bits] = /^(U?)INT(8|16|32|64)$/.exec(text) ?? [];
  if (bits) return { kind: 'integer', bits: Number(bits), isSigned: !unsigned, isBigInt: bits === '64' };
  const [, precision, scale] = /^DECIMAL\((\d{1,3}), (\d{1,3})\)$/.exec(text) ?? [];
  if (precision) return { kind: 'decimal', precision: Number(precision), scale: Number(scale) };
  const [, kind, unit, utc] =
    /^(time|timestamp)\((millis|micros|nanos)(, utc)?\)$/.exec(text.toLowerCase()) ?? [];
  if (kind) return { kind: kind as 'time', unit: unit as TimeUnit, isUtc: utc !== undefined };
  if (text.startsWith('FLOAT')) return { kind: 'float', bits: text === 'FLOAT64' ? 64 : 32 };
  return { kind: (/^(BOOLEAN|DAY|UUID|NULL)$/.test(text) ? text.toLowerCase() : 'text') as 'text' };
}

/** The value that a folder's text stands for, or undefined if the type has none that is spelt so. */
export function partitionValue(text: string, type: DataType): unknown {
  if (type.kind === 'text') return text;
  const value = candidate(text, type);
  const raw = value === undefined ? undefined : toRaw(type)(value);
  return raw === undefined || type.kind === 'integer' || type.kind === 'float' ? raw : value;
}

function candidate(text: string, type: DataType): unknown {
  if (type.kind === 'integer' || type.kind === 'float') {
    if (/^-?\d{1,20}$/.test(text))
      return type.kind === 'float' && String(Number(text)) === text ? Number(text) : BigInt(text);
    return String(Number(text)) === text ? Number(text) : undefined;
  }
  if (type.kind === 'boolean') return text === 'true' || text === 'false' ? text === 'true' : undefined;
  const date = type.kind === 'timestamp' && type.unit === 'millis' ? new Date(text) : undefined;
  return date?.toJSON() === text ? date : text;
}
