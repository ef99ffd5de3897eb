import { sort } from 'spillway';
import { expect, test } from 'vitest';
import { EFFORT } from '../support/effort.js';
import { randomSource } from '../support/random.js';
import { collect } from '../support/threads.js';

const span = (first, last) =>
  Array.from({ length: last - first + 1 }, (_, index) => String.fromCodePoint(first + index));
const ASCII = span(0x20, 0x7e);
const LATIN = [...ASCII, ...span(0x61, 0x7a), ...span(0xa0, 0x17f)];
const KANA = [...span(0x3041, 0x3096), ...span(0x30a1, 0x30fa), ...span(0xff66, 0xff9f)];
const HAN = span(0x4e00, 0x4fff);
const ACCENTS = [...'\u0300\u0301\u0302\u0308\u030a\u030c\u0323\u0338\u00ad\0'];

/** For each locale, its characters, and the pieces that it treats in a way of its own. */
const LOCALES = {
  en: [
    [...LATIN, ...span(0x370, 0x3ff), ...HAN, ...span(0x1f600, 0x1f64f)],
    'ß ss æ ae ﬁ fi ½ 가 \ue000 \udc00 \u0378',
  ],
  'en-u-kn': [LATIN, '0 00 1 9 10 ٣ ３ ² . -'],
  'en-u-kf-upper': [LATIN, 'a A ª ß SS'],
  de: [LATIN, 'ä ae Ä ß ss ẞ ſ'],
  'de-u-co-phonebk': [LATIN, 'ä ae Ä Ae AE ö oe œ ü ue af'],
  sv: [LATIN, 'å ä ö z æ ø ü y v w þ th a'],
  da: [LATIN, 'a A aa Aa å Å z'],
  es: [LATIN, 'ñ n N o ll'],
  cs: [LATIN, 'c h C H ch č i ř'],
  hu: [LATIN, 'c s cs ccs d z dz dzs ddzs Dzs ö ő'],
  tr: [LATIN, 'i I ı İ ç ğ ş'],
  'fr-CA': [LATIN, 'o ô e é è œ oe æ ŀ l ð d'],
  ru: [[...ASCII, ...span(0x400, 0x45f)], 'е ё Ё и й Й'],
  th: [span(0xe01, 0xe30), 'เ แ ก ข ่ ้ า'],
  ja: [[...KANA, ...HAN], 'か カ が ｶ ー ー ゝ ぁ あ 々'],
  zh: [[...ASCII, ...HAN], '重 庆 虫 沈 阳 藏 文 ā a'],
};

/** Texts in groups that draw on a few pieces each, so that many tie at the first level and at the second. */
function textsOf([characters, own], count) {
  const { below, pick } = randomSource(characters.length);
  const texts = [];
  while (texts.length < count) {
    const [letter, ...others] = [
      pick(characters),
      pick(characters),
      ...[1, 2, 3].map(() => pick(own.split(' '))),
    ];
    const pieces = [letter, letter.toUpperCase(), [...letter.normalize('NFD')][0], ...others];
    const piece = () => pick(pieces) + (below(8) === 0 ? pick(ACCENTS) : '');
    for (let left = 20; left > 0; left--)
      texts.push(
        Array.from({ length: 1 + below(4) }, piece)
          .join('')
          .normalize(pick(['NFC', 'NFC', 'NFD'])),
      );
  }
  return texts;
}

/** Neighbours in the result that the collator would swap, or that tie and have lost their input order. */
async function misplaced(texts, locale, { type, ...options } = {}) {
  const { compare } = new Intl.Collator(locale, options);
  const sorted = await collect(
    sort(texts.keys(), { by: { field: (index) => texts[index], type }, locale, threads: 1 }),
  );
  expect(sorted).toHaveLength(texts.length);
  const pairs = sorted.slice(1).map((index, at) => [sorted[at], index]);
  return pairs
    .filter(([a, b]) => (compare(texts[a], texts[b]) || a - b) > 0)
    .map((pair) => pair.map((index) => texts[index]));
}

test.each(Object.keys(LOCALES))('text takes the order of Intl.Collator for %s', async (locale) => {
  expect(await misplaced(textsOf(LOCALES[locale], 1000 * EFFORT), locale)).toEqual([]);
});

test('fold ignores case but not accents, and natural reads digits as numbers', async () => {
  const texts = textsOf(LOCALES['en-u-kn'], 2000);
  expect(await misplaced(texts, 'en', { type: 'fold', sensitivity: 'accent' })).toEqual([]);
  expect(await misplaced(texts, 'en', { type: 'natural', numeric: true })).toEqual([]);
});

test('characters from all over Unicode take their places, beside what they decompose to', async () => {
  const { below } = randomSource();
  const characters = span(1, 0x1ffff).filter((each) => below(each.normalize('NFKD') === each ? 12 : 6) === 0);
  const texts = characters.flatMap((each) => [each, `${each}A`, `${each.normalize('NFKD')}a`]);
  // With these private characters, there are more than the kernel can keep at once.
  expect(await misplaced([...span(0xf0000, 0xf2fff).reverse(), ...texts], 'en')).toEqual([]);
});

test('long texts and long numbers are told apart by their last accent, capital or digit', async () => {
  const lengths = [7, 8, 126, 127, 128, 253, 254, 255, 509, 40_000];
  const texts = lengths.flatMap((length) => [
    ...['a', 'á', 'A', 'b'].flatMap((end) => ['a'.repeat(length) + end, `${'a'.repeat(length)}${end}a`]),
    ...['0', '1', '01', '9'].flatMap((end) => [
      '9'.repeat(length) + end,
      '0'.repeat(length) + end,
      `1${'0'.repeat(length)}${end}`,
    ]),
  ]);
  for (const locale of ['en-u-kn', 'fr-CA']) expect(await misplaced(texts.toReversed(), locale)).toEqual([]);
});
