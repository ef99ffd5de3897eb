// GNU sort's -k, and the flags that modify it.

import { show } from '#core/base';
import type { FieldKey } from '#core/formats';
import { KEY_GNU_BYTES, KEY_GNU_NUMBER, KEY_GNU_UPPER, WHOLE_RECORD } from '#core/kernel';
import type { Extras } from '#workers';
import { usageError } from '../terminal/messages.js';
import { type Flags, unknownFlag } from './flags.js';

const KEY = /^(\d+)(?:\.(\d+))?([a-z]*)(?:,(\d+)(?:\.(\d+))?([a-z]*))?$/i;
/** No line has more fields or characters, and the kernel counts in 32 bits. */
const FURTHEST = 2 ** 30;

export function gnuOrder(flags: Flags): NonNullable<Extras['gnu']> {
  const letters = { b: 'ignore-leading-blanks', f: 'ignore-case', n: 'numeric-sort', r: 'reverse' } as const;
  const shared = Object.entries(letters)
    .map(([letter, name]) => (flags.has(name) ? letter : ''))
    .join('');
  const specs = flags.has('key') || !/[bfn]/.test(shared) ? flags.all('key') : ['1'];
  const keys = specs.map((spec) => parseKey(spec, shared));

  // Lines whose keys are equal are compared whole, as a last resort.
  if (keys.length > 0 && (flags.has('stable') || flags.has('unique'))) return { keys, lineBreaksTies: false };
  if (!flags.has('reverse')) return { keys, lineBreaksTies: true };
  return { keys: [...keys, { type: KEY_GNU_BYTES, descending: true }], lineBreaksTies: false };
}

/** A key with no letters of its own takes the `shared` ones. */
function parseKey(spec: string, shared: string): FieldKey {
  const [isKey, startField, startCharacter = '1', ownStart = '', endField, endCharacter = '0', ownEnd = ''] =
    KEY.exec(spec) ?? [];
  if (!isKey)
    throw usageError(
      `-k takes fields by number, as in -k 2,2n, but got ${show(spec)}. For a column name use --by`,
    );
  if ([startField, startCharacter, endField].some((count) => Number(count) === 0)) {
    throw usageError(`Fields and characters count from 1, but -k got ${show(spec)}`);
  }
  const other = /[^bfnr]/.exec(ownStart + ownEnd)?.[0];
  if (other) throw unknownFlag(other, `${show(other)} in -k ${spec}`);

  const [start, end] = ownStart + ownEnd ? [ownStart, ownEnd] : [shared, shared];
  const has = (letter: string): boolean => (start + end).includes(letter);
  const count = (digits: string | undefined): number => Math.min(Number(digits), FURTHEST);
  return {
    type: has('n') ? KEY_GNU_NUMBER : has('f') ? KEY_GNU_UPPER : KEY_GNU_BYTES,
    descending: has('r'),
    span: {
      startField: count(startField) - 1,
      startCharacter: count(startCharacter) - 1,
      startSkipsBlanks: start.includes('b'),
      endField: endField === undefined ? WHOLE_RECORD : count(endField) - 1,
      endCharacter: count(endCharacter),
      endSkipsBlanks: end.includes('b'),
    },
  };
}
