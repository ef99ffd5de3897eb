// Turns flags into the options of sortFile.

import type { KeyType } from '#core/keys';
import { type Extras, FORMATS, type SortFileOptions } from '#workers';
import { usageError } from '../terminal/messages.js';
import type { Flags } from './flags.js';
import { gnuOrder, sharedLetters } from './gnu-keys.js';
import { sharedOptions } from './shared-options.js';

/** The type that one of GNU sort's flags gives to keys of --by, of a table or of JSON. The first that is given counts. */
const TYPES_OF_LETTERS: readonly (readonly [string, KeyType])[] = [
  ['n', 'number'],
  ['g', 'number'],
  ['h', 'size'],
  ['V', 'version'],
  ['f', 'fold'],
];

export function sortOptions(flags: Flags): SortFileOptions {
  if (flags.has('key') && flags.has('by'))
    throw usageError('-k and --by cannot be mixed. Use --by for all keys');
  if (flags.has('check') && flags.has('check-quietly'))
    throw usageError('-c and -C are incompatible. Give one of them');
  if (flags.has('debug') && (['check', 'check-quietly', 'output'] as const).some((name) => flags.has(name)))
    throw usageError('--debug is incompatible with -c, -C and -o, as it annotates standard output');
  const meansLines = flags.has('key') || flags.has('zero-terminated') || flags.has('debug');
  return {
    ...sharedOptions(flags),
    by: flags.all('by'),
    format: flags.choice('format', FORMATS) ?? (meansLines ? 'lines' : undefined),
    unique: flags.has('unique'),
    reverse: flags.has('reverse'),
    limit: flags.count('limit', 0),
    endian: flags.choice('endian', ['little', 'big']),
  };
}

export function sortExtras(flags: Flags): Extras {
  const letters = sharedLetters(flags);
  return {
    gnu: gnuOrder(flags),
    gnuOnlyFlag: gnuOnlyFlag(flags, letters),
    defaultType: TYPES_OF_LETTERS.find(([letter]) => letters.includes(letter))?.[1],
    maxFanIn: flags.count('batch-size', 2),
    zeroTerminated: flags.has('zero-terminated'),
  };
}

function gnuOnlyFlag(flags: Flags, letters: string): string | undefined {
  if (flags.has('key')) return '-k';
  if (flags.has('debug')) return '--debug';
  const unmatched = /[bdiMR]|fV/.exec(letters.replace('r', ''))?.[0];
  return unmatched && `-${unmatched}`;
}
