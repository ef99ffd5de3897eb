// Checks for options. Each error names the option, the rule and what it got.

import { Stream } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import { SpillwayError } from './errors.js';

/** A number of bytes, or text such as `'64MiB'`. `K`, `M`, `G` and `KiB`… count in 1024s, `kB`, `MB`… in 1000s. */
export type Size = number | string;

export const KiB = 2 ** 10;
export const MiB = 2 ** 20;
export const GiB = 2 ** 30;
const SMALLEST_BUDGET = KiB;

/** Shows a value on one short line. */
export function show(value: unknown): string {
  return inspect(value, {
    depth: value instanceof Stream || value instanceof EventTarget ? -1 : 1,
    breakLength: Infinity,
    maxStringLength: 80,
    maxArrayLength: 8,
  });
}

export function badOption(name: string, rule: string, got: unknown): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', `${name} must be ${rule}, but is ${show(got)}`);
}

export function checkSize(name: string, size: Size, least: number, most = Number.MAX_SAFE_INTEGER): number {
  const bytes = Math.floor(typeof size === 'string' ? parseSize(size) : size);
  if (typeof size === 'boolean' || Number.isNaN(bytes)) {
    throw badOption(name, "a number of bytes or a size such as '64MiB'", size);
  }
  if (bytes < least) throw badOption(name, `at least ${formatSize(least)}`, size);
  if (bytes > most) throw badOption(name, `at most ${formatSize(most)}`, size);
  return bytes;
}

export function checkMemory(memory: Size): number {
  return checkSize('memory', memory, SMALLEST_BUDGET);
}

function parseSize(text: string): number {
  const [, amount, prefix = '', suffix] = /^(\d+(?:\.\d+)?) *(?:([kmgt])(i?b)?|b?)$/i.exec(text.trim()) ?? [];
  const base = suffix?.length === 1 ? 1000 : 1024;
  return Number(amount) * base ** (prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0);
}

export function formatSize(bytes: number): string {
  const units = ['bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

export function checkCount(name: string, value: number, least = 0): number {
  if (!Number.isSafeInteger(value) || value < least)
    throw badOption(
      name,
      `a whole number from ${least}${typeof value === 'bigint' ? ' and no BigInt' : ''}`,
      value,
    );
  return value;
}

/** For an index or a position, which may be `last` at most. */
export function checkIndex(name: string, value: number, last: number): number {
  if (Number.isInteger(value) && value >= 0 && value <= last) return value;
  if (last < 0)
    throw new SpillwayError('SPILLWAY_OPTION', `${name} is ${show(value)}, but there are no elements`);
  throw badOption(name, `a whole number from 0 to ${last}`, value);
}

export function checkPath(path: string | URL): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path !== 'string' || path === '') throw badOption('The path', 'a file name or a file URL', path);
  return path;
}

export function checkChoice<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (!choices.includes(value)) throw badOption(name, `one of ${choices.map(show).join(', ')}`, value);
  return value;
}

export function checkType<T>(name: string, value: T, type: 'boolean' | 'function' | 'string'): T {
  if (value !== undefined && typeof value !== type) throw badOption(name, `a ${type}`, value);
  return value;
}

/**
 * Refuses an option that does not exist, so that a misspelt one is not silently ignored. `homes` tells, in a sentence,
 * where each option belongs that is likely to be given here by mistake.
 */
export function checkNames(
  owner: string,
  options: object,
  names: readonly string[],
  homes?: ReadonlyMap<string, string>,
): void {
  if (typeof options !== 'object' || options === null || Symbol.iterator in options)
    throw badOption(`The options of ${owner}`, 'a plain object', options);
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !names.includes(name)) {
      const home = homes?.has(name) ? `${homes.get(name)} ${owner}` : 'It';
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        `${owner} has no option ${show(name)}. ${home} has: ${names.join(', ')}`,
      );
    }
  }
}

/** The whole number within the bounds that is nearest below `value`. Where the bounds cross, `least` wins. */
export function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.max(least, Math.min(value, most)));
}
