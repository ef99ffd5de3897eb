import { SpillwayError } from '../base/errors.js';
import { show } from '../base/options.js';
import type { KeyType, ParsedKey } from '../keys/by.js';
import { doubtsAmong } from './assumptions.js';
import type { Findings } from './findings.js';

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

interface CountedSighting {
  count: number;
  readonly file?: string;
  readonly line: number;
  readonly text: string;
}

/** Gives a further sentence on a value that could not be read, or nothing. */
type Explain = (type: KeyType | undefined, text: string) => string;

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

/**
 * Adds up, in the order of the input, the keys that could not be read, those that were read on an assumption, and the
 * fields that were never there.
 */
export class KeyTally {
  readonly #keys: readonly ParsedKey<unknown>[];
  readonly #isStrict: boolean;
  readonly #explain: Explain;
  readonly #unreadable: CountedSighting[] = [];
  /** For each key, the first value with each trait. */
  readonly #traits: CountedSighting[][];
  readonly #seen = new Set<number>();
  #firstInput: { file?: string } | undefined;

  constructor(keys: readonly ParsedKey<unknown>[], isStrict: boolean, explain: Explain = () => '') {
    this.#keys = keys;
    this.#isStrict = isStrict;
    this.#explain = explain;
    this.#traits = keys.map(() => []);
  }

  /** `before` counts the lines of `file`, or the values, that came before the findings. */
  add({ lines, unreadable, seen, traits }: Findings, before: number, file?: string): void {
    const input = file === undefined ? {} : { file };
    const found = unreadable.flatMap((each, key) => (each ? [{ ...each, key }] : []));
    for (const { key, line, text, count } of found.sort((a, b) => a.line - b.line)) {
      this.#unreadable[key] ??= { count: 0, ...input, line: before + line + 1, text };
      this.#unreadable[key].count += count;
      if (!this.#isStrict) continue;
      const remedy = `Mend it, or leave out strict${file === undefined ? '' : ' (--strict)'} to sort it last.`;
      throw new SpillwayError('SPILLWAY_INPUT', `${this.#describe(key)} ${remedy}`);
    }
    for (const { key, trait, line, text } of traits)
      (this.#traits[key] as CountedSighting[])[trait] ??= {
        count: 1,
        ...input,
        line: before + line + 1,
        text,
      };
    for (const [key, wasSeen] of seen.entries()) if (wasSeen) this.#seen.add(key);
    if (lines > 0) this.#firstInput ??= input;
  }

  /** For when all input has been added. `hasDateOrder` tells whether that option was given. */
  conclude(hasDateOrder = false): SortWarning[] {
    const warnings = this.#keys.flatMap((_, key) => this.#warning(key) ?? []);
    if (warnings[0] && this.#isStrict) throw new SpillwayError('SPILLWAY_INPUT', warnings[0].message);
    const doubts = this.#keys.flatMap((_, key) => this.#doubts(key, hasDateOrder));
    if (doubts[0] && this.#isStrict)
      throw new SpillwayError(
        'SPILLWAY_INPUT',
        `${doubts[0].message} To accept this reading, leave out strict (--strict).`,
      );
    return [...warnings, ...doubts];
  }

  #doubts(index: number, hasDateOrder: boolean): SortWarning[] {
    return doubtsAmong(this.#traits[index] as CountedSighting[], hasDateOrder).map(([sighting, says]) => ({
      message: `${this.#locate(index, sighting)} ${says}`,
      ...this.#name(index),
      ...sighting,
    }));
  }

  #warning(index: number): SortWarning | undefined {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    const key = this.#name(index);
    const sighting = this.#unreadable[index];
    if (sighting) {
      const others =
        sighting.count === 1 ? 'The value was' : `The value and ${sighting.count - 1} more like it were`;
      return { message: `${this.#describe(index)} ${others} sorted last.`, ...key, ...sighting };
    }
    if (field === undefined || this.#seen.has(index) || !this.#firstInput) return undefined;
    const subject = this.#firstInput.file === undefined ? 'No value' : `${this.#firstInput.file}: no record`;
    const message = `${subject} has ${this.#label(index)}, so it had no effect on the order. Check ${key ? 'its spelling' : 'what its function returns'}.`;
    return { message, ...key, count: 0, ...this.#firstInput };
  }

  #describe(index: number): string {
    const sighting = this.#unreadable[index] as CountedSighting;
    const { type } = this.#keys[index] as ParsedKey<unknown>;
    return `${this.#locate(index, sighting)} is not ${kindOfKey(type)}.${this.#explain(type, sighting.text)}`;
  }

  #locate(index: number, { file, line, text }: CountedSighting): string {
    return `${file === undefined ? 'Value' : `${file}, line`} ${line}: ${show(text)} in ${this.#label(index)}`;
  }

  #name(index: number): { key: string } | undefined {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    return typeof field === 'string' || typeof field === 'number' ? { key: String(field) } : undefined;
  }

  #label(index: number): string {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    if (typeof field !== 'string' && typeof field !== 'number') return `key ${index + 1}`;
    return /^\d+$/.test(String(field)) ? `column ${field}` : `the field ${show(field)}`;
  }
}
