import { SpillwayError } from '#core/base';
import { type FileLayout, type Findings, KeyTally, type SortWarning } from '#core/formats';
import type { Settings } from '../../sort-file/options.js';
import { type Answers, Spelling } from './inference.js';

const SEMICOLON = 0x3b;

/** One input, and how many of its lines have been accounted for. */
export interface Account {
  readonly name: string;
  readonly layout: FileLayout;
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
  readonly #tally: KeyTally;
  readonly #notes: SortWarning[] = [];

  constructor({ keys, strict }: Settings, answers: Answers) {
    this.spelling = new Spelling(answers);
    this.#tally = new KeyTally(keys, strict, (type, text) => this.spelling.explain(type, text));
  }

  note(warnings: readonly SortWarning[]): void {
    this.#notes.push(...warnings);
  }

  add(account: Account, findings: Findings): void {
    const { name, layout } = account;
    const { lines, evidence, fault } = findings;
    const expectsCommas = layout.format === 'csv' && layout.delimiter === SEMICOLON;
    for (const each of evidence) this.spelling.weigh(each, placeIn(account, each.line), expectsCommas);
    this.#tally.add(findings, account.lines, name);
    if (fault) throw new SpillwayError(fault.code, `${placeIn(account, fault.line)}: ${fault.cause}`);
    account.lines += lines;
  }

  /** Returns the warnings, once every chunk has been added. */
  conclude(): SortWarning[] {
    this.spelling.conclude();
    return [...this.#notes, ...this.#tally.conclude()];
  }
}
