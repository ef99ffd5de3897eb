import { SpillwayError, show } from '#core/base';
import { asLoss, type Findings, KeyTally, type SortWarning } from '#core/formats';
import { QUESTION_DATE_ORDER } from '#core/kernel';
import type { ReadSettings } from '../options.js';
import { type Answers, FormatInference } from './inference.js';
import { type InputPosition, placeIn } from './position.js';
import { QuotingCheck } from './quoting-check.js';

const SEMICOLON = 0x3b;

/**
 * Adds up what the threads found, chunk by chunk in the order of the input. So line numbers are right, and the
 * same input always gives the same error, however it was cut.
 */
export class ScanDiagnostics {
  readonly inference: FormatInference;
  readonly quoting: QuotingCheck;
  /** Is told at once of the warnings that need no tally. `conclude` returns them too. */
  onNote: ((warnings: readonly SortWarning[]) => void) | undefined;
  readonly #isStrict: boolean;
  #wide: SortWarning | undefined;
  readonly #tally: KeyTally;
  readonly #hasDateOrder: boolean;
  readonly #notes: SortWarning[] = [];

  constructor(settings: ReadSettings, answers: Answers) {
    const { keys, strict } = settings;
    this.#isStrict = strict;
    this.quoting = new QuotingCheck(settings, answers.quoting);
    this.inference = new FormatInference(answers.spellings);
    this.#hasDateOrder = settings.answers.spellings[QUESTION_DATE_ORDER] !== undefined;
    this.#tally = new KeyTally(keys, strict, (type, text) => this.inference.explain(type, text));
  }

  note(warnings: readonly SortWarning[]): void {
    this.#notes.push(...warnings);
    this.onNote?.(warnings);
  }

  add(position: InputPosition, findings: Findings): void {
    const { name, layout } = position;
    const { lines, evidence, fault } = findings;
    // What else was found means nothing if the quoting was wrong.
    for (const suspect of findings.suspects) this.quoting.weigh(suspect, position, fault?.cause);
    if (findings.wide && position.widthOf) this.#addWide(position, findings.wide);
    const expectsCommas = layout.format === 'csv' && layout.delimiter === SEMICOLON;
    for (const each of evidence) this.inference.weigh(each, placeIn(position, each.line), expectsCommas);
    this.#tally.add(findings, position.lines, name);
    if (fault) throw new SpillwayError(fault.code, `${placeIn(position, fault.line)}: ${fault.cause}`);
    position.lines += lines;
  }

  /** Returns the warnings, once every chunk has been added. */
  conclude(): SortWarning[] {
    this.inference.conclude();
    const wide = this.#wide ? [this.#wide] : [];
    const counted = wide.map(({ message, ...rest }) => ({
      ...rest,
      message: rest.count > 1 ? `${message} There are ${rest.count} such rows.` : message,
    }));
    return [
      ...this.#notes,
      ...this.quoting.conclude(),
      ...counted.map(asLoss),
      ...this.#tally.conclude(this.#hasDateOrder),
    ];
  }

  #addWide(position: InputPosition, { line, text, count }: Required<Findings>['wide']): void {
    const message = `${placeIn(position, line)}: the row ${show(text)} has more cells than ${position.widthOf}, so its columns may be shifted. Quote the cells that hold the delimiter, or give delimiter (-t), quote (--quote) or escape (--escape).`;
    if (this.#isStrict) throw new SpillwayError('SPILLWAY_INPUT', message);
    const first = this.#wide ?? {
      message,
      count: 0,
      file: position.name,
      line: position.lines + line + 1,
      text,
    };
    this.#wide = { ...first, count: first.count + count };
  }
}
