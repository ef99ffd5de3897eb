import { type Findings, type Layout, type ParsedKey, SpillwayError, show } from '#core';
import type { SortWarning } from '../../sort/stats.js';
import type { Settings } from '../options.js';
import { type Answers, Spelling } from './spelling.js';

const SEMICOLON = 0x3b;

/** One input, and how many of its lines have been accounted for. */
export interface Account {
  readonly name: string;
  readonly layout: Layout;
  lines: number;
}

/** `line` counts from zero, after the lines that have been accounted for. */
export function placeIn({ name, layout, lines }: Account, line: number): string {
  return layout.format === 'numbers' ? name : `${name}, line ${lines + line + 1}`;
}

/**
 * Adds up what the threads found, chunk by chunk in the order of the input. So line numbers are right, and the
 * same input always gives the same error, however it was cut.
 */
export class Ledger {
  readonly spelling: Spelling;
  readonly #settings: Settings;
  readonly #notes: SortWarning[] = [];
  readonly #unreadable: { count: number; file: string; line: number; text: string }[] = [];
  readonly #seen = new Set<number>();
  #firstWithRecords: string | undefined;

  constructor(settings: Settings, answers: Answers) {
    this.#settings = settings;
    this.spelling = new Spelling(answers);
  }

  note(warning: SortWarning): void {
    this.#notes.push(warning);
  }

  add(account: Account, { lines, unreadable, seen, evidence, fault }: Findings): void {
    const { name, layout } = account;
    const expectsCommas = layout.format === 'csv' && layout.delimiter === SEMICOLON;
    for (const each of evidence) this.spelling.weigh(each, placeIn(account, each.line), expectsCommas);
    for (const [key, found] of unreadable.entries()) {
      if (!found) continue;
      this.#unreadable[key] ??= {
        count: 0,
        file: name,
        line: account.lines + found.line + 1,
        text: found.text,
      };
      this.#unreadable[key].count += found.count;
    }
    if (this.#settings.strict) this.#refuseUnreadable(unreadable);
    if (fault) throw new SpillwayError(fault.code, `${placeIn(account, fault.line)}: ${fault.cause}`);
    for (const [key, wasSeen] of seen.entries()) if (wasSeen) this.#seen.add(key);
    if (lines > 0) this.#firstWithRecords ??= name;
    account.lines += lines;
  }

  /** Returns the warnings, once every chunk has been added. */
  conclude(): SortWarning[] {
    this.spelling.conclude();
    const ofKeys = this.#settings.keys.flatMap(
      (key, index) => this.#unreadableWarning(key, index) ?? this.#unseenWarning(key, index) ?? [],
    );
    const [first] = ofKeys;
    if (first && this.#settings.strict) throw new SpillwayError('SPILLWAY_INPUT', first.message);
    return [...this.#notes, ...ofKeys];
  }

  #refuseUnreadable(unreadable: Findings['unreadable']): void {
    const [first] = unreadable
      .flatMap((found, index) => (found ? [{ ...found, index }] : []))
      .sort((a, b) => a.line - b.line);
    const sighting = first && this.#unreadable[first.index];
    if (!sighting) return;
    const key = this.#settings.keys[first.index] as ParsedKey;
    const message = `${sighting.file}, line ${sighting.line}: ${show(sighting.text)} in ${labelOf(key)} is not ${kindOf(key)}. Mend it, or leave out strict (--strict) to sort it last.`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  }

  #unreadableWarning(key: ParsedKey, index: number): SortWarning | undefined {
    const sighting = this.#unreadable[index];
    if (!sighting) return undefined;
    const { count, file, line, text } = sighting;
    const others = count === 1 ? 'It was' : `It and ${count - 1} more like it were`;
    const message = `${file}, line ${line}: ${show(text)} in ${labelOf(key)} is not ${kindOf(key)}. ${others} sorted last.`;
    return { message, ...(key.field !== undefined && { key: String(key.field) }), ...sighting };
  }

  #unseenWarning(key: ParsedKey, index: number): SortWarning | undefined {
    const file = this.#firstWithRecords;
    if (key.field === undefined || this.#seen.has(index) || !file) return undefined;
    const message = `${file}: no record has ${labelOf(key)}, so it had no effect on the order. Check its spelling.`;
    return { message, key: String(key.field), count: 0, file };
  }
}

function labelOf({ field }: ParsedKey): string {
  if (field === undefined) return 'the record';
  return /^\d+$/.test(String(field)) ? `column ${field}` : `the field ${show(field)}`;
}

function kindOf({ type }: ParsedKey): string {
  return type === 'number' || type === 'date' ? `a ${type}` : 'a plain value';
}
