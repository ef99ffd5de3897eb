import { show } from '#core/base';
import { asLoss, KeyWarnings, type SortWarning } from '#core/formats';
import { type Alteration, describeAlteration, noteAlteration } from '#core/rows';
import type { Origins } from '../../rows/origins.js';
import type { SplitReport } from '../../rows/report.js';

const EXCERPT = 80;

/**
 * Warns of values that were read on an assumption, where the other values of their field leave it in doubt, and
 * of those that were altered.
 */
export class Doubts {
  readonly #origins: Origins;
  readonly #warnings = new KeyWarnings<string>();
  readonly #alterations: Alteration[] = [];

  constructor(origins: Origins) {
    this.#origins = origins;
  }

  add({ traits, alterations }: SplitReport): void {
    for (const alteration of alterations) noteAlteration(this.#alterations, alteration);
    for (const { field, trait, line, text } of traits)
      this.#warnings.addTrait(field, trait, () => ({
        ...this.#at(line, `${show(text)} in the field ${show(field)}`),
        key: field,
        text,
      }));
  }

  warnings(hasDateOrder: boolean): SortWarning[] {
    // The order in which they were noted depends on how the rows were cut into batches.
    const nameOf = ({ kind, field }: Alteration): string => `${kind} ${field}`;
    const altered = this.#alterations
      .toSorted((one, other) => (nameOf(one) < nameOf(other) ? -1 : 1))
      .map((each) => {
        const { origin, field, text } = each;
        return asLoss({
          ...this.#at(origin, describeAlteration(each)),
          ...(field !== undefined && { key: field }),
          text: text.slice(0, EXCERPT),
        });
      });
    return [...this.#warnings.doubts(hasDateOrder), ...altered];
  }

  #at(origin: number, says: string): SortWarning {
    return {
      message: `${this.#origins.describe(origin)}: ${says}`,
      count: 1,
      ...this.#origins.placeOf(origin),
    };
  }
}
