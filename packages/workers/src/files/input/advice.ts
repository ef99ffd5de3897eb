// Points out what is allowed, but is likely not what was meant.

import { show } from '#core/base';
import { asLoss, excerpt, isYear, type SortWarning, type TextLayout } from '#core/formats';
import { CHARSET_UTF8 } from '#core/kernel';
import type { ReadSettings } from '../options.js';
import type { Head } from './head.js';
import { looksLikeData } from './sample.js';

/** Warns of lines that stay on top though they may be records, and of an unlikely encoding. */
export function topWarnings(
  file: string,
  head: Head,
  layout: TextLayout,
  { keys, skip, comment }: ReadSettings,
  isFirst: boolean,
): SortWarning[] {
  const { guessedTitles: count, columns, top, headerStart, topLines, comments } = head;
  const warnings: SortWarning[] = [];
  if (comments && comment === undefined) {
    const fate = isFirst ? '' : ', and left out as this is not the first input';
    const message = `${file}: ${takenFor(1, comments.lines, 'comment')}${fate}. If that is wrong, give comment (--comment) as 'none'.`;
    warnings.push({ message, count: comments.lines, file, line: 1 });
  }
  if (count > 0) {
    const line = (comments?.lines ?? 0) + 1;
    const message = `${file}: ${takenFor(line, count, 'title')} above the header. Give skip (--skip) to say how many there are.`;
    warnings.push({ message, count, file, line });
  }
  if (layout.charset !== CHARSET_UTF8 && head.charset.foreignAt >= 0) {
    const line = Buffer.concat([top, head.sample])
      .toString('latin1', 0, head.charset.foreignAt)
      .split(layout.lineEnd).length;
    const message = `${file}, line ${line}: this is not UTF-8, and was read as Windows-1252, which it does not look like. Give encoding (--encoding).`;
    warnings.push({ message, count: 1, file, line });
  }
  const isNamed = keys.some(({ field }) => typeof field === 'string' && !/^\d+$/.test(field));
  const hasYears = (columns ?? []).filter(isYear).length > 1;
  const isSuspect = (index: number): boolean =>
    !hasYears &&
    !columns?.includes(String(keys[index]?.field)) &&
    looksLikeData(top.subarray(headerStart), layout, index);
  const mayBeData = columns && !isNamed && skip === undefined;
  if (mayBeData && ((isFirst && head.isHeaderDoubtful) || keys.some((_, index) => isSuspect(index)))) {
    const message = `${file}, line ${topLines}: this row stays on top as the header, but looks like data. If it is, give header: false (--no-header).`;
    warnings.push({ message, count: 1, file, line: topLines });
  }
  return warnings.map(asLoss);
}

function takenFor(first: number, count: number, kind: string): string {
  return count === 1
    ? `line ${first} was taken for a ${kind}`
    : `lines ${first} to ${first + count - 1} were taken for ${kind}s`;
}

/** `line` is the first line of a footer that was detected. */
export function footerWarning(file: string, line: number, footer: Buffer, lineEnd: string): SortWarning {
  const count = footer.toString('latin1').split(lineEnd.slice(-1)).length - 1;
  const text = excerpt(footer).split(/[\r\n]/)[0] as string;
  const rows = count === 1 ? `${show(text)} was` : `${show(text)} and the lines below it were`;
  const message = `${file}, line ${line}: ${rows} taken for a footer. If that is wrong, give footer (--footer) as 0.`;
  return asLoss({ message, count, file, line, text });
}
