// Learns the words of dates from Intl: the names of months, and the words that can be passed over.

import { WORD_PREFIX } from '../kernel/protocol.js';

const COMMON_LANGUAGES =
  'en de de-AT fr es pt it nl sv da nb fi pl cs sk hu ro tr ru uk bg el ca id he ar hi'.split(' ');
/** What people and spreadsheets write, and Intl does not. */
const OTHER_MONTHS = { mrz: 3, maerz: 3, setiembre: 9 };
const OTHER_FILLERS = 'at on of the st nd rd th er º ° den del uhr года ч'.split(' ');
const SHORTEST_ABBREVIATION = 3;
const WORD = /[\p{L}\p{M}°]+(?:[׳॰])?/gu;

export interface DateWords {
  /** From 1. A word that names different months in different languages has none. */
  readonly months: ReadonlyMap<string, number | undefined>;
  /** Weekdays, and words such as `de` and `at`. One may be a month too: `mar` is March, and Tuesday in Spanish. */
  readonly fillers: ReadonlySet<string>;
  /** The months and the fillers, each cut to WORD_PREFIX letters. */
  readonly prefixes: ReadonlySet<string>;
}

const learnt = new Map<string | undefined, DateWords>();

/** The words of a text, without case and accents. */
export function wordsIn(text: string): string[] {
  const bare = text
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    // Thai and Lao have points within their abbreviations, and Hebrew joins its word for "in" to the month.
    .replace(/(?<=[\p{Script=Thai}\p{Script=Lao}])\./gu, '')
    .replace(/(?<= )ב/g, 'ב ');
  return bare.replaceAll('ı', 'i').match(WORD) ?? [];
}

/** The words of one locale or, without one, of the common languages. */
export function dateWords(locale?: string): DateWords {
  const words = learnt.get(locale) ?? learn(locale ? [locale] : COMMON_LANGUAGES);
  learnt.set(locale, words);
  return words;
}

/** Whether the locale writes `21 Mar` for a day, so that its `Mar 21` is a month and a year. */
export function putsDayFirst(locale: string): boolean {
  const parts = new Intl.DateTimeFormat(locale, { day: 'numeric', month: 'short' }).formatToParts(0);
  return parts.find(({ type }) => type !== 'literal')?.type === 'day';
}

function learn(locales: readonly string[]): DateWords {
  const names: [string, number][] = Object.entries(OTHER_MONTHS);
  const fillers = new Set(OTHER_FILLERS.flatMap(wordsIn));
  for (const format of locales.flatMap(formatsOf)) {
    // The first days of the months of a year fall on all seven weekdays.
    for (let month = 1; month <= 12; month++) {
      for (const { type, value } of format.formatToParts(Date.UTC(2021, month - 1))) {
        const words = wordsIn(value);
        // The last word is the name: Catalan has `de març`.
        if (type === 'month' && words.length > 0 && !/\p{Nd}/u.test(value))
          names.push([words.pop() as string, month]);
        for (const word of words) fillers.add(word);
      }
    }
  }
  const abbreviations = names.flatMap(abbreviate).filter(([word]) => !fillers.has(word));
  const months = new Map([...unanimous(abbreviations), ...unanimous(names)]);
  const prefixes = new Set([...months.keys(), ...fillers].map((word) => word.slice(0, WORD_PREFIX)));
  return { months, fillers, prefixes };
}

/** Many languages inflect a month's name when a day stands beside it. */
function formatsOf(locale: string): Intl.DateTimeFormat[] {
  const styles: Intl.DateTimeFormatOptions[] = [
    { month: 'long' },
    { month: 'short' },
    { month: 'long', year: 'numeric' },
    { dateStyle: 'long', timeStyle: 'short', hourCycle: 'h23' },
    { dateStyle: 'full', timeStyle: 'short', hourCycle: 'h23' },
    { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' },
  ];
  return styles.map(
    (style) => new Intl.DateTimeFormat(locale, { ...style, calendar: 'gregory', timeZone: 'UTC' }),
  );
}

function abbreviate([name, month]: [string, number]): [string, number][] {
  const count = Math.max(0, name.length - SHORTEST_ABBREVIATION);
  return Array.from({ length: count }, (_, more) => [name.slice(0, SHORTEST_ABBREVIATION + more), month]);
}

function unanimous(names: readonly [string, number][]): Map<string, number | undefined> {
  const months = new Map<string, number | undefined>();
  for (const [name, month] of names)
    months.set(name, months.has(name) && months.get(name) !== month ? undefined : month);
  return months;
}
