// Points out what is allowed, but is likely not what was meant.

import type { SortWarning, TextLayout } from '#core/formats';
import { CHARSET_UTF8 } from '#core/kernel';
import type { ReadSettings } from '../options.js';
import type { Head } from './head.js';
import { looksLikeData } from './sample.js';

/** Warns of lines that stay on top though they may be records, and of an unlikely encoding. */
export function topWarnings(
  file: string,
  head: Head,
  layout: TextLayout,
  { keys, skip }: ReadSettings,
): SortWarning[] {
  const { guessedTitles: count, columns, top, headerStart, topLines } = head;
  const warnings: SortWarning[] = [];
  if (count > 0) {
    const lines = count === 1 ? 'line 1 was taken for a title' : `lines 1 to ${count} were taken for titles`;
    const message = `${file}: ${lines} above the header. Give skip (--skip) to say how many there are.`;
    warnings.push({ message, count, file, line: 1 });
  }
  if (layout.charset !== CHARSET_UTF8 && head.charset.foreignAt >= 0) {
    const line = Buffer.concat([top, head.sample])
      .toString('latin1', 0, head.charset.foreignAt)
      .split(layout.lineEnd).length;
    const message = `${file}, line ${line}: this is not UTF-8, and was read as Windows-1252, which it does not look like. Give encoding (--encoding).`;
    warnings.push({ message, count: 1, file, line });
  }
  const isNamed = keys.some(({ field }) => typeof field === 'string' && !/^\d+$/.test(field));
  const isSuspect = (index: number): boolean =>
    !columns?.includes(String(keys[index]?.field)) && looksLikeData(top.subarray(headerStart), layout, index);
  if (columns && !isNamed && skip === undefined && keys.some((_, index) => isSuspect(index))) {
    const message = `${file}, line ${topLines}: this row stays on top as the header, but looks like data. If it is, give header: false (--no-header).`;
    warnings.push({ message, count: 1, file, line: topLines });
  }
  return warnings;
}
