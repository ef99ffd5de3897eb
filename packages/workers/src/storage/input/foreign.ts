// Recognises files that hold no lines, such as archives and workbooks, so that they are refused and not read as text.

import { SpillwayError } from '#core/base';

const AS_CSV = 'Save it as CSV, and sort that.';
const UNPACK = 'Unpack it first. Only gzip and zstd are read directly.';
const WORKBOOK_NAME = /\.(xls[xmb]?|ods|numbers)$/i;

/** A format that is not text: its name in messages, and how its files start, in hexadecimal. */
export interface BinarySigns {
  readonly label: string;
  readonly magic: RegExp;
}

type ForeignKind = readonly [start: RegExp, what: string, remedy: string];

/** Each kind of file by its first bytes, in hexadecimal. */
const KINDS: readonly ForeignKind[] = [
  [
    /^504b(0304|0506)/,
    'a zip archive, such as a workbook is too',
    'Unpack it or, if it is a workbook, save it as CSV.',
  ],
  [/^d0cf11e0a1b11ae1/, 'an Excel workbook or another Office file', AS_CSV],

  [/^53514c69746520666f726d6174203300/, 'an SQLite database', 'Export a table as CSV, and sort that.'],
  [/^425a683.314159265359/, 'compressed with bzip2', UNPACK],
  [/^fd377a585a00/, 'compressed with xz', UNPACK],
  [/^377abcaf271c/, 'a 7z archive', UNPACK],
];

function misplaced({ label, magic }: BinarySigns): ForeignKind {
  const remedy = `It is read as ${label} only if it is not compressed again, every input is ${label}, and no other format is given (--format, -k). -c does not read it.`;
  return [magic, `a ${label} file`, remedy];
}

export function refuseForeign(head: Buffer, name: string, binaries: readonly BinarySigns[]): void {
  const hex = head.toString('hex');
  const [, what, remedy] = [...KINDS, ...binaries.map(misplaced)].find(([start]) => start.test(hex)) ?? [];
  if (!what) return;
  const cause = WORKBOOK_NAME.test(name)
    ? `a spreadsheet workbook, not text. ${AS_CSV}`
    : `${what}, not text. ${remedy}`;
  throw new SpillwayError('SPILLWAY_INPUT', `${name} is ${cause}`);
}

/** Lines may hold any bytes. But binary data that is sorted onto itself for want of a format is lost for good. */
export function refuseBinary(sample: Buffer, name: string): void {
  if (!sample.includes(0)) return;
  const message = `${name} has NUL bytes, so it may not be text, and the output would replace it. Give format (--format): lines, or a type of number such as f64.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}
