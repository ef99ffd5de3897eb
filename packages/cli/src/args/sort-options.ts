// Turns flags into the options of sortFile.

import { totalmem } from 'node:os';
import { checkChoice, checkSize, KiB, show } from '#core/base';
import { DATE_ORDERS, DECIMAL_MARKS, type Extras, FORMATS, type SortFileOptions } from '#workers';
import { usageError } from '../terminal/messages.js';
import type { FlagName, Flags } from './flags.js';
import { gnuOrder } from './gnu-keys.js';

const SEPARATOR_NAMES: Record<string, string> = { '\\0': '\0', '\\t': '\t' };

export function sortOptions(flags: Flags): SortFileOptions {
  if (flags.has('key') && flags.has('by'))
    throw usageError('-k and --by cannot be mixed. Use --by for all keys');
  const choice = <T extends string>(name: FlagName, choices: readonly T[]): T | undefined =>
    flags.has(name) ? checkChoice(`--${name}`, flags.last(name)?.toLowerCase() as T, choices) : undefined;
  const meansLines = flags.has('key') || flags.has('zero-terminated');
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
    encoding: flags.last('encoding'),
    decimal: choice('decimal', DECIMAL_MARKS),
    dateOrder: choice('date-order', DATE_ORDERS),
    endian: choice('endian', ['little', 'big'] as const),
    compression: choice('compress', ['none', 'lz4', 'gzip'] as const),
    memory: bufferSize(flags.last('buffer-size')),
    tmpDir: flags.last('temporary-directory'),
    maxRecordSize: flags.last('max-record-size'),
  };
}

export function sortExtras(flags: Flags): Extras {
  return {
    gnu: gnuOrder(flags),
    gnuOnlyFlag: flags.has('key') ? '-k' : flags.has('ignore-leading-blanks') ? '-b' : undefined,
    defaultType: flags.has('numeric-sort') ? 'number' : flags.has('ignore-case') ? 'fold' : undefined,
    zeroTerminated: flags.has('zero-terminated'),
  };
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
