// Infers the decimal mark of numbers and the order of day and month in dates, for a whole input. Each of the two is a
// "question", and the first value that can be read in only one way gives its "answer". Until then threads assume the
// first answer, and the input is read again if that proves wrong.

import { SpillwayError, show } from '#core/base';
import type { Evidence, QuotingRetry } from '#core/formats';
import { EVIDENCE_CUSTOMARY, QUESTION_DATE_ORDER, QUESTION_DECIMAL } from '#core/kernel';
import type { KeyType } from '#core/keys';
import { DATE_ORDERS, DECIMAL_MARKS } from '../options.js';

/** For each question of the kernel's protocol, its answer if that is known. */
type Spellings = readonly (number | undefined)[];

/** What a pass over the inputs knows from the options, and from the passes before it. */
export interface Answers {
  readonly spellings: Spellings;
  readonly quoting?: QuotingRetry;
}

/** The answer that a thread assumes while a question is open. */
export const ASSUMED = 0;
/** Values whose reading depends on an answer. */
const SPELT = { number: /^[^a-z]*\d[.,]\d[^a-z]*$/i, date: /^\d\d?[./-]\d\d?[./-]\d/ };

/** Thrown when records turn out to have been read with the wrong answer. `refusal` is for input that cannot be read again. */
export class ReadAgain {
  readonly answers: Partial<Answers>;
  readonly refusal: SpillwayError;

  constructor(answers: Partial<Answers>, refusal: SpillwayError) {
    this.answers = answers;
    this.refusal = refusal;
  }
}

interface Witness {
  readonly place: string;
  readonly text: string;
}

export class FormatInference {
  readonly #answers: (number | undefined)[];
  /** For each question, the value that settled it. */
  readonly #proofs: (Witness | undefined)[] = [];
  /** For each open question, the first value that was read on assumption, and the first that custom does not excuse. */
  readonly #assumptions: (Witness | undefined)[] = [];
  readonly #doubts: (Witness | undefined)[] = [];

  constructor(given: Spellings) {
    this.#answers = [...given];
  }

  get answers(): Spellings {
    return [...this.#answers];
  }

  /** Whether any record so far may yet turn out to have been misread. */
  get isTentative(): boolean {
    return this.#assumptions.some((witness, question) => witness && this.#answers[question] === undefined);
  }

  /** Takes evidence from the very first records, which no thread has read yet. */
  preview(evidence: readonly Evidence[], placeOf: (line: number) => string): void {
    for (const { question, evidence: answer, line, text } of evidence) {
      if (answer < 0) continue;
      this.#answers[question] = answer;
      this.#proofs[question] = { place: placeOf(line), text };
    }
  }

  /** Takes evidence in the order of the input. Where decimal commas are usual, `1.234` is as open as `1,234`. */
  weigh({ question, evidence, text }: Evidence, place: string, expectsCommas: boolean): void {
    const witness = { place, text };
    if (evidence < 0) {
      this.#assumptions[question] ??= witness;
      if (evidence !== EVIDENCE_CUSTOMARY || (question === QUESTION_DECIMAL && expectsCommas))
        this.#doubts[question] ??= witness;
    } else if (this.#answers[question] === undefined) {
      this.#answers[question] = evidence;
      this.#proofs[question] = witness;
    }
    const answer = this.#answers[question];
    if (answer === undefined) return;
    const misread =
      evidence >= 0 && evidence !== answer ? witness : answer !== ASSUMED && this.#assumptions[question];
    if (misread) throw new ReadAgain({ spellings: this.answers }, this.#tooLate(question, misread));
  }

  /** Fails if a value that reads both ways was never settled. */
  conclude(): void {
    for (const [question, doubt] of this.#doubts.entries()) {
      if (!doubt || this.#answers[question] !== undefined) continue;
      const [open, remedy] =
        question === QUESTION_DECIMAL
          ? ['has a decimal mark or a thousands separator', "decimal (--decimal) as '.' or ','"]
          : ['starts with the day or the month', "dateOrder (--date-order) as 'dmy' or 'mdy'"];
      const message = `${doubt.place}: nothing in the input tells whether ${show(doubt.text)} ${open}. Give ${remedy}.`;
      throw new SpillwayError('SPILLWAY_INPUT', message);
    }
  }

  /** Says why a value that would do in the other reading is not of its key's type. */
  explain(type: KeyType | undefined, text: string): string {
    if (type === 'date' && /^\d{5,}(?:[.,]\d+)?$/.test(text) && text.length !== 8)
      return ' If it counts days or seconds, give the type number.';
    const question = type === 'number' ? QUESTION_DECIMAL : QUESTION_DATE_ORDER;
    const answer = this.#answers[question];
    if ((type !== 'number' && type !== 'date') || !SPELT[type].test(text)) return '';
    if (answer === undefined)
      return type === 'date' ? " If it starts with the year, give dateOrder (--date-order) as 'ymd'." : '';
    return ` The whole input is read with ${describeOption(question, answer)}.`;
  }

  #tooLate(question: number, misread: Witness): SpillwayError {
    const proof = this.#proofs[question] as Witness;
    const option = describeOption(question, this.#answers[question] as number);
    const message = `${misread.place}: ${show(misread.text)} was not read the way that ${show(proof.text)} (${proof.place}) calls for, and a stream cannot be read again. Give ${option}.`;
    return new SpillwayError('SPILLWAY_INPUT', message);
  }
}

function describeOption(question: number, answer: number): string {
  return question === QUESTION_DECIMAL
    ? `decimal (--decimal) as ${show(DECIMAL_MARKS[answer])}`
    : `dateOrder (--date-order) as ${show(DATE_ORDERS[answer])}`;
}
