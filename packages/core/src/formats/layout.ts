// How records and their keys are laid out in a file, in a form that can be sent to another thread.

import type { Address } from '../kernel/exports.js';
import type { Kernel } from '../kernel/kernel.js';
import {
  KEY_DATE,
  KEY_NUMBER,
  KEY_SIZE,
  NO_QUOTE,
  NOTES_FORMS,
  NUMBER_FLOAT,
  NUMBER_SIGNED,
  NUMBER_UNSIGNED,
  ONLY_CHECKS,
  QUESTION_DATE_ORDER,
  QUESTION_DECIMAL,
  WHOLE_RECORD,
} from '../kernel/protocol.js';

export const NUMBER_FORMATS = {
  f64: { kind: NUMBER_FLOAT, width: 8 },
  f32: { kind: NUMBER_FLOAT, width: 4 },
  i64: { kind: NUMBER_SIGNED, width: 8 },
  u64: { kind: NUMBER_UNSIGNED, width: 8 },
  i32: { kind: NUMBER_SIGNED, width: 4 },
  u32: { kind: NUMBER_UNSIGNED, width: 4 },
} as const;

/** A part of a line as GNU sort's -k gives it, counted in fields and characters to pass over. */
export interface KeySpan {
  readonly startField: number;
  readonly startCharacter: number;
  readonly startSkipsBlanks: boolean;
  /** WHOLE_RECORD runs to the end of the line. */
  readonly endField: number;
  /** Zero runs to the end of the field. */
  readonly endCharacter: number;
  readonly endSkipsBlanks: boolean;
}

/** The decimal mark or the date order of one field. */
export interface Spelling {
  /** One of the answers of ../kernel/protocol.ts. */
  readonly answer: number;
  /** If so, a value that needs another answer is unreadable. Otherwise only values that read both ways depend on it. */
  readonly isGiven: boolean;
}

/** Which of the QUESTION constants a key of one of the KEY types poses, if any. */
export function questionOf(type: number): number | undefined {
  if (type === KEY_DATE) return QUESTION_DATE_ORDER;
  return type === KEY_NUMBER || type === KEY_SIZE ? QUESTION_DECIMAL : undefined;
}

/** A key with at most one of `column`, `path` and `span`. With none, it is the whole record. */
export interface FieldKey {
  readonly type: number;
  readonly descending: boolean;
  /** A canonical language tag. */
  readonly locale?: string | undefined;
  /** Default: the assumed answer, not given. */
  readonly spelling?: Spelling | undefined;
  /** From zero. */
  readonly column?: number;
  readonly path?: string;
  readonly span?: KeySpan;
  /** For a span: the FILTER bits, and the seed of a random order. */
  readonly filter?: number;
  readonly seed?: number;
  /** For a column of numbers that is read only to find its bad cells. */
  readonly onlyChecks?: boolean;
  /** For a key with no type: whether the findings tell which of its values are numbers, and which look like those. */
  readonly notesForms?: boolean | undefined;
}

/** How the fields of a table are quoted. kernel/formats/csv-fields.ts has the exact rules. */
export interface Quoting {
  readonly quote: '"' | "'" | 'none';
  /** Whether a backslash escapes the byte after it. */
  readonly hasBackslashes: boolean;
  /** Whether it does so only inside quotes, and is text elsewhere. */
  readonly escapesOnlyInQuotes?: boolean;
  /** Whether spaces may stand before an opening quote. */
  readonly skipsSpaces: boolean;
  /** Whether one space after a delimiter belongs to the delimiter. */
  readonly isPadded: boolean;
}

export const RFC_4180: Quoting = { quote: '"', hasBackslashes: false, skipsSpaces: false, isPadded: false };

export interface TextLayout {
  readonly format: 'lines' | 'csv' | 'json';
  /** Its last byte ends a record. All of it is added to a last record that has no end. */
  readonly lineEnd: string;
  /** A byte, or BLANKS. */
  readonly delimiter: number;
  /** For a table. Default: RFC 4180. */
  readonly quoting?: Quoting;
  /** How many cells the rows of a table should have. Without it, the findings tell of no wide or suspect rows. */
  readonly width?: number;
  /** The header of a table, with one character for each byte and no line end. The findings tell of a row that repeats it. */
  readonly header?: string | undefined;
  /** Whether most of the first rows of a table end in more delimiters than its header does. */
  readonly hasTrailingDelimiters?: boolean;
  readonly keys: readonly FieldKey[];
  /** Whether the bytes of the whole line follow the keys as a last key. */
  readonly lineBreaksTies: boolean;
  /** One of the CHARSET constants. */
  readonly charset: number;
}

export interface NumbersLayout {
  readonly format: 'numbers';
  readonly type: keyof typeof NUMBER_FORMATS;
  readonly bigEndian: boolean;
  readonly descending: boolean;
  /** Whether the numbers are sorted as bare 8-byte keys, and not as records with a header and a payload. */
  readonly isBare: boolean;
}

/** Encoded values with their fields beside them. */
interface ValuesLayout {
  readonly format: 'values';
  readonly keys: readonly FieldKey[];
}

export type FileLayout = TextLayout | NumbersLayout;
export type Layout = FileLayout | ValuesLayout;

export function terminatorOf({ lineEnd }: Pick<TextLayout, 'lineEnd'>): number {
  return lineEnd.charCodeAt(lineEnd.length - 1);
}

/** Tells a kernel what to scan for. Returns the keys' addresses. */
export function loadLayout(kernel: Kernel, layout: Layout): Address[] {
  const { call } = kernel;
  if (layout.format === 'numbers') {
    const { kind, width } = NUMBER_FORMATS[layout.type];
    call.useNumbers(kind, width, layout.bigEndian, layout.descending, layout.isBare);
    return [];
  }
  if (layout.format === 'values') {
    call.useValues();
    return layout.keys.map((key) => loadKey(kernel, key));
  }
  const { format, delimiter, keys, lineBreaksTies } = layout;
  const terminator = terminatorOf(layout);
  if (format === 'lines') call.useLines(terminator, delimiter, lineBreaksTies);
  else if (format === 'json') call.useJson(terminator, lineBreaksTies);
  else loadTable(kernel, layout);
  return keys.map((key) => loadKey(kernel, key));
}

function loadTable(kernel: Kernel, layout: TextLayout): void {
  const { call } = kernel;
  const header = Buffer.from(layout.header ?? '', 'latin1');
  const { delimiter, keys, width = 0, quoting = RFC_4180 } = layout;
  const { quote, hasBackslashes, skipsSpaces, isPadded } = quoting;
  call.useCsv(
    terminatorOf(layout),
    width,
    1 + Math.max(0, ...keys.map(({ column = 0 }) => column)),
    kernel.place(header),
    header.length,
  );
  call.setQuoting(
    delimiter,
    quote === 'none' ? NO_QUOTE : quote.charCodeAt(0),
    hasBackslashes,
    skipsSpaces,
    isPadded,
    quoting.escapesOnlyInQuotes ?? false,
  );
}

function loadKey(
  kernel: Kernel,
  {
    type,
    descending,
    spelling,
    column = WHOLE_RECORD,
    path,
    span,
    filter = 0,
    seed = 0,
    onlyChecks,
    notesForms,
  }: FieldKey,
): Address {
  const { call } = kernel;
  const key = call.addKey(type, descending);
  call.setKeyColumn(key, column);
  if (spelling) call.setKeyAnswer(key, spelling.answer, spelling.isGiven);
  if (path !== undefined) call.setKeyNodes(key, loadPath(kernel, path.split('.')), loadPath(kernel, [path]));
  if (onlyChecks || notesForms) call.setKeyModifiers(key, onlyChecks ? ONLY_CHECKS : NOTES_FORMS, 0);
  if (span) {
    const { startField, startCharacter, startSkipsBlanks, endField, endCharacter, endSkipsBlanks } = span;
    call.setKeySpan(
      key,
      startField,
      startCharacter,
      startSkipsBlanks,
      endField,
      endCharacter,
      endSkipsBlanks,
    );
    call.setKeyModifiers(key, filter, seed);
  }
  return key;
}

function loadPath(kernel: Kernel, names: readonly string[]): Address {
  return names.reduce((parent, name) => {
    const bytes = Buffer.from(name);
    const index = /^(0|[1-9]\d{0,8})$/.test(name) ? Number(name) : -1;
    return kernel.call.addJsonStep(parent, kernel.place(bytes), bytes.length, index);
  }, kernel.call.jsonRoot());
}
