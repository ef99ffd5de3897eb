// What the command says on standard error, and its exit statuses.

import { formatSize, SpillwayError } from '#core/base';
import type { ResultStats } from '#workers';

export const EXIT_DISORDER = 1;
export const EXIT_ERROR = 2;

/** A URL may come up in any message, as when it is taken for a file, so its password is hidden here. */
export function say(message: string): void {
  process.stderr.write(`spillway: ${message.replace(/(rediss?:\/\/)\S*@/g, '$1…@')}\n`);
}

export function usageError(message: string): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', `${message}. See spillway --help.`);
}

export function warningsOf(warnings: readonly { message: string }[]): string[] {
  return warnings.map(({ message }) => `warning: ${message}`);
}

export function describeStats({ records, bytes, runs, spilledBytes }: ResultStats, seconds: number): string {
  const sizes = `${formatSize(bytes)}, ${runs} ${runs === 1 ? 'run' : 'runs'}, ${formatSize(spilledBytes)} spilled`;
  return `${records} ${records === 1 ? 'record' : 'records'}, ${sizes}, ${seconds.toFixed(2)} s`;
}
