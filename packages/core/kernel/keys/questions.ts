// A key of numbers poses the question of which mark is the decimal one, and a key of dates whether the day or the month
// comes first. Unless the user has given the answer, a value that reads only one way is read that way, and one that
// reads both ways is read with the key's answer. The host hears of both kinds, and checks that answer against them.

import { ENOUGH_WITNESSES, EVIDENCE_AMBIGUOUS } from '../../src/kernel/protocol';
import { witness } from '../base/host';
import { KeySpec } from './key';
import { subjectEnd, subjectKey, subjectStart } from './traits';

/** Takes the evidence of the value that is being read. The first few values with each kind are reported. */
export function weigh(evidence: i32): void {
  if (!wantsWitness(subjectKey, evidence)) return;
  subjectKey.witnesses += 1 << shiftOf(evidence);
  witness(subjectKey.index, evidence, subjectStart, subjectEnd);
}

export function wantsWitness(key: KeySpec, evidence: i32): bool {
  return !key.isGiven && ((key.witnesses >> shiftOf(evidence)) & 0xff) !== ENOUGH_WITNESSES;
}

function shiftOf(evidence: i32): i32 {
  return 8 * (evidence - EVIDENCE_AMBIGUOUS);
}
