// What the values of one field have been, as plain data. Threads make one for each split, and the calling thread merges
// them. Nothing in it depends on the order of the values.

import { KIND_TEXT } from '../../kernel/cell-kinds.js';
import { addTo, type ExactSum, mergeSum } from './exact-sum.js';
import { type Bins, countIn, emptyHistogram, mergeHistogram } from './histogram.js';
import { addBigInt, addDouble, emptySketch, mergeSketch, type Sketch } from './sketch.js';

// The kinds of value beyond those that the kernel tells.
export const KIND_BIGINT = KIND_TEXT << 1;
/** With a decimal comma: like `1,5`, and like `1,234`, which may also be a whole number. */
export const KIND_COMMA = KIND_TEXT << 2;
export const KIND_COMMA_OR_GROUP = KIND_TEXT << 3;
/** A time with digits past the milliseconds. */
export const KIND_FINE = KIND_TEXT << 4;
export const KIND_BOOLEAN = KIND_TEXT << 5;
export const KIND_BYTES = KIND_TEXT << 6;
export const KIND_LIST = KIND_TEXT << 7;
export const KIND_MAP = KIND_TEXT << 8;
export const KIND_STRUCT = KIND_TEXT << 9;

export interface FieldProfile {
  /** The values that are not missing, and those among them that are words such as `NA`. */
  count: number;
  nullWords: number;
  kinds: number;
  /** The values as they are written, and what they stand for. Only the whole field tells which of them counts. */
  readonly spellings: Sketch;
  readonly values: Sketch;
  texts: [least: string, greatest: string] | undefined;
  /** Among the numbers, in which a time counts milliseconds. */
  least: number;
  greatest: number;
  /** Among what a double may not hold, in which a time counts its finest unit. */
  wholes: [least: bigint, greatest: bigint] | undefined;
  readonly sum: ExactSum;
  readonly histogram: Bins;
}

export function emptyProfile(): FieldProfile {
  return {
    count: 0,
    nullWords: 0,
    kinds: 0,
    spellings: emptySketch(),
    values: emptySketch(),
    texts: undefined,
    least: Infinity,
    greatest: -Infinity,
    wholes: undefined,
    sum: { parts: [], whole: 0n },
    histogram: emptyHistogram(),
  };
}

export function addNumber(profile: FieldProfile, number: number): void {
  if (number < profile.least) profile.least = number + 0;
  if (number > profile.greatest) profile.greatest = number + 0;
  addDouble(profile.values, number);
  if (!Number.isFinite(number)) return;
  addTo(profile.sum, number);
  countIn(profile.histogram, number);
}

export function addWhole(profile: FieldProfile, whole: bigint): void {
  boundWhole(profile, whole);
  addBigInt(profile.values, whole);
  profile.sum.whole += whole;
  if (Number.isFinite(Number(whole))) countIn(profile.histogram, Number(whole));
}

/** Text is in the order of its bytes, as in a sort. */
export function boundText(profile: FieldProfile, text: string): void {
  const [least, greatest] = profile.texts ?? [text, text];
  const compare = (other: string): number => Buffer.compare(Buffer.from(text), Buffer.from(other));
  profile.texts = [compare(least) < 0 ? text : least, compare(greatest) > 0 ? text : greatest];
}

function boundWhole(profile: FieldProfile, whole: bigint): void {
  profile.wholes ??= [whole, whole];
  if (whole < profile.wholes[0]) profile.wholes[0] = whole;
  if (whole > profile.wholes[1]) profile.wholes[1] = whole;
}

export function mergeProfile(profile: FieldProfile, other: FieldProfile): void {
  profile.count += other.count;
  profile.nullWords += other.nullWords;
  profile.kinds |= other.kinds;
  profile.least = Math.min(profile.least, other.least);
  profile.greatest = Math.max(profile.greatest, other.greatest);
  for (const text of other.texts ?? []) boundText(profile, text);
  for (const whole of other.wholes ?? []) boundWhole(profile, whole);
  mergeSketch(profile.spellings, other.spellings);
  mergeSketch(profile.values, other.values);
  mergeSum(profile.sum, other.sum);
  mergeHistogram(profile.histogram, other.histogram);
}
