// The two ways to write a key for GNU sort: `-k F[.C][LETTERS][,F[.C][LETTERS]]`, and the older `+F[.C] -F[.C]`.

import { show } from '#core/base';
import { usageError } from '../terminal/messages.js';

/** One end of a key. What its numbers count from depends on the way and on the end. */
interface Position {
  readonly field: number;
  readonly character: number | undefined;
  readonly letters: string;
}

const KEY_LETTERS = 'bdfghiMnRrV';

/** C's strtoul takes spaces and a plus before a number. */
const POSITION = /^\s*\+?(\d+)(?:\.\s*\+?(\d+))?([a-z]*)$/i;
/** No line has more fields or characters, and the kernel counts in 32 bits. */
const FURTHEST = 2 ** 30;

function parsePosition(text: string): Position | undefined {
  const [, field, character, letters = ''] = POSITION.exec(text) ?? [];
  if (field === undefined) return undefined;
  const count = (digits: string): number => Math.min(Number(digits), FURTHEST);
  return { field: count(field), character: character === undefined ? undefined : count(character), letters };
}

function strayLetter({ letters }: Position): string | undefined {
  return [...letters].find((letter) => !KEY_LETTERS.includes(letter));
}

/** Reads the value of -k. */
export function parsePositions(spec: string): { start: Position; end: Position | undefined } {
  const positions = spec.split(',').map(parsePosition);
  const [start, end] = positions;
  if (!start || positions.length > 2 || positions.includes(undefined))
    throw usageError(
      `-k takes fields by number, as in -k 2,2n, but got ${show(spec)}. For a column name use --by`,
    );
  if (start.field === 0 || start.character === 0 || end?.field === 0)
    throw usageError(`Fields and characters count from 1, but -k got ${show(spec)}`);
  const stray = strayLetter(start) ?? (end && strayLetter(end));
  if (stray)
    throw usageError(`There is no option ${show(stray)} in -k ${spec}. A key's letters are ${KEY_LETTERS}`);
  return { start, end };
}

/**
 * `arg` starts with `+`. If it is a `+POS`, returns the value of -k that means the same, and takes a `-POS` from the
 * front of `rest`. These positions count from zero, and the key ends before the second.
 */
export function keyOfPositions(arg: string, rest: string[]): string | undefined {
  const start = parsePosition(arg.slice(1));
  if (!start || strayLetter(start)) return undefined;
  const from = `${start.field + 1}.${(start.character ?? 0) + 1}${start.letters}`;
  if (!/^-\d/.test(rest[0] ?? '')) return from;

  const written = rest.shift() as string;
  const end = parsePosition(written.slice(1));
  if (!end || strayLetter(end)) throw usageError(`Cannot read ${show(written)} as the end of the key ${arg}`);
  return `${from},${end.character ? end.field + 1 : Math.max(end.field, 1)}.${end.character ?? 0}${end.letters}`;
}
