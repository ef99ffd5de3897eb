/** What kind of failure a {@link SpillwayError} is. */
export type ErrorCode =
  /** An option or argument is wrong. */
  | 'SPILLWAY_OPTION'
  /** The data cannot be read as what it is said to be. */
  | 'SPILLWAY_INPUT'
  /** The data is past a documented limit. */
  | 'SPILLWAY_LIMIT'
  /** A spill file, a saved file or an input in a binary format does not hold what was written to it. */
  | 'SPILLWAY_CORRUPT'
  | 'SPILLWAY_DISK_FULL'
  /** Any other failure of a file or stream. */
  | 'SPILLWAY_IO'
  /** Something was used after `close()`. */
  | 'SPILLWAY_CLOSED'
  /** A thread died, or could not load its code. */
  | 'SPILLWAY_WORKER'
  /** A pool's queue is at its `maxQueue`. */
  | 'SPILLWAY_BUSY'
  | 'SPILLWAY_TIMEOUT';

/** Every failure of Spillway's own. The message names the place, the cause and the remedy. */
export class SpillwayError extends Error {
  override readonly name = 'SpillwayError';
  readonly code: ErrorCode;
  /** If a job or a producer failed, the input that it was working on. */
  declare readonly input?: unknown;
  /** If a row of a dataset is the cause, its file and its line, from 1. */
  declare readonly file?: string;
  declare readonly line?: number;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, or of any other error that has one. */
export function codeOf(error: unknown): unknown {
  return (error as { code?: unknown } | null | undefined)?.code;
}

export function closedError(what: string): SpillwayError {
  return new SpillwayError('SPILLWAY_CLOSED', `This ${what} has been closed, and cannot be used any more`);
}

export function constructorError(name: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_OPTION',
    `A ${name} is not made with new. Use ${name}.create or ${name}.open.`,
  );
}
