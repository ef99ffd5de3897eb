import { SpillwayError, show } from '#core/base';
import { asLoss, kindOfKey, type SortWarning } from '#core/formats';
import { namesOf, type Schema } from '#core/types';
import type { KeyUse, RowKey } from '../../rows/keys.js';
import type { Origins } from '../../rows/origins.js';
import type { SplitReport } from '../../rows/report.js';

/** Adds up, in the order of the splits, what the threads have found about the keys of one step. */
export class KeyCheck {
  /** For each key, the tags of its values. */
  readonly tags: number[];
  readonly #keys: readonly RowKey[];
  readonly #use: KeyUse;
  readonly #origins: Origins;
  /** By the name of the field, since several aggregates may read one. */
  readonly #unreadable = new Map<string, SortWarning & { index: number; count: number }>();
  readonly #hasUnreadable = new Set<number>();
  readonly #seen = new Set<number>();
  #hasRows = false;

  constructor(keys: readonly RowKey[], use: KeyUse, origins: Origins) {
    this.tags = keys.map(() => 0);
    this.#keys = keys;
    this.#use = use;
    this.#origins = origins;
  }

  add({ keyFindings, rows }: SplitReport): void {
    if (!keyFindings) return;
    this.#hasRows ||= rows > 0;
    for (const [index, { name, type }] of this.#keys.entries()) {
      const sighting = keyFindings.unreadable[index];
      this.tags[index] = (this.tags[index] as number) | (keyFindings.tags[index] ?? 0);
      if (keyFindings.seen[index]) this.#seen.add(index);
      if (!sighting) continue;
      this.#hasUnreadable.add(index);
      const { line: origin, text } = sighting;
      const message = `${this.#origins.describe(origin)}: ${show(text)} in the field ${show(name)} is not ${kindOfKey(type)}.`;
      if (this.#use.isStrict)
        throw new SpillwayError('SPILLWAY_INPUT', `${message} Mend it, or leave out strict (--strict).`);
      const first = this.#unreadable.get(name) ?? {
        message,
        key: name,
        ...this.#origins.placeOf(origin),
        text,
        index,
        count: 0,
      };
      if (first.index === index) first.count += sighting.count;
      this.#unreadable.set(name, first);
    }
  }

  /** Returns the warnings, once every split has been added. */
  conclude(schema: Schema): SortWarning[] {
    const { outcome, needsFields, isStrict } = this.#use;
    const warnings: SortWarning[] = [...this.#unreadable.values()].map(({ index: _, message, ...rest }) => {
      const subject =
        rest.count === 1 ? 'The value was' : `The value and ${rest.count - 1} more like it were`;
      const warning = { message: `${message} ${subject} ${this.#outcomeFor(rest.key)}.`, ...rest };
      return outcome === 'taken for missing' ? asLoss(warning) : warning;
    });
    const absent = this.#keys.find(
      ({ accessor }, index) => ['path', 'word', 'task'].includes(accessor.kind) && !this.#seen.has(index),
    );
    if (!absent || !this.#hasRows || namesOf(schema)?.includes(absent.name)) return warnings;
    const message =
      absent.accessor.kind === 'task'
        ? 'The function of a key returned undefined for every row. Check the names in it, and that it returns the key.'
        : `No row has the field ${show(absent.name)}. Check its spelling.`;
    if (needsFields || isStrict) throw new SpillwayError('SPILLWAY_INPUT', message);
    return [...warnings, { message, key: absent.name, count: 0 }];
  }

  /** A value that `sum` cannot read is still a value to `count`. */
  #outcomeFor(field: SortWarning['key']): string {
    const { outcome, results = [] } = this.#use;
    const having = (hasUnreadable: boolean): string[] =>
      results.filter(
        (_, index) => this.#keys[index]?.name === field && this.#hasUnreadable.has(index) === hasUnreadable,
      );
    const list = (names: string[]): string => [...new Set(names)].map(show).join(', ');
    const [without, within] = [having(true), having(false).filter((name) => !having(true).includes(name))];
    return within.length > 0 ? `left out of ${list(without)}, but not of ${list(within)}` : outcome;
  }
}
