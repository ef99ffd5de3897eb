// Recognises files that hold no lines, such as archives and workbooks, so that they are refused and not read as text.

import { SpillwayError } from '#core/base';

const AS_CSV = 'Save it as CSV, and sort that.';
const UNPACK = 'Unpack it first. Only gzip and zstd are read directly.';
const WORKBOOK_NAME = /\.(xls[xmb]?|ods|numbers)$/i;

export const PARQUET_START = /^504152(31(15|0[0-8]|$)|45(15|..00|....0000))/;
const AS_PARQUET =
  'It is read as Parquet only if it is not compressed again, every input is Parquet, and no other format is given (--format, -k). -c does not read it.';

/** Each kind of file by its first bytes, in hexadecimal. */
const KINDS: readonly (readonly [start: RegExp, what: string, remedy: string])[] = [
  [
    /^504b(0304|0506)/,
    'a zip archive, such as a workbook is too',
    'Unpack it or, if it is a workbook, save it as CSV.',
  ],
  [/^d0cf11e0a1b11ae1/, 'an Excel workbook or another Office file', AS_CSV],
  [PARQUET_START, 'a Parquet file', AS_PARQUET],
  [/^53514c69746520666f726d6174203300/, 'an SQLite database', 'Export a table as CSV, and sort that.'],
  [/^425a683.314159265359/, 'compressed with bzip2', UNPACK],
  [/^fd377a585a00/, 'compressed with xz', UNPACK],
  [/^377abcaf271c/, 'a 7z archive', UNPACK],
];

export function refuseForeign(head: Buffer, name: string): void {
  const hex = head.toString('hex');
  const [, what, remedy] = KINDS.find(([start]) => start.test(hex)) ?? [];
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
