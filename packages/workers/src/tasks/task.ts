import { fileURLToPath, pathToFileURL } from 'node:url';
import { badOption, checkType, closureError, isReference, type Reference } from '#core/base';
import { withoutDotDot } from '#core/io';

/** Names an export of a module, so that any thread can load it. `Export` is that export's type. */
export type Task<Export = TaskFunction<unknown, unknown>> = Reference<Export>;

/** What a task's function gets beside its input. */
export interface Job {
  /** Aborts when the job is no longer wanted. Half a second later its thread is ended. */
  readonly signal: AbortSignal;
  /** 1 the first time, and one more with each retry. */
  readonly attempt: number;
  /** Sends a value to the caller's `onProgress`, without waiting. */
  progress(value: unknown): void;
}

/** The function of a task. */
export type TaskFunction<Input, Output> = (input: Input, job: Job) => Output;

/**
 * Refers to an export of an ESM, CommonJS or TypeScript module: a function to run in threads, or a codec,
 * compression, key function or comparison that threads need. Nothing is loaded until it is used.
 *
 * @example task<typeof shards.rows>(new URL('./shards.js', import.meta.url), 'rows')
 */
export function task<Export = TaskFunction<unknown, unknown>>(
  url: URL | string,
  exportName = 'default',
): Task<Export> {
  if (!(url instanceof URL) && typeof url !== 'string')
    throw badOption('The module of a task', 'a URL or a path', url);
  const isUrl = url instanceof URL || /^(file|data|node):/.test(url);
  return {
    url: String(isUrl ? url : pathToFileURL(withoutDotDot(url))),
    exportName: checkType('exportName', exportName, 'string'),
  };
}

export function checkTask<Export>(value: Task<Export>): Task<Export> {
  if (isReference(value)) return value;
  if (typeof value === 'function') throw closureError('A function');
  throw badOption('The task', 'what task() returns', value);
}

export function describeTask({ url, exportName }: Task<unknown>): string {
  return `${exportName} of ${url.startsWith('file:') ? fileURLToPath(url) : url.slice(0, 80)}`;
}
