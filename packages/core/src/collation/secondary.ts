// The second level of a key: a unit's accents.
//
// A level counts only between texts that tie at the levels before. So a weight need only be ranked among the variants
// of one letter. Each is found by building the greatest text of known parts that does not come after the unit.

import { countWhile } from '../base/search.js';
import { WEIGHT_BELOW, WEIGHT_COMMON } from '../kernel/protocol.js';
import { APART, type Comparison, distinct, joined } from './probe.js';
import type { Repertoire } from './repertoire.js';

/** One or more 16-bit numbers, which stay together where a level is read backwards. */
export type Weight = number[];

/** A letter with a secondary weight of its own, which is lower than any mark's. */
const WEIGHT_VARIANT = WEIGHT_COMMON + 1;
const FIRST_RANK = WEIGHT_VARIANT + 1;

interface Accented {
  readonly weights: Weight[];
  /** Units that together tie with the unit at the second level. */
  readonly parts: string[];
}

/** A place in the repertoire as 16-bit numbers. */
export const placeWeights = (place: readonly number[]): number[] =>
  place.flatMap((number) => [FIRST_RANK + (number >> 15), FIRST_RANK + (number & 0x7fff)]);

export class Secondaries {
  readonly #repertoire: Repertoire;
  /** One combining mark for each secondary weight, in order. */
  readonly #marks: string[] = [];
  /** Comes after any accents that a letter may have. */
  readonly #heaviest: string;
  readonly #backwards: Comparison | undefined;

  /** `backwards` is the locale's own order, if that reads accents from the end and the repertoire's does not. */
  constructor(repertoire: Repertoire, backwards?: Comparison) {
    this.#backwards = backwards;
    this.#repertoire = repertoire;
    const { primary, secondary } = repertoire.levels;
    const marks = repertoire.equalTo('', primary);
    this.#heaviest = joined(Array(3).fill(marks.at(-1)));
    let bound = '';
    for (const mark of marks) {
      if (secondary(mark, bound) <= 0) continue;
      this.#marks.push(mark);
      bound = mark + APART + this.#heaviest;
    }
  }

  /** `letters` spell the unit. It has none if it is an accent. */
  weigh(unit: string, letters: readonly string[]): Accented {
    const weights: Weight[] = [];
    const parts: string[] = [];
    // The first round finds the accents that stand before any letter.
    for (let index = -1; index < letters.length; index++) {
      const [before, after] = [joined(parts), joined(letters.slice(index + 1))];
      const { secondary } = this.#repertoire.levels;
      const order = (text: string): number => secondary(before + text + after, unit);
      const found = this.#accentsOf(letters[index], order, weights);
      if (!found) {
        weights.at(-1)?.push(...placeWeights(this.#repertoire.placeOf(unit, secondary)));
        return {
          weights: [...weights, ...letters.slice(index + 1).map(() => [WEIGHT_COMMON])],
          parts: [unit],
        };
      }
      parts.push(...found);
    }
    return { weights, parts };
  }

  /**
   * Adds the weights of one letter of a unit, and returns the parts that have them. `order` compares the unit with
   * itself when other text stands for this letter. Returns nothing if no parts have the last weight.
   */
  #accentsOf(
    letter: string | undefined,
    order: (text: string) => number,
    weights: Weight[],
  ): string[] | undefined {
    let parts = letter === undefined ? [] : [letter];
    if (letter !== undefined) {
      const isBelow = order(letter + APART) > 0;
      weights.push([isBelow ? WEIGHT_BELOW : WEIGHT_COMMON]);
      if (isBelow) return undefined;
    }
    while (true) {
      const text = joined(parts);
      const index = countWhile(this.#marks, (mark) => order(text + mark + APART) <= 0) - 1;
      if (index < 0) return parts;
      const mark = this.#marks[index] as string;
      const bound = text + mark + APART + this.#heaviest;
      if (order(bound) > 0) {
        weights.push([FIRST_RANK + 2 * index]);
        parts.push(mark);
        continue;
      }
      // No mark has this weight: it is that of `ð` after `d`, or of the Swedish `ü` after `y`.
      const { primary, secondary } = this.#repertoire.levels;
      const variants = distinct(this.#repertoire.equalTo(letter ?? '', primary), secondary);
      const rank = variants.findIndex(
        (variant) => secondary(variant, bound) > 0 && order(variant + APART + this.#heaviest) > 0,
      );
      const variant = variants[rank];
      const isKnown = variant !== undefined && order(variant + APART) <= 0;
      const place = 2 * (rank < 0 ? variants.length : rank) + Number(isKnown);
      // Only when read backwards does a letter's own weight differ from a mark beyond the last, as that of `ŀ`.
      const isMark = isKnown && this.#backwards && this.#backwards(variant, text + this.#marks[0]) > 0;
      if (letter !== undefined && index === this.#marks.length - 1 && !isMark)
        weights.splice(-1, 1, [WEIGHT_VARIANT, FIRST_RANK + place]);
      else weights.push([FIRST_RANK + 2 * index + 1, FIRST_RANK + place]);
      if (!isKnown || parts[0] === variant) return undefined;
      parts = [variant];
    }
  }

  /** For a unit that no letters spell. It is ranked among those that tie with it at the first level. */
  weighAlone(unit: string): Accented {
    const { primary, secondary } = this.#repertoire.levels;
    const variants = distinct(this.#repertoire.equalTo(unit, primary), secondary);
    const rank = countWhile(variants, (variant) => secondary(variant, unit) < 0);
    return { weights: [rank ? [WEIGHT_VARIANT, FIRST_RANK + rank] : [WEIGHT_COMMON]], parts: [unit] };
  }
}
