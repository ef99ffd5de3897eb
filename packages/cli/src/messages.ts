import { formatSize, type ResultStats, SpillwayError } from '#workers';

export const EXIT_DISORDER = 1;
export const EXIT_ERROR = 2;

export function say(message: string): void {
  process.stderr.write(`spillway: ${message}\n`);
}

export function usageError(message: string): SpillwayError {
  return new SpillwayError('SPILLWAY_OPTION', `${message}. See spillway --help.`);
}

export function describeStats({ records, bytes, runs, spilledBytes }: ResultStats, seconds: number): string {
  const sizes = `${formatSize(bytes)}, ${runs} ${runs === 1 ? 'run' : 'runs'}, ${formatSize(spilledBytes)} spilled`;
  return `${records} ${records === 1 ? 'record' : 'records'}, ${sizes}, ${seconds.toFixed(2)} s`;
}
