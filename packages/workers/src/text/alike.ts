import { SpillwayError } from '#core/base';
import type { Encoding } from '../storage/bytes/encoding.js';
import { listColumns } from './columns.js';
import type { Head } from './head.js';

export interface TextInput {
  readonly name: string;
  readonly head: Head;
  readonly encoding: Encoding;
}

/** Records go out as they came in, so they can share a file only if they are written alike. */
export function checkAlike(first: TextInput, other: TextInput, compareCharsets: boolean): void {
  const [ours, theirs] = [first.head, other.head];
  const namesOf = ({ columns = [] }: Head): string =>
    JSON.stringify(columns.map((column) => column.trim().toLowerCase()));
  let difference: string | undefined;
  if (ours.columns && theirs.columns && namesOf(ours) !== namesOf(theirs)) {
    difference = `its header (${listColumns(theirs.columns)}) differs from that of ${first.name} (${listColumns(ours.columns)})`;
  } else if (ours.delimiter !== theirs.delimiter && ours.columns?.length !== 1) {
    difference = `its delimiter differs from that of ${first.name}`;
  } else if ((ours.lineEnd === '\r') !== (theirs.lineEnd === '\r')) {
    difference = `its line ends differ from those of ${first.name}`;
  } else if (first.encoding.name !== other.encoding.name) {
    difference = `it is ${other.encoding.name}, but ${first.name} is ${first.encoding.name}`;
  } else if (
    compareCharsets &&
    ours.charset.isLegacy !== theirs.charset.isLegacy &&
    !ours.charset.isAscii &&
    !theirs.charset.isAscii
  ) {
    difference = `only one of it and ${first.name} is UTF-8`;
  }
  if (!difference) return;
  const message = `${other.name}, line ${Math.max(theirs.topLines, 1)}: ${difference}. Make the files alike, or take them one at a time. If you convert them to JSON Lines, give types (--types) for numbers and dates, so that each file's are read as it spells them.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}
