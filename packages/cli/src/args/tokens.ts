// Splits arguments into flags and files, as GNU's getopt_long does. Node's parseArgs knows no abbreviations, and so
// cannot tell whether the argument after one is its value.

import { existsSync } from 'node:fs';
import { completeOption } from './gnu-names.js';
import { keyOfPositions } from './key-syntax.js';

type FlagTable = Readonly<Record<string, { readonly type: 'string' | 'boolean'; readonly short?: string }>>;

export interface FlagToken {
  /** The long name or, for an unknown flag, what was written without its dashes. */
  readonly name: string;
  /** The flag as it was written, for messages. */
  readonly written: string;
  readonly value: string | undefined;
}

/**
 * Yields flags, and the names of files as strings. With `takesKeys`, GNU's old `+POS -POS` is yielded as a `key`, unless
 * a file has the name `+POS`.
 */
export function* splitArguments(
  args: readonly string[],
  table: FlagTable,
  takesKeys: boolean,
): Generator<FlagToken | string> {
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const key = takesKeys && arg.startsWith('+') && !existsSync(arg) ? keyOfPositions(arg, rest) : undefined;
    if (key !== undefined) yield { name: 'key', written: arg, value: key };
    else if (arg === '--') yield* rest.splice(0);
    else if (arg.startsWith('--')) yield longFlag(arg, rest, table);
    else if (arg.startsWith('-') && arg !== '-') yield* shortFlags(arg, rest, table);
    else yield arg;
  }
}

function longFlag(arg: string, rest: string[], table: FlagTable): FlagToken {
  const equals = arg.indexOf('=');
  const written = equals < 0 ? arg : arg.slice(0, equals);
  const start = written.slice(2);
  const name = Object.hasOwn(table, start) ? start : (completeOption(start) ?? start);
  if (equals >= 0) return { name, written, value: arg.slice(equals + 1) };
  return { name, written, value: table[name]?.type === 'string' ? rest.shift() : undefined };
}

/** In `-rk2`, the first letter that takes a value takes the rest of the argument, or else the next argument. */
function* shortFlags(arg: string, rest: string[], table: FlagTable): Generator<FlagToken> {
  const letters = [...arg.slice(1)];
  for (let letter = letters.shift(); letter !== undefined; letter = letters.shift()) {
    const name = Object.keys(table).find((each) => table[each]?.short === letter) ?? letter;
    if (letter === 'y') {
      // GNU sort ignores Solaris's -y, and the size that may follow it.
      if (letters.length === 0 && /^\d+$/.test(rest[0] ?? '')) rest.shift();
      return;
    }
    const value = table[name]?.type === 'string' ? letters.splice(0).join('') || rest.shift() : undefined;
    yield { name, written: `-${letter}`, value };
  }
}
