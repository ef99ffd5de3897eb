import { show } from '#core/base';
import { asLoss, doubtsAmong, type SortWarning } from '#core/formats';
import { type Alteration, describeAlteration, noteAlteration } from '#core/rows';
import type { Origins } from '../../rows/origins.js';
import type { SplitReport } from '../../rows/report.js';

const EXCERPT = 80;

/**
 * Warns of values that were read on an assumption, where the other values of their field leave it in doubt, and
 * of those that were altered.
 */
export class Doubts {
  /** For each field, the first value with each trait. */
  readonly #fields = new Map<string, SplitReport['traits']>();
  readonly #alterations: Alteration[] = [];

  add({ traits, alterations }: SplitReport): void {
    for (const alteration of alterations) noteAlteration(this.#alterations, alteration);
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
    // The order in which they were noted depends on how the rows were cut into batches.
    const nameOf = ({ kind, field }: Alteration): string => `${kind} ${field}`;
    const altered = this.#alterations
      .toSorted((one, other) => (nameOf(one) < nameOf(other) ? -1 : 1))
      .map((each) => {
        const { origin, field, text } = each;
        return asLoss({
          ...at(origin, describeAlteration(each)),
          ...(field !== undefined && { key: field }),
          text: text.slice(0, EXCERPT),
        });
      });
    return [...warnings, ...altered];
  }
}
