import { SpillwayError } from '../base/errors.js';
import { show } from '../base/options.js';
import type { KeyType, ParsedKey } from '../keys/by.js';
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

interface Sighting {
  count: number;
  readonly file?: string;
  readonly line: number;
  readonly text: string;
}

/** Gives a further sentence on a value that could not be read, or nothing. */
type Explain = (type: KeyType | undefined, text: string) => string;

/** Adds up, in the order of the input, the keys that could not be read and the fields that were never there. */
export class KeyTally {
  readonly #keys: readonly ParsedKey<unknown>[];
  readonly #isStrict: boolean;
  readonly #explain: Explain;
  readonly #unreadable: Sighting[] = [];
  readonly #seen = new Set<number>();
  #firstInput: { file?: string } | undefined;

  constructor(keys: readonly ParsedKey<unknown>[], isStrict: boolean, explain: Explain = () => '') {
    this.#keys = keys;
    this.#isStrict = isStrict;
    this.#explain = explain;
  }

  /** `before` counts the lines of `file`, or the values, that came before the findings. */
  add({ lines, unreadable, seen }: Findings, before: number, file?: string): void {
    const input = file === undefined ? {} : { file };
    const found = unreadable.flatMap((each, key) => (each ? [{ ...each, key }] : []));
    for (const { key, line, text, count } of found.sort((a, b) => a.line - b.line)) {
      this.#unreadable[key] ??= { count: 0, ...input, line: before + line + 1, text };
      this.#unreadable[key].count += count;
      if (!this.#isStrict) continue;
      const remedy = `Mend it, or leave out strict${file === undefined ? '' : ' (--strict)'} to sort it last.`;
      throw new SpillwayError('SPILLWAY_INPUT', `${this.#describe(key)} ${remedy}`);
    }
    for (const [key, wasSeen] of seen.entries()) if (wasSeen) this.#seen.add(key);
    if (lines > 0) this.#firstInput ??= input;
  }

  /** For when all input has been added. */
  conclude(): SortWarning[] {
    const warnings = this.#keys.flatMap((_, key) => this.#warning(key) ?? []);
    if (warnings[0] && this.#isStrict) throw new SpillwayError('SPILLWAY_INPUT', warnings[0].message);
    return warnings;
  }

  #warning(index: number): SortWarning | undefined {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    const key = typeof field === 'string' || typeof field === 'number' ? { key: String(field) } : undefined;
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
    const { file, line, text } = this.#unreadable[index] as Sighting;
    const { type } = this.#keys[index] as ParsedKey<unknown>;
    const kind =
      type === 'number' || type === 'date' || type === 'size' ? `a ${type}` : 'a value that has an order';
    return `${file === undefined ? 'Value' : `${file}, line`} ${line}: ${show(text)} in ${this.#label(index)} is not ${kind}.${this.#explain(type, text)}`;
  }

  #label(index: number): string {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    if (typeof field !== 'string' && typeof field !== 'number') return `key ${index + 1}`;
    return /^\d+$/.test(String(field)) ? `column ${field}` : `the field ${show(field)}`;
  }
}
