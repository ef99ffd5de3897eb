// Some values are read on an assumption that only their whole column can put in doubt: a date with no year is harmless
// until December meets January. Readers note such traits, and the host hears of the first value with each, for each key.

import { noticed } from '../base/host';
import { KeySpec, NO_KEY } from './key';

export let subjectKey = NO_KEY;
/** The value that is being read, as the input has it. A reader may be working on a respelt copy. */
export let subjectStart: usize = 0;
export let subjectEnd: usize = 0;

export function setSubject(key: KeySpec, start: usize, end: usize): void {
  subjectKey = key;
  subjectStart = start;
  subjectEnd = end;
}

/** Takes one of the TRAIT constants. */
export function note(trait: i32): void {
  noteAt(subjectKey, trait, subjectStart, subjectEnd);
}

export function noteAt(key: KeySpec, trait: i32, start: usize, end: usize): void {
  if (key.traits & (1 << trait)) return;
  key.traits |= 1 << trait;
  noticed(key.index, trait, start, end);
}

/** The first value gets `trait`, and one of another `sort` than that gets the trait after it. */
export function noteSort(key: KeySpec, trait: i32, sort: u32, start: usize, end: usize): void {
  if (!(key.traits & (1 << trait))) key.firstSort = sort;
  noteAt(key, trait + <i32>(sort !== key.firstSort), start, end);
}
