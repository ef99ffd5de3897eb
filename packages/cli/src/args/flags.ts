// Splits the command line into flags and files.

import { parseArgs } from 'node:util';
import { show } from '#core/base';
import { usageError } from '../terminal/messages.js';

const FLAGS = {
  'buffer-size': { type: 'string', short: 'S' },
  by: { type: 'string' },
  check: { type: 'boolean', short: 'c' },
  'check-quietly': { type: 'boolean', short: 'C' },
  compress: { type: 'string' },
  'date-order': { type: 'string' },
  decimal: { type: 'string' },
  encoding: { type: 'string' },
  endian: { type: 'string' },
  'field-separator': { type: 'string', short: 't' },
  format: { type: 'string' },
  'ignore-case': { type: 'boolean', short: 'f' },
  'ignore-leading-blanks': { type: 'boolean', short: 'b' },
  key: { type: 'string', short: 'k' },
  limit: { type: 'string' },
  locale: { type: 'string' },
  'max-record-size': { type: 'string' },
  merge: { type: 'boolean', short: 'm' },
  'no-header': { type: 'boolean' },
  'no-progress': { type: 'boolean' },
  'numeric-sort': { type: 'boolean', short: 'n' },
  output: { type: 'string', short: 'o' },
  parallel: { type: 'string' },
  progress: { type: 'boolean' },
  queue: { type: 'string' },
  redis: { type: 'string' },
  'shared-dir': { type: 'string' },
  lock: { type: 'string' },
  tasks: { type: 'string' },
  reverse: { type: 'boolean', short: 'r' },
  skip: { type: 'string' },
  stable: { type: 'boolean', short: 's' },
  stats: { type: 'boolean' },
  strict: { type: 'boolean' },
  'temporary-directory': { type: 'string', short: 'T' },
  unique: { type: 'boolean', short: 'u' },
  'zero-terminated': { type: 'boolean', short: 'z' },
} as const;

export type FlagName = keyof typeof FLAGS;

export const WORKER_FLAGS: readonly FlagName[] = [
  'redis',
  'shared-dir',
  'queue',
  'tasks',
  'parallel',
  'lock',
];
const SORT_FLAGS = (Object.keys(FLAGS) as FlagName[]).filter((name) => name !== 'tasks' && name !== 'lock');

/** The flags of GNU sort that are refused, each with the nearest thing to use instead. */
const UNSUPPORTED: readonly (readonly [short: string, long: string, instead?: string])[] = [
  ['d', 'dictionary-order'],
  ['g', 'general-numeric-sort', '--by COLUMN:number reads exponents'],
  ['h', 'human-numeric-sort'],
  ['i', 'ignore-nonprinting'],
  ['M', 'month-sort', '--by COLUMN:date reads month names in dates'],
  ['R', 'random-sort'],
  ['V', 'version-sort', '--by :natural puts a2 before a10'],
  ['', 'batch-size'],
  ['', 'compress-program', '--compress lz4 compresses spill files'],
  ['', 'debug'],
  ['', 'files0-from'],
  ['', 'random-source'],
  ['', 'sort'],
];

/** The flag that stands for each option of sortFile, for messages. */
const LIBRARY_NAMES: Record<string, string> = {
  memory: '-S',
  threads: '--parallel',
  delimiter: '-t',
  'tmp-dir': '-T',
  tmpDir: '-T',
  compression: '--compress',
};

const CHECK_MODES: Record<string, FlagName> = {
  'diagnose-first': 'check',
  quiet: 'check-quietly',
  silent: 'check-quietly',
};

export class Flags {
  readonly files: string[] = [];
  readonly #allowed: readonly FlagName[];
  readonly #values = new Map<FlagName, string[]>();

  constructor(args: string[], allowed: readonly FlagName[] = SORT_FLAGS) {
    this.#allowed = allowed;
    // Strict parsing would refuse a value that starts with a dash, as in `-t -`.
    const { tokens } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
    for (const token of tokens) {
      if (token.kind === 'positional') this.files.push(token.value);
      else if (token.kind === 'option') this.#add(token.name, token.rawName, token.value);
    }
  }

  has(name: FlagName): boolean {
    return this.#values.has(name);
  }

  all(name: FlagName): string[] {
    return this.#values.get(name) ?? [];
  }

  last(name: FlagName): string | undefined {
    return this.all(name).at(-1);
  }

  /** For a flag that it would be a mistake to give two values. */
  only(name: FlagName): string | undefined {
    if (new Set(this.all(name)).size > 1) throw usageError(`--${name} is given twice, with different values`);
    return this.last(name);
  }

  count(name: FlagName, least: number): number | undefined {
    const text = this.last(name);
    if (text === undefined) return undefined;
    if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text);
    throw usageError(`--${name} must be a whole number from ${least}, but is ${show(text)}`);
  }

  #add(name: string, inference: string, value: string | undefined): void {
    if (name === 'check' && value !== undefined && Object.hasOwn(CHECK_MODES, value)) {
      this.#values.set(CHECK_MODES[value] as FlagName, []);
      return;
    }
    if (!this.#allowed.includes(name as FlagName)) throw unknownFlag(name, inference);
    const flag = name as FlagName;
    if (FLAGS[flag].type === 'string' && value === undefined) throw usageError(`${inference} needs a value`);
    if (FLAGS[flag].type === 'boolean' && value !== undefined)
      throw usageError(`${inference} takes no value`);
    this.#values.set(flag, [...this.all(flag), value ?? '']);
  }
}

/** `name` is a letter or a long name. */
export function isOnCluster(flags: Flags): boolean {
  return flags.has('redis') || flags.has('shared-dir') || flags.has('queue');
}

export function unknownFlag(name: string, inference: string): Error {
  const [short, long, instead] = UNSUPPORTED.find((each) => each[0] === name || each[1] === name) ?? [];
  const ours = Object.hasOwn(LIBRARY_NAMES, name) ? `; use ${LIBRARY_NAMES[name]}` : '';
  if (!long) return usageError(`There is no option ${inference}${ours}`);
  const names = short ? `-${short} (--${long})` : `--${long}`;
  return usageError(`GNU sort's ${names} is not supported${instead ? `; ${instead}` : ''}`);
}
