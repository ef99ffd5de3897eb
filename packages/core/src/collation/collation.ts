// A locale's order as weights, learnt from Intl.Collator, since Node does not offer ICU's sort keys.
//
// Text is cut into clusters, whose weights do not depend on their neighbours: mostly one character, with any accents.
// A key is the primary weights of all its clusters, then the secondary, then the tertiary. Weights depend on the locale
// and Node's version of ICU alone, and never on the text that was seen before.
//
// 1. A thread finds the locale's contractions, such as `ch` in Czech, and sorts them with every character of Unicode.
// 2. The kernel asks about each character after each cluster once, and caches the answer.
// 3. A new cluster is weighed by bisection in the sorted list. What no known weights spell gets those of the text just
//    before it, and then its own place in the list.

import { countWhile } from '../base/search.js';
import { Memo } from './memo.js';
import { Primaries } from './primary.js';
import { APART, joined, levelsOf } from './probe.js';
import { isIdeograph, Repertoire } from './repertoire.js';
import { Secondaries, type Weight } from './secondary.js';
import { tertiaryWeights } from './tertiary.js';

interface Weights {
  /** Bytes. */
  readonly primary: number[];
  readonly secondary: Weight[];
  readonly tertiary: number[];
}

/** How many units' weights are kept. */
const REMEMBERED = 4096;
const ACUTE = '\u0301';
const HANGUL_SYLLABLE = /^[가-힣]$/;
const DIGITS = [...'0123456789'];

/** Whether accents count from the end of a text, as in Canadian French. */
export function readsAccentsBackwards(locale: string): boolean {
  return `x${ACUTE}x`.localeCompare(`xx${ACUTE}`, locale) < 0;
}

export class Collation {
  readonly isBackwards: boolean;
  readonly #isNumeric: boolean;
  /** Chinese weighs a few pairs of ideographs as one, such as `重庆`. */
  readonly #joinsIdeographs: boolean;
  readonly #units = new Memo((unit) => this.#weighUnit(unit), REMEMBERED);
  readonly #repertoire: Repertoire;
  readonly #primaries: Primaries;
  readonly #secondaries: Secondaries;

  constructor(locale: string) {
    const collator = new Intl.Collator(locale);
    const { numeric, caseFirst } = collator.resolvedOptions();
    this.#isNumeric = numeric;
    this.isBackwards = readsAccentsBackwards(locale);
    // Weights are searched for from the start of a text. French has the same ones, and reads them forwards.
    const levels = this.isBackwards
      ? levelsOf(locale.replace(/^fr(-Latn)?-CA/, 'fr'), { numeric, caseFirst: caseFirst as 'false' })
      : levelsOf(locale);
    const { script = 'Latn' } = new Intl.Locale(locale).maximize();
    this.#joinsIdeographs = /^Han[ist]$/.test(script);
    this.#repertoire = new Repertoire(levels, script, numeric);
    this.#primaries = new Primaries(this.#repertoire);
    this.#secondaries = new Secondaries(this.#repertoire, this.isBackwards ? collator.compare : undefined);
  }

  /** The value of a digit where digits count as numbers, and otherwise -1. */
  digitOf(text: string): number {
    if (!this.#isNumeric || !/^\p{Nd}$/u.test(text)) return -1;
    return countWhile(DIGITS, (digit) => this.#repertoire.levels.primary(digit, text) < 0);
  }

  /** Whether what follows this cluster is weighed as at the start of a text. */
  isClosed(cluster: string): boolean {
    return (
      this.digitOf(cluster) >= 0 ||
      HANGUL_SYLLABLE.test(cluster) ||
      (!this.#joinsIdeographs && isIdeograph(cluster))
    );
  }

  /** Whether the `next` character belongs to the cluster before it. */
  continues(cluster: string, next: string): boolean {
    if (this.digitOf(next) >= 0) return false;
    const { levels, contractions } = this.#repertoire;
    const decomposed = next.normalize('NFD');
    if (/^\p{M}/u.test(decomposed)) return true;
    // Thai passes over punctuation, and over any accents up to the next letter.
    if (levels.primary(next, '') === 0 && levels.tertiary(next + ACUTE, '') !== 0) return true;
    return contractions.mayJoin(cluster.normalize('NFD'), decomposed);
  }

  weigh(cluster: string): Weights {
    const all = this.#unitsOf(cluster).map((unit) => this.#units.get(unit));
    return {
      primary: all.flatMap((each) => each.primary),
      secondary: all.flatMap((each) => each.secondary),
      tertiary: all.flatMap((each) => each.tertiary),
    };
  }

  #weighUnit(unit: string): Weights {
    const { bytes, letters } = this.#primaries.spell(unit);
    const { weights, parts } = letters
      ? this.#secondaries.weigh(unit, letters)
      : this.#secondaries.weighAlone(unit);
    return { primary: bytes, secondary: weights, tertiary: tertiaryWeights(this.#repertoire, unit, parts) };
  }

  #unitsOf(cluster: string): string[] {
    const { levels, contractions } = this.#repertoire;
    if (this.digitOf(cluster) >= 0) return ['0'];
    const split = (text: string): string[] => [...contractions.split(text.normalize('NFD'))];
    // ICU skips a start that two texts share, and then forgets that it ended in punctuation. These two share none.
    const isRight = (units: string[]): boolean => levels.tertiary(APART + joined(units), cluster) === 0;
    const units = split(cluster);
    while (units.length > 1 && levels.tertiary(joined(units.slice(0, 2)), '') === 0) units.splice(1, 1);
    if (isRight(units)) return units;
    // ICU misses a few contractions that start or end inside a precomposed character.
    const oneByOne = [...cluster].flatMap(split);
    return isRight(oneByOne) ? oneByOne : [cluster];
  }
}
