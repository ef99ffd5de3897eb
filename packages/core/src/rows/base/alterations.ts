// Values that could not be kept as they were. Threads note the first of each kind, and the caller is warned of those.

import { show } from '../../base/options.js';

export interface Alteration {
  readonly kind: keyof typeof EXPLANATIONS;
  readonly field?: string | undefined;
  /** The value as it was. */
  readonly text: string;
  /** Where its row came from. */
  readonly origin: number;
  /** How many such values there have been, for a kind that is counted. */
  readonly count?: number;
}

const remedy = (type: string): string => `To keep it, give its field the type '${type}' in types (--types).`;
const keepingDigits = (text: string): string => remedy(/^-?\d+$/.test(text) ? 'bigint' : 'text');

const EXPLANATIONS = {
  number: (text: string) =>
    `does not fit a JavaScript number, and was rounded to ${Number(text)}. ${keepingDigits(text)}`,
  handed: (text: string) =>
    `does not fit a JavaScript number, and for your code it was rounded to ${Number(text)}. Rows that your code returns have it so, while a filter or a key leaves its rows exact. ${keepingDigits(text)}`,
  double: (text: string) => `does not fit a DOUBLE, and was rounded to ${Number(text)}. ${remedy('text')}`,
  overflow: () => `was written as null, since JSON has no such number. ${remedy('text')}`,
  notFinite: () =>
    'is no value of JSON, though Python writes it, and was read as null, as is every NaN or Infinity. To make bad rows of those, give strict (--strict) or rejects (--rejects).',
  date: () => `is finer than a Date, and was cut to milliseconds. ${remedy('text')}`,
  null: () =>
    'was taken for null, as is any such word there. To say that this is right, give it in nulls (--null).',
  surrogate: () =>
    'has half of a character (a lone surrogate), which UTF-8 cannot hold, so U+FFFD was written for it. Cut text between whole characters, as [...text] gives them, or write JSON.',
};

/** Adds to the list, or to the count of its entry with that kind for that field. */
export function noteAlteration(list: Alteration[], next: Alteration): void {
  const at = list.findIndex(({ kind, field }) => kind === next.kind && field === next.field);
  const first = list[at];
  if (!first) list.push(next);
  else if (next.count) list[at] = first.count ? { ...first, count: first.count + next.count } : next;
}

export function describeAlteration({ kind, field, text }: Alteration): string {
  return `${show(text)}${field === undefined ? '' : ` in the field ${show(field)}`} ${EXPLANATIONS[kind](text)}`;
}
