// Every character and contraction of a locale, in the collator's order.

import { countWhile } from '../base/search.js';
import { Contractions } from './contractions.js';
import { type CollationLevels, type Comparison, charactersIn } from './probe.js';

/** Planes 4 to 13 are empty, and 15 and 16 are for private use. */
const PLANES = [
  [0, 0x3ffff],
  [0xe0000, 0xe0fff],
] as const;
const IDEOGRAPHS = /\p{Unified_Ideograph}/gu;
const OTHERS = /[^\p{Unified_Ideograph}\p{Cn}\p{Co}\p{Cs}가-힣]|\ufffe/gu;

export const isIdeograph = (text: string): boolean => /^\p{Unified_Ideograph}$/u.test(text);
const allOf = (pattern: RegExp): string[] =>
  PLANES.flatMap(([first, last]) => charactersIn(first, last, pattern));

export class Repertoire {
  readonly levels: CollationLevels;
  readonly contractions: Contractions;
  /** The units, each a character or a contraction, in order. Precomposed characters are left out. */
  readonly units: readonly string[];
  #ideographs: string[] | undefined;

  constructor(levels: CollationLevels, script: string, isNumeric: boolean) {
    this.levels = levels;
    // Ideographs are two thirds of Unicode. For other scripts than these, they are sorted only once one turns up.
    const hasIdeographs = /^(Han.|Jpan|Kore)$/.test(script);
    const units = new Set<string>(hasIdeographs ? allOf(IDEOGRAPHS) : []);
    const composed: string[] = [];
    for (const character of allOf(OTHERS)) {
      const parts = character.normalize('NFKD');
      const decomposed = parts === character ? parts : character.normalize('NFD');
      if (decomposed !== character) composed.push(decomposed);
      else units.add(character);
      if (parts === decomposed) continue;
      composed.push(parts);
      // The ideographs that signs such as `㍿` are spelt with.
      for (const part of parts.match(IDEOGRAPHS) ?? []) units.add(part);
    }
    this.contractions = new Contractions(
      levels,
      script,
      composed.filter((text) => [...text].length > 1),
    );
    const all = [...units, ...this.contractions.all];
    // Where digits count as numbers, `0` stands for them all.
    this.units = (isNumeric ? all.filter((unit) => !/(?!0)\p{Nd}/u.test(unit)) : all).sort(levels.tertiary);
  }

  /** The units that are equal to `text` at one level. */
  equalTo(text: string, compare: Comparison): string[] {
    return this.units.slice(
      countWhile(this.units, (unit) => compare(unit, text) < 0),
      countWhile(this.units, (unit) => compare(unit, text) <= 0),
    );
  }

  /**
   * Numbers below 2^21 that give a unit's place among all others at one level. What the repertoire lacks is told apart
   * by its code points, which is the collator's rule for unassigned and private characters.
   */
  placeOf(text: string, compare: Comparison): number[] {
    const before = countWhile(this.units, (unit) => compare(unit, text) < 0);
    const next = this.units[before];
    if (next !== undefined && compare(next, text) === 0) return [2 * before + 1];
    if (!isIdeograph(text))
      return [2 * before, 1, ...Array.from(text, (each) => each.codePointAt(0) as number)];
    this.#ideographs ??= allOf(IDEOGRAPHS).sort(this.levels.tertiary);
    return [2 * before, 0, countWhile(this.#ideographs, (each) => compare(each, text) < 0)];
  }
}
