// The options of a dataset, once they have been checked.

import type { SourceSettings } from '../formats/base/source.js';
import type { Extras, Settings } from '../sort-file/options.js';

/** What the command asks for beyond the public options. */
export interface DatasetExtras
  extends Pick<Extras, 'zeroTerminated' | 'maxFanIn'>,
    Pick<SourceSettings, 'detectsFormat' | 'isBytewise' | 'onAbsentField'> {
  /** Whether `map` leaves out a row for which its function returns undefined. */
  readonly dropsUndefined?: boolean;
  /** Whether `write` puts the fields of `types` in their standard form even in the input's own format. */
  readonly convertsTypes?: boolean;
}

export interface DatasetSettings extends Settings, DatasetExtras {
  readonly types: SourceSettings['types'];
  /** Whether `types` is yet to be found by a pass over the source. */
  readonly infersTypes?: boolean;
  readonly nulls?: readonly string[];
  readonly rejects: string | undefined;
  readonly concurrency: number;
}
