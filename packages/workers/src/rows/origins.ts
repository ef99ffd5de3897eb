// Tells where a row came from. A thread knows only its piece's number and the lines before the row in that piece, since
// the pieces before it may not have been counted yet.

import { SpillwayError, show } from '#core/base';
import { unpackThrown } from '../runtime/thrown.js';
import type { Failure } from './report.js';
import { ORIGINS_PER_PIECE } from './splits.js';

const EXCERPT = 80;

/** Where a piece starts. `first` is known once the pieces before it have been accounted for. */
export interface PieceStart {
  readonly unit: 'line' | 'row' | 'Value' | 'Input';
  readonly file?: string;
  readonly first: number;
}

export class Origins {
  readonly #starts: PieceStart[] = [];

  /** Returns the origin of the piece's first row. */
  register(start: PieceStart): number {
    return (this.#starts.push(start) - 1) * ORIGINS_PER_PIECE;
  }

  /** `line` counts from 1. For values and for the inputs of producers it is their number. */
  placeOf(origin: number): { file?: string; line?: number } {
    const start = this.#startOf(origin);
    if (!start) return {};
    const line = start.first + (origin % ORIGINS_PER_PIECE) + 1;
    return start.file === undefined ? { line } : { file: start.file, line };
  }

  describe(origin: number, text?: string): string {
    const { file, line } = this.placeOf(origin);
    if (line !== undefined)
      return `${file === undefined ? '' : `${file}, `}${this.#startOf(origin)?.unit} ${line}`;
    if (text === undefined) return 'A row';
    return `The row ${text.length > EXCERPT ? `${text.slice(0, EXCERPT)}…` : text}`;
  }

  /** The user's own error keeps its class and fields. It gains `file` and `line`, and its message starts with them. */
  blame({ origin, text, thrown }: Failure): Error {
    const cause = unpackThrown(thrown);
    const error =
      cause instanceof Error
        ? cause
        : new SpillwayError('SPILLWAY_INPUT', `the function threw ${show(cause)}`, { cause });
    const message = `${this.describe(origin, text)}: ${error.message}`;
    if (error.message && error.stack) error.stack = error.stack.replace(error.message, () => message);
    return Object.assign(error, { message }, this.placeOf(origin));
  }

  #startOf(origin: number): PieceStart | undefined {
    return this.#starts[Math.floor(origin / ORIGINS_PER_PIECE)];
  }
}
