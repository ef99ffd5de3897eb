// What the footer says of a chunk that is written.

import type { ColumnMetaData } from 'hyparquet';

type Statistics = ColumnMetaData['statistics'] & { nan_count?: bigint };

/** The footer holds the least and greatest value of every chunk, unless they are longer than this. */
const LONGEST_BOUND = 256;

/** Makes `total` describe the pages of `more` as well. Neither has a dictionary. */
export function addPlainPages(total: ColumnMetaData, more: ColumnMetaData): void {
  total.num_values += more.num_values;
  total.total_compressed_size += more.total_compressed_size;
  total.total_uncompressed_size += more.total_uncompressed_size;
  const [pages] = total.encoding_stats ?? [];
  if (pages) pages.count += more.encoding_stats?.[0]?.count ?? 0;
  const [ours, theirs]: (Statistics | undefined)[] = [total.statistics, more.statistics];
  if (!ours || !theirs) return;
  for (const count of ['null_count', 'nan_count'] as const)
    if (ours[count] !== undefined) ours[count] += theirs[count] ?? 0n;
  const { min_value: least, max_value: greatest } = theirs;
  if (least === undefined || greatest === undefined) return;
  if (ours.min_value === undefined || isLess(least, ours.min_value)) ours.min_value = least;
  if (ours.max_value === undefined || isLess(ours.max_value, greatest)) ours.max_value = greatest;
}

function isLess<Bound>(one: Bound, other: Bound): boolean {
  return one instanceof Uint8Array && other instanceof Uint8Array
    ? Buffer.compare(one, other) < 0
    : one < other;
}

/**
 * Readers would pass over a NaN that the bounds leave out, so its chunk gets none. Bounds that are views would keep their
 * whole buffers alive until the footer is written.
 */
export function keepBounds(meta: ColumnMetaData): void {
  const statistics: Statistics | undefined = meta.statistics;
  if (statistics?.nan_count) Object.assign(statistics, { min_value: undefined, max_value: undefined });
  const { min_value: least, max_value: greatest } = statistics ?? {};
  if (!statistics || !(least instanceof Uint8Array && greatest instanceof Uint8Array)) return;
  const copy = (bound: Uint8Array): Uint8Array | undefined =>
    Math.max(least.length, greatest.length) <= LONGEST_BOUND ? new Uint8Array(bound) : undefined;
  Object.assign(statistics, { min_value: copy(least), max_value: copy(greatest) });
}
