// The slow way to read a value: a form that the kernel does not know is respelt as one that it does.

import { KEY_DATE, KEY_NUMBER } from '../kernel/protocol.js';
import { plainText } from './plain-text.js';
import { isDateWord, respellDate } from './rare-dates.js';
import { isNumberWord, respellNumber } from './rare-numbers.js';

/** About ten years of days. */
const REMEMBERED = 4096;

export interface Respeller {
  /** Whether a value that starts with this word is worth respelling. The word is cut to WORD_PREFIX letters of ASCII. */
  knowsWord(word: string): boolean;
  /** Returns nothing if it has no other spelling to offer. */
  respell(text: string): string | undefined;
}

/** `type` is one of the kernel's KEY constants. */
export function respeller(type: number, locale: string | undefined): Respeller {
  if (type === KEY_NUMBER)
    return { knowsWord: isNumberWord, respell: (text) => respellNumber(plainText(text)) };
  if (type !== KEY_DATE)
    return { knowsWord: () => true, respell: (text) => respellDuration(plainText(text)) };
  const known = new Map<string, string | undefined>();
  return {
    knowsWord: (word) => isDateWord(word, locale),
    respell(text) {
      if (known.size === REMEMBERED) known.clear();
      if (!known.has(text)) known.set(text, respellDate(plainText(text), locale));
      return known.get(text);
    },
  };
}

/** Mends microseconds, with the micro sign or the Greek letter, `5 min.`, and the `+01 02:03:04` of Oracle. */
function respellDuration(text: string): string {
  return text
    .replace(/[\u00b5\u03bc]s/, 'us')
    .replace(/(?<=[a-z])\.(?!\d)/gi, '')
    .replace(/^([+-]?\d+) (?=\d\d?:\d\d:)/, '$1-');
}
