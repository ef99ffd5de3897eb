import { SpillwayError } from '../base/errors.js';
import { show } from '../base/options.js';
import type { KeyType, ParsedKey } from '../keys/by.js';
import type { Findings } from './findings.js';
import { describeField, KeyWarnings, kindOfKey, refuseReadings, type SortWarning } from './key-warnings.js';

/** Gives a further sentence on a value that could not be read, or nothing. */
type Explain = (type: KeyType | undefined, text: string) => string;

/**
 * Adds up, in the order of the input, the keys that could not be read, those that were read on an assumption, and the
 * fields that were never there.
 */
export class KeyTally {
  readonly #keys: readonly ParsedKey<unknown>[];
  readonly #isStrict: boolean;
  readonly #explain: Explain;
  readonly #warnings = new KeyWarnings<number>();
  readonly #seen = new Set<number>();
  #firstInput: { file?: string } | undefined;

  constructor(keys: readonly ParsedKey<unknown>[], isStrict: boolean, explain: Explain = () => '') {
    this.#keys = keys;
    this.#isStrict = isStrict;
    this.#explain = explain;
  }

  /** `before` counts the lines of `file`, or the values, that came before the findings. */
  add({ lines, unreadable, seen, traits }: Findings, before: number, file?: string): void {
    const input = file === undefined ? {} : { file };
    const found = unreadable.flatMap((each, key) => (each ? [{ ...each, key }] : []));
    const at = (key: number, line: number, text: string, count: number, says = ''): SortWarning => ({
      message: `${file === undefined ? 'Value' : `${file}, line`} ${before + line + 1}: ${show(text)} in ${this.#label(key)}${says}`,
      ...this.#name(key),
      count,
      ...input,
      line: before + line + 1,
      text,
    });
    for (const { key, line, text, count } of found.sort((a, b) => a.line - b.line)) {
      const { type } = this.#keys[key] as ParsedKey<unknown>;
      const says = ` is not ${kindOfKey(type)}.${this.#explain(type, text)}`;
      const remedy = `Mend it, or leave out strict${file === undefined ? '' : ' (--strict)'} to sort it last.`;
      this.#warnings.addUnreadable(key, at(key, line, text, count, says), this.#isStrict && remedy);
    }
    for (const { key, trait, line, text } of traits)
      this.#warnings.addTrait(key, trait, () => at(key, line, text, 1));
    for (const [key, wasSeen] of seen.entries()) if (wasSeen) this.#seen.add(key);
    if (lines > 0) this.#firstInput ??= input;
  }

  /** For when all input has been added. `hasDateOrder` tells whether that option was given. */
  conclude(hasDateOrder = false): SortWarning[] {
    const warnings = this.#keys.flatMap(
      (_, key) => this.#warnings.unreadable(key, 'sorted last') ?? this.#absence(key) ?? [],
    );
    if (warnings[0] && this.#isStrict) throw new SpillwayError('SPILLWAY_INPUT', warnings[0].message);
    const doubts = this.#warnings.doubts(hasDateOrder, this.#keys.keys());
    if (this.#isStrict) refuseReadings(doubts);
    return [...warnings, ...doubts];
  }

  #absence(index: number): SortWarning | undefined {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    const key = this.#name(index);

    if (field === undefined || this.#seen.has(index) || !this.#firstInput) return undefined;
    const subject = this.#firstInput.file === undefined ? 'No value' : `${this.#firstInput.file}: no record`;
    const message = `${subject} has ${this.#label(index)}, so it had no effect on the order. Check ${key ? 'its spelling' : 'what its function returns'}.`;
    return { message, ...key, count: 0, ...this.#firstInput };
  }

  #name(index: number): { key: string } | undefined {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    return typeof field === 'string' || typeof field === 'number' ? { key: String(field) } : undefined;
  }

  #label(index: number): string {
    const { field } = this.#keys[index] as ParsedKey<unknown>;
    if (typeof field !== 'string' && typeof field !== 'number') return `key ${index + 1}`;
    return describeField(String(field));
  }
}
