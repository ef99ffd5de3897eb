// Turns the profile of a field into its type and its figures.

import { KIND_DAY, KIND_FRACTION, KIND_INTEGER, KIND_UNZONED, KIND_ZONED } from '../../kernel/cell-kinds.js';
import {
  type DataType,
  declaredField,
  type FieldType,
  type TypeName,
  typeName,
} from '../../types/data-type.js';
import { fromWholeNumber } from '../../types/raw-values.js';
import { DAY_MS } from '../../types/temporal.js';
import { quotientOf } from './exact-sum.js';
import {
  type FieldProfile,
  KIND_BIGINT,
  KIND_BOOLEAN,
  KIND_BYTES,
  KIND_COMMA,
  KIND_COMMA_OR_GROUP,
  KIND_FINE,
  KIND_LIST,
  KIND_MAP,
  KIND_STRUCT,
} from './field-profile.js';
import { barsOf } from './histogram.js';
import { countOf } from './sketch.js';

/** What `describe` tells of one field. */
export interface FieldSummary {
  name: string;
  type: TypeName;
  /** The rows that have a value, and those that have none. */
  count: number;
  missing: number;
  /** How many values differ. Past 2,048 it is an estimate, within 2%. */
  distinct: number;
  /** As the field's type has them. Null if there is no value, or if the values have no order. */
  min: string | number | bigint | boolean | Date | null;
  max: string | number | bigint | boolean | Date | null;
  /** Null unless the values are numbers. */
  mean: number | null;
}

/** From the narrowest type on: the kinds of value that each holds, and one of those that has to be there. */
const TYPES: readonly [type: TypeName, holds: number, needs?: number][] = [
  ['integer', KIND_INTEGER],
  ['bigint', KIND_INTEGER | KIND_BIGINT],
  ['number', KIND_INTEGER | KIND_FRACTION],
  ['number', KIND_INTEGER | KIND_COMMA | KIND_COMMA_OR_GROUP, KIND_COMMA],
  ['day', KIND_DAY],
  ['date', KIND_ZONED],
  ['timestamp', KIND_ZONED | KIND_UNZONED | KIND_FINE],
];
/** In these a word such as `NA` is a value. */
const OTHER_TYPES = new Map<number, TypeName>([
  [KIND_BOOLEAN, 'boolean'],
  [KIND_BYTES, 'bytes'],
  [KIND_LIST, 'list'],
  [KIND_MAP, 'map'],
  [KIND_STRUCT, 'struct'],
]);
const NUMERIC = /^(integer|bigint|number|decimal)/;
const NANOS_IN_MS = 1_000_000n;
const MOST_BARS = 12;

/** The narrowest type that alters none of the values. */
export function inferredType(profile: FieldProfile): TypeName {
  const { kinds, nullWords } = profile;
  const [type] = TYPES.find(([, holds, needs = holds]) => kinds & needs && !(kinds & ~holds)) ?? [];
  if (
    type === 'timestamp' &&
    boundsOf(profile, NANOS_IN_MS).some((ticks) => BigInt.asIntN(64, ticks) !== ticks)
  )
    return 'text';
  return type ?? ((nullWords === 0 && OTHER_TYPES.get(kinds)) || 'text');
}

/** Once all its values have shown that a comma is the decimal mark, a profile may be merged with one that has points. */
export function settleMark(profile: FieldProfile): void {
  if (profile.kinds & KIND_COMMA && inferredType(profile) === 'number') profile.kinds = KIND_FRACTION;
}

/** `known` is the field's type, if that was not in question. */
export function summarize(name: string, profile: FieldProfile, rows: number, known?: DataType): FieldSummary {
  const type = known ? typeName(known) : inferredType(profile);
  const isSpelt = !NUMERIC.test(type) && !/^(day|date|time|boolean)/.test(type);
  const count = profile.count - (isSpelt ? 0 : profile.nullWords);
  const [min = null, max = null] =
    count === 0 ? [] : isSpelt ? (profile.texts ?? []) : extremes(profile, type, known);
  return {
    name,
    type,
    count,
    missing: rows - count,
    distinct: Math.min(countOf(isSpelt ? profile.spellings : profile.values), count),
    min,
    max,
    mean:
      count > 0 && NUMERIC.test(type)
        ? meanOf(profile, count, known?.kind === 'decimal' ? known.scale : 0)
        : null,
  };
}

/** The counts in equal stretches of a numeric field's range. A few whole numbers get one each. */
export function barsFor({ histogram }: FieldProfile, { type, count }: FieldSummary): number[] {
  const span = histogram.greatest - histogram.least;
  if (count === 0 || !NUMERIC.test(type) || span < 0) return [];
  return barsOf(histogram, type === 'number' && span > 0 ? MOST_BARS : Math.min(span + 1, MOST_BARS));
}

function extremes(profile: FieldProfile, type: TypeName, known: DataType | undefined): FieldSummary['min'][] {
  const { least, greatest, wholes = [] } = profile;
  if (type === 'boolean') return [least > 0, greatest > 0];
  if (type === 'integer' || type === 'number')
    return [Math.min(least, ...wholes.map(Number)), Math.max(greatest, ...wholes.map(Number))];
  if (type === 'bigint') return boundsOf(profile, 1n);
  const fromWhole = fromWholeNumber(known ?? declaredField('', type as FieldType).type) as (
    whole: number | bigint,
  ) => string | Date;
  if (known || type === 'date') return boundsOf(profile, 1n).map(fromWhole);
  if (type === 'day') return [least / DAY_MS, greatest / DAY_MS].map(fromWhole);
  const zone = profile.kinds & KIND_ZONED ? 'Z' : '';
  return boundsOf(profile, NANOS_IN_MS).map((ticks) => String(fromWhole(ticks)).replace(/\.?(000)*Z$/, zone));
}

/** The least and the greatest among the numbers, each of which is so many `units`, and the wholes. */
function boundsOf({ least, greatest, wholes }: FieldProfile, units: bigint): bigint[] {
  const all = [
    ...[least, greatest].filter(Number.isFinite).map((each) => BigInt(each) * units),
    ...(wholes ?? []),
  ];
  all.sort((a, b) => Number(a - b));
  return [all[0], all.at(-1)] as bigint[];
}

function meanOf({ least, greatest, sum }: FieldProfile, count: number, scale: number): number {
  const infinities = (least === -Infinity ? least : 0) + (greatest === Infinity ? greatest : 0);
  return infinities + quotientOf(sum, BigInt(count) * 10n ** BigInt(scale));
}
