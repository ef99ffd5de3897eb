// Turns flags into the options of sortFile.

import { totalmem } from 'node:os';
import { basename } from 'node:path';
import { checkChoice, checkSize, KiB, show } from '#core/base';
import type { KeyType } from '#core/keys';
import {
  DATE_ORDERS,
  DECIMAL_MARKS,
  ESCAPES,
  type Extras,
  FORMATS,
  QUOTES,
  type SortFileOptions,
} from '#workers';
import { usageError } from '../terminal/messages.js';
import type { FlagName, Flags } from './flags.js';
import { gnuOrder, sharedLetters } from './gnu-keys.js';

const SEPARATOR_NAMES: Record<string, string> = { '\\0': '\0', '\\t': '\t' };

/** The type that one of GNU sort's flags gives to keys of --by, of a table or of JSON. The first that is given counts. */
const TYPES_OF_LETTERS: readonly (readonly [string, KeyType])[] = [
  ['n', 'number'],
  ['g', 'number'],
  ['h', 'size'],
  ['V', 'version'],
  ['f', 'fold'],
];

/** Compression programs, by whether they are chosen for small files or for speed. */
const THOROUGH_PROGRAMS = /^(gzip|pigz|[lp]?bzip2|p?xz|pixz|lzma|p?lzip|brotli)$/;
const FAST_PROGRAMS = /^(lz4c?|lzop|p?zstd|zstdmt)$/;

export function sortOptions(flags: Flags): SortFileOptions {
  if (flags.has('key') && flags.has('by'))
    throw usageError('-k and --by cannot be mixed. Use --by for all keys');
  if (flags.has('check') && flags.has('check-quietly'))
    throw usageError('-c and -C are incompatible. Give one of them');
  if (flags.has('debug') && (['check', 'check-quietly', 'output'] as const).some((name) => flags.has(name)))
    throw usageError('--debug is incompatible with -c, -C and -o, as it annotates standard output');
  const choice = <T extends string>(name: FlagName, choices: readonly T[]): T | undefined =>
    flags.has(name) ? checkChoice(`--${name}`, flags.last(name)?.toLowerCase() as T, choices) : undefined;
  const meansLines = flags.has('key') || flags.has('zero-terminated') || flags.has('debug');
  return {
    by: flags.all('by'),
    format: choice('format', FORMATS) ?? (meansLines ? 'lines' : undefined),
    unique: flags.has('unique'),
    reverse: flags.has('reverse'),
    strict: flags.has('strict'),
    locale: flags.last('locale'),
    header: !flags.has('no-header'),
    limit: flags.count('limit', 0),
    skip: flags.count('skip', 0),
    threads: flags.count('parallel', 1),
    delimiter: separator(flags.only('field-separator')),
    quote: choice('quote', QUOTES),
    escape: choice('escape', ESCAPES),
    comment: flags.last('comment'),
    footer: flags.count('footer', 0),
    encoding: flags.last('encoding'),
    decimal: choice('decimal', DECIMAL_MARKS),
    dateOrder: choice('date-order', DATE_ORDERS),
    endian: choice('endian', ['little', 'big'] as const),
    compression: programCompression(flags) ?? choice('compress', ['none', 'lz4', 'gzip'] as const),
    memory: bufferSize(flags.last('buffer-size')),
    tmpDir: flags.last('temporary-directory'),
    maxRecordSize: flags.last('max-record-size'),
  };
}

export function sortExtras(flags: Flags): Extras {
  const letters = sharedLetters(flags);
  return {
    gnu: gnuOrder(flags),
    gnuOnlyFlag: gnuOnlyFlag(flags, letters),
    defaultType: TYPES_OF_LETTERS.find(([letter]) => letters.includes(letter))?.[1],
    expectsOrder: flags.has('merge'),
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

/**
 * The method that stands in for GNU sort's --compress-program, which is never run. To GNU sort --compress is short for
 * that flag, so it may name a program too.
 */
function programCompression(flags: Flags): 'gzip' | 'lz4' | undefined {
  const program = flags.last('compress') ?? flags.only('compress-program');
  if (program === undefined) return undefined;
  if (THOROUGH_PROGRAMS.test(basename(program))) return 'gzip';
  return FAST_PROGRAMS.test(basename(program)) || !flags.has('compress') ? 'lz4' : undefined;
}

function separator(text: string | undefined): string | undefined {
  if (text === undefined || Buffer.byteLength(text) === 1) return text;
  if (Object.hasOwn(SEPARATOR_NAMES, text)) return SEPARATOR_NAMES[text];
  throw usageError(`-t must be one ASCII character, but is ${show(text)}`);
}

/** As in GNU sort, a bare number counts KiB, and a size that is too small is raised. */
function bufferSize(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const share = /^(\d+(?:\.\d+)?)%$/.exec(text)?.[1];
  const bytes = share
    ? (totalmem() * Number(share)) / 100
    : checkSize('-S', /^\d+$/.test(text) ? `${text}K` : text, 0);
  return Math.max(bytes, KiB);
}
