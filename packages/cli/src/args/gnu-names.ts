// The names in GNU sort's command line that may be cut short: its long options, and the words that two of them take.

import { show } from '#core/base';
import { usageError } from '../terminal/messages.js';

/** Spillway's own options are not among them, so a new one never makes an abbreviation ambiguous. */
// biome-ignore format: a table
const GNU_OPTIONS: readonly string[] = [
  'batch-size', 'buffer-size', 'check', 'compress-program', 'debug', 'dictionary-order', 'field-separator',
  'files0-from', 'general-numeric-sort', 'help', 'human-numeric-sort', 'ignore-case', 'ignore-leading-blanks',
  'ignore-nonprinting', 'key', 'merge', 'month-sort', 'numeric-sort', 'output', 'parallel', 'random-sort',
  'random-source', 'reverse', 'sort', 'stable', 'temporary-directory', 'unique', 'version', 'version-sort',
  'zero-terminated',
];

const WORDS = {
  check: { 'diagnose-first': 'check', quiet: 'check-quietly', silent: 'check-quietly' },
  sort: {
    'general-numeric': 'general-numeric-sort',
    'human-numeric': 'human-numeric-sort',
    month: 'month-sort',
    numeric: 'numeric-sort',
    random: 'random-sort',
    version: 'version-sort',
  },
} as const;

/** The GNU option that `start` is the name or an abbreviation of, if any. */
export function completeOption(start: string): string | undefined {
  if (GNU_OPTIONS.includes(start)) return start;
  const matches = GNU_OPTIONS.filter((name) => start !== '' && name.startsWith(start));
  if (matches.length > 1)
    throw usageError(`--${start} is ambiguous: it could be --${matches.join(' or --')}`);
  return matches[0];
}

/** The flag that `--check=WORD` or `--sort=WORD` stands for. No two words of an option have the same first letter. */
export function flagForWord(option: keyof typeof WORDS, start: string): string {
  const words = Object.entries(WORDS[option]);
  const flag = words.find(([word]) => start !== '' && word.startsWith(start))?.[1];
  if (flag) return flag;
  throw usageError(
    `--${option} must be one of ${words.map(([word]) => word).join(', ')}, but is ${show(start)}`,
  );
}
