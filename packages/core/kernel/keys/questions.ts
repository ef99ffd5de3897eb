// Inferring the format of numbers and dates means answering two questions: which mark is the decimal one, and whether
// the day or the month comes first. Until a question is settled, values are read with its assumed answer, and the first
// value with each kind of evidence is reported. The host makes sure that one answer holds for the whole input.

import { witness } from '../host';
import { subjectEnd, subjectStart } from './traits';

const answers = memory.data(2);
const settled = memory.data(2);
/** For each question, a bit for each kind of inconclusive evidence that has been reported. */
const reported = memory.data(2);

export function setAnswer(question: i32, answer: i32, isFinal: bool): void {
  store<u8>(answers + question, answer);
  store<bool>(settled + question, isFinal);
  store<u8>(reported + question, 0);
}

export function answerTo(question: i32): i32 {
  return load<u8>(answers + question);
}

export function isOpen(question: i32): bool {
  return !load<bool>(settled + question);
}

/** Takes the evidence of the value that is being read. */
export function weigh(question: i32, evidence: i32): void {
  if (evidence >= 0) {
    setAnswer(question, evidence, true);
  } else {
    const kinds = <i32>load<u8>(reported + question);
    if (kinds & (1 << -evidence)) return;
    store<u8>(reported + question, kinds | (1 << -evidence));
  }
  witness(question, evidence, subjectStart, subjectEnd);
}
