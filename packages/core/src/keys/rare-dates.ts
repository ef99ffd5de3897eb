// Respells dates for the kernel, which knows English names and the usual separators. The kernel then checks the result,
// and settles the order of day and month.

import { fromCount, fromPeriod, fromZoneName } from './computed-dates.js';
import { type DateWords, dateWords, putsDayFirst, wordsIn } from './date-words.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** Applied in turn. */
const REWRITES: readonly (readonly [RegExp, string])[] = [
  // Go repeats the zone after its offset, and adds its monotonic clock.
  [/( [+-]\d{4}) (?:[+-]\d+|[A-Za-z]+)(?: m=[+-][\d.]+)?$/, '$1'],
  // EXIF, timestamps in digits alone, the logs of MySQL and Hadoop, DB2, and file names.
  [/^(\d{4}):(\d\d):(\d\d)\b/, '$1-$2-$3'],
  [/^(\d{8})[_-]?(\d{4}(?:\d\d(?:\.\d+)?)?Z?)$/, '$1T$2'],
  [/^(\d{4})(\d\d)(\d\d)-(?=\d\d?:)/, '$1-$2-$3 '],
  [/^([0-6]\d)(\d\d)(\d\d) +(\d\d?):?(\d\d):?(\d\d)$/, '20$1-$2-$3 $4:$5:$6'],
  [/^(\d{4}-\d\d-\d\d)[-_T ](\d\d)([-._])(\d\d)\3(\d\d)/, '$1 $2:$4:$5'],
  // XML Schema gives a day a zone, and SQL Server puts a colon before milliseconds.
  [/^(\d{4}-\d\d-\d\d)(Z|\+\d\d:\d\d)$/, '$1 00:00$2'],
  [/( \d\d?:\d\d:\d\d):(\d{3})/, '$1.$2'],
  [/^(\d\d?(?=[/-])|\d\d)[/.-](\d{4})(?: г\.)?$/, '$2-$1'],
  // Chinese, Japanese, Korean and Vietnamese count their months.
  [
    /\(?(?:[月火水木金土日]曜日|(?:星期|周|週)[一二三四五六日天]|[월화수목금토일]요일)\)?|\([月火水木金土日월화수목금토일]\)/,
    ' ',
  ],
  [/^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일号]/, '$1-$2-$3 '],
  [/^(\d{4}) ?[年년] ?(\d\d?) ?[月월]$/, '$1-$2'],
  [/(?:ngày )?(\d\d?) (?:tháng|thg) (\d\d?)(?:,| năm) (\d{4})/i, '$3-$2-$1'],
  [/(\d) ?[時时点시] ?(\d\d) ?[分분](?: ?(\d\d) ?[秒초])?/, '$1:$2:$3'],
  [/(?<=:\d\d):(?!\d)/, ''],
  [/(?:午前|上午|凌晨|清晨|오전|\bAM) ?(\d+:[\d:]+)|([\d:]+) ?(?:π\.μ\.|ص)/, ' $1$2 AM'],
  [/(?:午後|下午|中午|晚上|오후|\bPM) ?(\d+:[\d:]+)|([\d:]+) ?(?:μ\.μ\.|م(?!\p{L}))/u, ' $1$2 PM'],
  // Japanese counts the hours of each half of the day from zero.
  [/(?<= )0?0(?=:[\d:]+ [AP]M$)/, '12'],
  // `13h05`, and the `13.05` of Oracle and the Nordic languages.
  [/\b(\d\d?) h (\d\d) min (\d\d) s\b/, '$1:$2:$3'],
  [/\b(\d\d?) ?h ?(\d\d)\b/, '$1:$2'],
  [/(?<=\d.*(?:[^\d.]|\p{L}\.) |\d{4}\.? |\d\d )(\d\d?)\.(\d\d)\.(\d\d)\b/u, '$1:$2:$3'],
  [/(?<=\d.*(?:[^\d.]|\p{L}\.) |\d{4}\.? |\d\d )(\d\d?)\.(\d\d)(?![\d.:])/u, '$1:$2'],
];

/** A day in digits, with no other digits around it. */
const NUMERIC_DAY = /^\D*(\d+[./-] ?\d+[./-] ?\d+\.?)\D*$/;
/** A time with its AM or PM. */
const TIME = /(?<![\d:+])(?:(?<=\d)T)?(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.? ?m\b\.?)?)/i;
/** What may follow a time and change its meaning. It stays for the kernel to read or refuse. */
const ZONE = /^(?: Uhr)?( ?(?:(?:UTC|GMT)?[+-]\d[\d:]*(?: \(.*\)$)?|Z\b|[A-Z]{2,4}\b|[a-z]\.[a-z]\.))?/;

/** The words of the forms that are rewritten or computed, as far as they can come before a time. */
const FORM_WORDS = /^([hqtw]|am|pm|date|thg)$/;

/** Whether the word can be the first in a date, with at most one number before it. */
export function isDateWord(word: string, locale: string | undefined): boolean {
  const lower = word.toLowerCase();
  if (FORM_WORDS.test(lower) || (locale && dateWords(locale).prefixes.has(lower))) return true;
  return dateWords().prefixes.has(lower);
}

export function respellDate(original: string, locale: string | undefined): string | undefined {
  const text = REWRITES.reduce((each, [pattern, plain]) => each.replace(pattern, plain), original).trim();
  const computed = fromPeriod(text) ?? fromCount(text) ?? fromZoneName(text);
  if (computed || /^\d{8}T/.test(text)) return computed ?? text;

  const time = TIME.exec(text);
  if (!time) return respellDay(text, locale);
  const rest = text.slice(time.index + time[0].length);
  const [taken, zone = ''] = ZONE.exec(rest) as RegExpExecArray;
  const day = respellDay(`${text.slice(0, time.index)} ${rest.slice(taken.length)}`, locale);
  return day === undefined ? undefined : `${day} ${time[1]}${zone}`.trim();
}

/** Returns nothing if a word is unknown. */
function respellDay(text: string, locale: string | undefined): string | undefined {
  const words = wordsIn(text);
  const month =
    words.length === 0
      ? 0
      : ((locale ? monthIn(words, dateWords(locale)) : undefined) ?? monthIn(words, dateWords()));
  if (month === undefined) return undefined;
  if (month === 0)
    return words.length === 0 ? text.replace(/[ ,@-]+$|^[ ,]+/g, '') : NUMERIC_DAY.exec(text)?.[1];

  const name = MONTHS[month - 1] as string;
  const numbers = text.match(/\d+/g) ?? [];
  const [first = '', second = ''] = numbers;
  if (numbers.length === 2)
    return first.length === 4 ? `${second} ${name} ${first}` : `${first} ${name} ${second}`;
  if (numbers.length !== 1) return undefined;
  if (first.length === 4) return `${name} ${first}`;
  const isShortYear =
    /^\D+[-'’]\d\d$/.test(text) ||
    (/^\D+\d\d$/.test(text) && (Number(first) > 31 || (locale !== undefined && putsDayFirst(locale))));
  return isShortYear ? `${name}-${first}` : `${first} ${name}`;
}

/** Returns zero if all words are fillers, and nothing if they are not those of a date. */
function monthIn(words: readonly string[], { months, fillers }: DateWords): number | undefined {
  const needed = words.filter((word) => !fillers.has(word));
  if (needed.length > 0) return needed.length === 1 ? months.get(needed[0] as string) : undefined;
  return words.map((word) => months.get(word)).findLast(Boolean) ?? 0;
}
