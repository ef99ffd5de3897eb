// Adds up the values that could not be read, and those that were read on an assumption, for sorts and datasets alike.

import { SpillwayError } from '../base/errors.js';
import { show } from '../base/options.js';
import type { KeyType } from '../keys/by.js';
import { doubtsAmong } from './assumptions.js';

/** Something that did not stop a sort, but may not be what was meant. */
export interface SortWarning {
  /** The whole warning, in words. */
  readonly message: string;
  /** The field of the key that it is about. */
  readonly key?: string;
  /** How many values or lines it is about. */
  readonly count: number;
  /** The file of the first such value or line. */
  readonly file?: string;
  /** The line of the first such value, or its position among the values, from 1. */
  readonly line?: number;
  /** The start of the first such value's text. */
  readonly text?: string;
}

const KINDS: Partial<Record<KeyType, string>> = {
  number: 'a number',
  date: 'a date',
  duration: 'a duration',
  size: 'a size',
  ip: 'an IP address',
};

/** What an unreadable value of a key is not. */
export function kindOfKey(type: KeyType | undefined): string {
  return (type && KINDS[type]) ?? 'a value that has an order';
}

/** For `strict`: fails at the first of some warnings about how values were read. */
export function refuseReadings([first]: readonly SortWarning[]): void {
  if (!first) return;
  throw new SpillwayError(
    'SPILLWAY_INPUT',
    `${first.message} To accept this reading, leave out strict (--strict).`,
  );
}

/** Takes values in the order of the input, each as a warning of its own. `Key` tells keys or fields apart. */
export class KeyWarnings<Key> {
  readonly #unreadable = new Map<Key, SortWarning>();
  /** For each key, the first value with each trait. */
  readonly #traits = new Map<Key, (() => SortWarning)[]>();

  /** The keys that have had an unreadable value, in the order of their first. */
  get unreadableKeys(): Key[] {
    return [...this.#unreadable.keys()];
  }

  /** With a `strictRemedy`, it is an error. */
  addUnreadable(key: Key, found: SortWarning, strictRemedy: string | false): void {
    if (strictRemedy) throw new SpillwayError('SPILLWAY_INPUT', `${found.message} ${strictRemedy}`);
    const first = this.#unreadable.get(key);
    this.#unreadable.set(key, first ? { ...first, count: first.count + found.count } : found);
  }

  /** `describe` is called only if there is a doubt. Its message names the value, and says nothing of it yet. */
  addTrait(key: Key, trait: number, describe: () => SortWarning): void {
    const firsts = this.#traits.get(key) ?? [];
    firsts[trait] ??= describe;
    this.#traits.set(key, firsts);
  }

  /** `outcome` says what became of the values. */
  unreadable(key: Key, outcome: string): SortWarning | undefined {
    const first = this.#unreadable.get(key);
    if (!first) return undefined;
    const subject =
      first.count === 1 ? 'The value was' : `The value and ${first.count - 1} more that cannot be read were`;
    return { ...first, message: `${first.message} ${subject} ${outcome}.` };
  }

  /** `hasDateOrder` tells whether that option was given. */
  doubts(hasDateOrder: boolean, keys: Iterable<Key> = this.#traits.keys()): SortWarning[] {
    return [...keys]
      .flatMap((key) => doubtsAmong(this.#traits.get(key) ?? [], hasDateOrder))
      .map(([describe, says]) => {
        const first = describe();
        return { ...first, message: `${first.message} ${says}` };
      });
  }
}

export function describeField(field: string): string {
  return /^\d+$/.test(field) ? `column ${field}` : `the field ${show(field)}`;
}
