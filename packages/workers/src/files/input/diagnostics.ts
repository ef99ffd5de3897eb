import { SpillwayError } from '#core/base';
import { type FileLayout, type Findings, KeyTally, type SortWarning } from '#core/formats';
import { QUESTION_DATE_ORDER } from '#core/kernel';
import type { ReadSettings } from '../options.js';
import { type Answers, FormatInference } from './inference.js';

const SEMICOLON = 0x3b;

/** One input, and how many of its lines have been tallied. */
export interface InputPosition {
  readonly name: string;
  readonly layout: FileLayout;
  lines: number;
}

/** Names a place for a message. `line` counts from zero, after the lines that have been tallied. */
export function placeIn({ name, layout, lines }: InputPosition, line: number): string {
  return layout.format === 'numbers' ? name : `${name}, line ${lines + line + 1}`;
}

/**
 * Adds up what the threads found, chunk by chunk in the order of the input. So line numbers are right, and the
 * same input always gives the same error, however it was cut.
 */
export class ScanDiagnostics {
  readonly inference: FormatInference;
  readonly #tally: KeyTally;
  readonly #hasDateOrder: boolean;
  readonly #notes: SortWarning[] = [];

  constructor({ keys, strict, answers: given }: ReadSettings, answers: Answers) {
    this.#hasDateOrder = given[QUESTION_DATE_ORDER] !== undefined;
    this.inference = new FormatInference(answers);
    this.#tally = new KeyTally(keys, strict, (type, text) => this.inference.explain(type, text));
  }

  note(warnings: readonly SortWarning[]): void {
    this.#notes.push(...warnings);
  }

  add(position: InputPosition, findings: Findings): void {
    const { name, layout } = position;
    const { lines, evidence, fault } = findings;
    const expectsCommas = layout.format === 'csv' && layout.delimiter === SEMICOLON;
    for (const each of evidence) this.inference.weigh(each, placeIn(position, each.line), expectsCommas);
    this.#tally.add(findings, position.lines, name);
    if (fault) throw new SpillwayError(fault.code, `${placeIn(position, fault.line)}: ${fault.cause}`);
    position.lines += lines;
  }

  /** Returns the warnings, once every chunk has been added. */
  conclude(): SortWarning[] {
    this.inference.conclude();
    return [...this.#notes, ...this.#tally.conclude(this.#hasDateOrder)];
  }
}
