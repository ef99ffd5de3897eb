// The third level of a key: case, and forms such as `ª`, `ⓐ` and `ａ`.
//
// A letter's weight is its rank among the units that tie with it at the second level. A ligature has one for each of
// its parts. If no row of shorter units ties with it, it gets the weights of the greatest row before it, and then its
// own place.

import { countWhile } from '../base/search.js';
import { WEIGHT_BELOW, WEIGHT_COMMON } from '../kernel/protocol.js';
import { distinct, joined } from './probe.js';
import type { Repertoire } from './repertoire.js';
import { placeWeights } from './secondary.js';

const WEIGHT_BEYOND = 0xffff;

interface CaseVariants {
  readonly units: readonly string[];
  readonly weights: readonly number[];
}

/** `parts` together tie with the unit at the second level. */
export function tertiaryWeights(repertoire: Repertoire, unit: string, parts: readonly string[]): number[] {
  const { secondary, tertiary } = repertoire.levels;
  const formsOf = (some: readonly string[]): string[] =>
    distinct(repertoire.equalTo(joined(some), secondary), tertiary);
  const lowest = parts.map((part) => formsOf([part])[0]);
  if (!lowest.every((form) => form !== undefined)) return [WEIGHT_COMMON];

  /** The greatest row that starts with `row`, which stands for the first `start` parts, and is not after the unit. */
  const complete = (row: CaseVariants, start: number): CaseVariants | undefined => {
    if (start === parts.length) return row;
    let best: CaseVariants | undefined;
    for (let end = start + 1; end <= parts.length; end++) {
      const some = parts.slice(start, end);
      if (some.length > 1 && some.length === parts.length) break;
      const forms = formsOf(some);
      const fits = (form: string): boolean =>
        tertiary(joined([...row.units, form, ...lowest.slice(end)]), unit) <= 0;
      const rank = countWhile(forms, fits) - 1;
      const form = forms[rank];
      if (form === undefined) continue;
      const weights = some.length === 1 ? [WEIGHT_COMMON + rank] : tertiaryWeights(repertoire, form, some);
      const found = complete({ units: [...row.units, form], weights: [...row.weights, ...weights] }, end);
      if (found && (!best || tertiary(joined(found.units), joined(best.units)) > 0)) best = found;
    }
    return best;
  };

  const row = complete({ units: [], weights: [] }, 0);
  if (row && tertiary(joined(row.units), unit) === 0) return [...row.weights];
  const place = placeWeights(repertoire.placeOf(unit, tertiary));
  return row ? [...row.weights, WEIGHT_BEYOND, ...place] : [WEIGHT_BELOW, ...place];
}
