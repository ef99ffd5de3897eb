import { SpillwayError, show } from '#core/base';
import {
  asLoss,
  byField,
  type Evidence,
  type FieldKey,
  type Findings,
  KeyTally,
  questionOf,
  type SortWarning,
  type TextLayout,
} from '#core/formats';
import { QUESTION_DATE_ORDER } from '#core/kernel';
import { uniqueNames } from '#core/rows';
import type { Head } from './head.js';
import { type Answers, FormatInference, type Testimony } from './inference.js';
import type { ReadSettings } from './options.js';
import { type InputPosition, placeIn } from './position.js';
import { QuotingCheck } from './quoting-check.js';
import { sampleEvidence } from './sample.js';
import { type TakenRows, UnevenFooters } from './uneven-footers.js';

const SEMICOLON = 0x3b;

/**
 * Adds up what the threads found, split by split in the order of the input. So line numbers are right, and the
 * same input always gives the same error, however it was cut.
 */
export class ScanDiagnostics {
  readonly inference: FormatInference;
  readonly quoting: QuotingCheck;
  /** Is told at once of the warnings that need no tally. `conclude` returns them too. */
  onNote: ((warnings: readonly SortWarning[]) => void) | undefined;
  /** The fields that `conclude` passes verdicts on. Default: all. */
  concludedFields: readonly string[] | undefined;
  readonly #maxRecordSize: number;
  /** The field that each key reads, once the first input has been previewed. */
  #fields: readonly string[] | undefined;
  readonly #isStrict: boolean;
  #wide: SortWarning | undefined;
  readonly #tally: KeyTally;
  readonly #hasDateOrder: boolean;
  readonly #notes: SortWarning[] = [];
  readonly #footers = new UnevenFooters();

  constructor(settings: ReadSettings, answers: Answers) {
    const { keys, strict } = settings;
    this.#isStrict = strict;
    this.#maxRecordSize = settings.maxRecordSize;
    this.quoting = new QuotingCheck(settings, answers);
    this.inference = new FormatInference(answers, strict);
    this.#hasDateOrder = settings.answers.spellings[QUESTION_DATE_ORDER] !== undefined;
    this.#tally = new KeyTally(keys, strict, (type, text) => this.inference.explain(type, text));
  }

  /** What a given footer takes from an input becomes a warning only beside what it takes from the others. */
  note(notes: readonly (SortWarning | TakenRows)[]): void {
    const warnings = notes.flatMap((each) => ('message' in each ? each : this.#footers.add(each)));
    this.#notes.push(...warnings);
    this.onNote?.(warnings);
  }

  /** Gives the keys of an input their decimal marks and date orders. The first records of all inputs suggest those. */
  spell(head: Head, layout: TextLayout, name: string): TextLayout {
    const isFirst = !this.#fields;
    const columns = head.columns && uniqueNames(head.columns);
    this.#fields ??= layout.keys.map((key) => fieldOf(key, columns));
    if (isFirst) {
      const scan = { layout: this.#withSpellings(layout), maxRecordSize: this.#maxRecordSize };
      const position = { name, layout, lines: head.topLines };
      const expectsCommas = layout.format === 'csv' && layout.delimiter === SEMICOLON;
      this.inference.preview(this.#testimonies(sampleEvidence(head.sample, scan), position), expectsCommas);
    }
    return this.#withSpellings(layout);
  }

  add(position: InputPosition, findings: Findings): void {
    const { name } = position;
    const { lines, evidence, fault } = findings;
    // What else was found means nothing if the quoting was wrong.
    for (const suspect of findings.suspects) this.quoting.weigh(suspect, position, fault?.cause);
    if (findings.wide && position.widthOf) this.#addWide(position, findings.wide);
    for (const testimony of this.#testimonies(evidence, position)) this.note(this.inference.weigh(testimony));
    this.#tally.add(findings, position.lines, name);
    if (fault) throw new SpillwayError(fault.code, `${placeIn(position, fault.line)}: ${fault.cause}`);
    position.lines += lines;
  }

  /** Returns the warnings, once every split has been added. */
  conclude(): SortWarning[] {
    const spellings = this.inference.conclude(this.concludedFields);
    const wide = this.#wide ? [this.#wide] : [];
    const counted = wide.map(({ message, ...rest }) => ({
      ...rest,
      message: rest.count > 1 ? `${message} There are ${rest.count} such rows.` : message,
    }));
    return [
      ...this.#notes,
      ...this.quoting.conclude(),
      ...counted.map(asLoss),
      ...spellings,
      ...this.#tally.conclude(this.#hasDateOrder),
    ];
  }

  #withSpellings(layout: TextLayout): TextLayout {
    const keys = layout.keys.map((key, index) => {
      const question = questionOf(key.type);
      if (question === undefined) return key;
      return { ...key, spelling: this.inference.spellingOf(this.#fields?.[index] as string, question) };
    });
    return { ...layout, keys };
  }

  #testimonies(evidence: readonly Evidence[], position: InputPosition): Testimony[] {
    return byField(evidence, this.#fields ?? []).map(({ field, text, line, ...rest }) => ({
      ...rest,
      cell: {
        field,
        text,
        place: placeIn(position, line),
        file: position.name,
        line: position.lines + line + 1,
      },
    }));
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

function fieldOf({ path, column, span }: FieldKey, columns: readonly string[] | undefined): string {
  return path ?? columns?.[column ?? -1] ?? String((column ?? span?.startField ?? 0) + 1);
}
