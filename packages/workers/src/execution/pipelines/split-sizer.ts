// Chooses the size of each piece, and where it runs.
//
// Nothing tells beforehand how long the user's function takes. So pieces start with a single row, which lets a slow
// function on a small file use every thread, and grow until each takes about the wanted time.

import { clamp, MiB } from '#core/base';
import type { Budget } from '../../external-sort/budget.js';
import type { PieceReport } from '../../rows/report.js';
import type { Piece, Transform } from '../../rows/splits.js';
import type { Dispatch } from '../../runtime/executor.js';

/** The next piece is at most this many times larger than any so far, in case their rows were quick by chance. */
const GROWTH = 8;
/** With `concurrency`, a piece has this many rows for each call in flight, so that few of them wait at its end. */
const ROWS_PER_CALL = 4;
/** The largest chunk whose rows are combined by group. It must have fewer lines than ORIGINS_PER_PIECE. */
const LARGEST_COMBINED = 128 * MiB;

/** The size of a piece is counted in units: bytes, or the inputs of producers. */
export interface PieceTraits {
  /** The units of all pieces together, if that is known. */
  readonly total: number | undefined;
  /** The rows of all pieces together, if that is known without reading them. */
  readonly rows?: number;
  /** A first guess. */
  readonly unitsPerRow: number;
  readonly mostUnits: number;
  /** Whether the pieces are chunks of text. */
  readonly areChunks?: boolean;
  /** Whether threads read the pieces bit by bit, so that a larger one takes no more memory. */
  readonly areInFiles?: boolean;
  /** Whether reading a piece runs the user's code, or may give far more rows than its size suggests. */
  readonly areUnbounded?: boolean;
}

interface PieceLimits {
  /** How long a piece should take. */
  readonly milliseconds: number;
  /** How many bytes it should put out. */
  readonly bytes: number;
  /** Whether the output takes keys with the user's functions. */
  readonly callsFunction?: boolean;
  /** Whether rows are combined by group. Each piece puts out its groups anew, so fewer pieces put out less. */
  readonly combines?: boolean;
}

export class PieceSizer {
  readonly #traits: PieceTraits;
  readonly #limits: PieceLimits;
  readonly #budget: Budget;
  readonly #callsFunction: boolean;
  readonly #leastRows: number;
  #unitsPerRow: number;
  #size: number;
  #started = 0;

  constructor(
    { pieces, transforms }: { pieces: PieceTraits; transforms: readonly Transform[] },
    budget: Budget,
    limits: PieceLimits,
  ) {
    const functions = transforms.filter((transform) => 'task' in transform);
    this.#traits = pieces;
    this.#limits = { ...limits, milliseconds: limits.milliseconds * (budget.pieceScale ?? 1) };
    this.#budget = budget;
    this.#callsFunction = functions.length > 0 || Boolean(pieces.areUnbounded || limits.callsFunction);
    this.#leastRows = Math.max(
      1,
      ...functions.map(({ size, concurrency }) => (concurrency > 1 ? size * concurrency * ROWS_PER_CALL : 1)),
    );
    this.#unitsPerRow = pieces.unitsPerRow;
    this.#size = this.#callsFunction ? 0 : Math.min(budget.inlineBytes, limits.bytes);
  }

  /** The units of the next piece. */
  next(): number {
    const { total = Infinity, areInFiles } = this.#traits;
    const mostUnits = areInFiles && this.#limits.combines ? LARGEST_COMBINED : this.#traits.mostUnits;
    const { threads, inlineBytes } = this.#budget;
    const least = Math.min(this.#leastRows * this.#unitsPerRow, total / threads);
    // The last pieces shrink, so that the threads end together.
    const share = Math.max(
      (total - this.#started) / threads / 2,
      this.#callsFunction ? this.#size / GROWTH : inlineBytes,
    );
    return clamp(Math.max(least, Math.min(this.#size, share)), 1, mostUnits);
  }

  /** To be called as each piece starts. */
  dispatch(piece: Piece, units: number): Dispatch {
    this.#started += units;
    if (this.#callsFunction) return { isJob: true, mayNeverEnd: () => piece.kind === 'produce' };
    return { isInline: Math.max(this.#traits.total ?? 0, this.#started) <= this.#budget.inlineBytes };
  }

  /** Whether threads are sure to be needed. */
  get needsThreads(): boolean {
    return this.#callsFunction || (this.#traits.total ?? 0) > this.#budget.inlineBytes;
  }

  learn(units: number, { milliseconds, bytes, rowsRead }: PieceReport): void {
    if (rowsRead > 0 && units > 0 && !this.#traits.areUnbounded) this.#unitsPerRow = units / rowsRead;
    if (units === 0) return;
    const inTime = this.#callsFunction ? this.#limits.milliseconds / milliseconds : Infinity;
    const fitting = units * Math.min(inTime, this.#limits.bytes / bytes);
    this.#size = Math.min(fitting, Math.max(this.#size, units * GROWTH));
  }
}
