// The first level of a key: which letters a unit is spelt with, whatever their accents and case.
//
// A letter here is any unit with one primary weight, so digits and signs count. Its bytes are:
//
//   lead                 a letter of ASCII or Russian
//   lead, index          one of the letters between two of those, with an index of one or two bytes
//   ... BEYOND, place    something after the letter before it, and before the next

import { countWhile } from '../base/search.js';
import { APART, HIGHEST } from './probe.js';
import type { Repertoire } from './repertoire.js';

const SHORT = /^[ -~а-я]$/;
/** Zero ends the level, and one stands before the first letter. */
const FIRST_LEAD = 2;
const BEYOND = 0xff;
/** No character is spelt with more letters than U+FDFA's 18. */
const MOST_LETTERS = 32;

interface PrimarySpelling {
  readonly bytes: number[];
  /** Undefined if the unit has a weight that no letter has. */
  readonly letters: string[] | undefined;
}

export class Primaries {
  readonly #repertoire: Repertoire;
  /** The first unit of each primary weight. */
  readonly #letters: string[] = [];
  /** The indexes of the letters at which the lead byte changes, and then the number of letters. */
  readonly #leads: number[] = [];

  constructor(repertoire: Repertoire) {
    this.#repertoire = repertoire;
    const { primary } = repertoire.levels;
    const starts = new Set([0]);
    // What lies between a letter and this bound is a variant of it, or starts with it as `æ` starts with `a`.
    let bound = '';
    for (const unit of repertoire.units) {
      if (primary(unit, bound) > 0) {
        if (this.#letters.push(unit) % 0x10000 === 0) starts.add(this.#letters.length);
        bound = unit + APART + HIGHEST;
      }
      if (bound && SHORT.test(unit)) starts.add(this.#letters.length - 1).add(this.#letters.length);
    }
    this.#leads = [...starts.add(this.#letters.length)].sort((a, b) => a - b);
  }

  spell(unit: string): PrimarySpelling {
    const { primary } = this.#repertoire.levels;
    const bytes: number[] = [];
    const letters: string[] = [];
    for (let spelt = ''; primary(spelt, unit) !== 0; ) {
      const index = countWhile(this.#letters, (letter) => primary(spelt + letter, unit) <= 0) - 1;
      const letter = this.#letters[index];
      bytes.push(...(letter === undefined ? [FIRST_LEAD - 1] : this.#bytesOf(index)));
      spelt += letter + APART;
      if (
        letter === undefined ||
        primary(unit, spelt + HIGHEST) >= 0 ||
        letters.push(letter) > MOST_LETTERS
      ) {
        const place = this.#repertoire.placeOf(unit, primary);
        bytes.push(BEYOND, ...place.flatMap((number) => [number >> 16, (number >> 8) & 0xff, number & 0xff]));
        return { bytes, letters: undefined };
      }
    }
    return { bytes, letters };
  }

  #bytesOf(index: number): number[] {
    const lead = countWhile(this.#leads, (start) => start <= index) - 1;
    const [start, end] = this.#leads.slice(lead, lead + 2) as [number, number];
    const offset = index - start;
    if (end - start === 1) return [FIRST_LEAD + lead];
    return end - start <= 0x100
      ? [FIRST_LEAD + lead, offset]
      : [FIRST_LEAD + lead, offset >> 8, offset & 0xff];
  }
}
