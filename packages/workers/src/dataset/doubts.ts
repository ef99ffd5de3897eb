import { show } from '#core/base';
import { asLoss, doubtsAmong, type SortWarning } from '#core/formats';
import type { Origins } from './origins.js';
import type { PieceReport } from './report.js';

/** Warns of values that were read on an assumption, where the other values of their field leave it in doubt. */
export class Doubts {
  /** For each field, the first value with each trait. */
  readonly #fields = new Map<string, PieceReport['traits']>();
  #rounded: number | undefined;

  add({ traits, roundedAt }: PieceReport): void {
    this.#rounded ??= roundedAt;
    for (const sighting of traits) {
      const sightings = this.#fields.get(sighting.field) ?? [];
      sightings[sighting.trait] ??= sighting;
      this.#fields.set(sighting.field, sightings);
    }
  }

  warnings(origins: Origins, hasDateOrder: boolean): SortWarning[] {
    const at = (origin: number, says: string): SortWarning => ({
      message: `${origins.describe(origin)}: ${says}`,
      count: 1,
      ...origins.placeOf(origin),
    });
    const warnings = [...this.#fields.values()]
      .flatMap((sightings) => doubtsAmong(sightings, hasDateOrder))
      .map(([{ field, line, text }, says]) => ({
        ...at(line, `${show(text)} in the field ${show(field)} ${says}`),
        key: field,
        text,
      }));
    if (this.#rounded === undefined) return warnings;
    const says =
      "JSON.parse has rounded a whole number that is too large for a JavaScript number. To keep it, give its field the type 'bigint' in types (--types).";
    return [...warnings, asLoss(at(this.#rounded, says))];
  }
}
