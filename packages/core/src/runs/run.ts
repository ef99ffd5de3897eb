// A run is a sorted stretch of records, written as blocks back to back and followed by its fences.
//
// It lies in one piece or in several, each in a store of its own: its first records in the first, and so on. A merge
// goes through all runs at about one pace, so their first store can be freed long before their last. Positions count
// from the start of the run.
//
// A fence marks the start of a block. It is a record too, so fences are merged like any run:
//
//   key      the shortest that is above the key before the block, or the same key if the block starts with it
//   payload  f64 position of the block, f64 bytes of payload before it in the run

import type { Compressor } from '../blocks/compression.js';
import type { Extent } from '../blocks/extent.js';
import type { StoreHandle } from '../blocks/store.js';
import type { NumbersLayout } from '../formats/layout.js';
import type { ScanSettings } from '../formats/scanner.js';

export interface Run {
  readonly stores: readonly StoreHandle[];
  /** For each store, where its piece starts in it, and where that piece ends in the run. A piece may be empty. */
  readonly starts: readonly number[];
  readonly ends: readonly number[];
  readonly records: Extent & { readonly source?: InputSource };
  readonly fences: Extent;
  readonly count: number;
  readonly payloadBytes: number;
}

/** The file that holds the records of a run whose blocks only refer to them. See input-blocks.ts. */
export interface InputSource {
  readonly path: string;
  readonly scan: ScanSettings;
  /** An arena of this size holds the records of any one block. */
  readonly arenaSize: number;
  /** Equal for sources with the same `scan` and `arenaSize`. */
  readonly signature: string;
}

/** Blocks of a run, and what it takes to find them. */
export type RunPart = Pick<Run, 'stores' | 'starts' | 'ends' | 'records'>;

/** The stores that hold any of a run from `position` on. */
export function storesFrom({ stores, ends }: Run, position: number): StoreHandle[] {
  return stores.filter((_, index) => (ends[index] as number) > Math.max(position, ends[index - 1] ?? 0));
}

/** What every step that writes or merges runs has to agree on. */
export interface RunSettings {
  readonly blockSize: number;
  readonly compressor: Compressor | undefined;
  readonly unique: boolean;
  /** How many records are wanted at most. */
  readonly limit: number;
  /** Set if the runs hold the bare keys of raw numbers, in place of records. */
  readonly numbers?: NumbersLayout | undefined;
  /** Throws when the work is no longer wanted. It is called every few blocks. */
  readonly checkpoint: () => void;
}

/** A place in the merged order of some runs. */
export interface RunCut {
  readonly key: Uint8Array;
  /** Records with exactly `key` come before the cut in earlier runs, and after it in later ones. */
  readonly run: number;
  /** For each run, a block at or before the place. In `run` itself, the place is that block's start. */
  readonly blocks: readonly number[];
  /** The bytes of payload before the blocks in `blocks`. */
  readonly payloadBefore: number;
}

/** A part of the merged order. Without `from` it starts at the beginning; without `to` it runs to the end. */
export interface Range {
  readonly from?: RunCut | undefined;
  readonly to?: RunCut | undefined;
}
