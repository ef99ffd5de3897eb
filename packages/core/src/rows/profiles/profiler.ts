// Makes the profiles of the fields of some rows. The kernel examines all text, a column at a time: the cells of a table
// where they stand, and strings once they have been copied to it.

import { SpillwayError } from '../../base/errors.js';
import { isRounded, JsonNumber } from '../../codec/json-number.js';
import {
  FOUND_HASH,
  FOUND_KIND,
  FOUND_LONG,
  FOUND_NUMBER,
  FOUND_WORDS,
  KIND_DAY,
  KIND_FRACTION,
  KIND_INTEGER,
  KIND_TEXT,
  KIND_UNZONED,
  KIND_ZONED,
} from '../../kernel/cell-kinds.js';
import type { Address } from '../../kernel/exports.js';
import { type Kernel, Region } from '../../kernel/kernel.js';
import { PADDING } from '../../kernel/protocol.js';
import type { DataType, Field } from '../../types/data-type.js';
import { isList, isStruct, MOST_FIELDS } from '../../types/infer.js';
import { toRaw } from '../../types/raw-values.js';
import { isNullWord } from '../base/typing.js';
import type { TableReader } from '../tables/table-reader.js';
import { textOf } from '../tables/table-values.js';
import {
  addNumber,
  addWhole,
  boundText,
  emptyProfile,
  type FieldProfile,
  KIND_BIGINT,
  KIND_BOOLEAN,
  KIND_BYTES,
  KIND_FINE,
  KIND_LIST,
  KIND_MAP,
  KIND_STRUCT,
  mergeProfile,
} from './field-profile.js';
import { readRareForm } from './rare-forms.js';
import { addBigInt, addDouble, addHash } from './sketch.js';

export interface ProfileRules {
  /** What text may stand for: anything, as in a table; a date, as in JSON; or only itself. */
  readonly textMeans: 'anything' | 'dates' | 'itself';
  readonly takesNullWords: boolean;
  /** The marks that a number in text may have before its fraction. */
  readonly decimalMarks: string;
  /** The fields whose types are not in question. */
  readonly known: readonly Field[];
}

const DATE_KINDS = KIND_DAY | KIND_ZONED | KIND_UNZONED | KIND_FINE;
const ENTRY = FOUND_WORDS * 4;

export function mergeProfiles(
  all: Map<string, FieldProfile>,
  others: ReadonlyMap<string, FieldProfile>,
): void {
  for (const [name, other] of others) {
    const profile = all.get(name);
    if (profile) mergeProfile(profile, other);
    else if (all.set(name, other).size > MOST_FIELDS) throw tooManyFields();
  }
}

function tooManyFields(): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_LIMIT',
    `The rows have more than ${MOST_FIELDS} different fields. Choose some with select, or name the types that are wanted.`,
  );
}

export class Profiler {
  /** In the order of their first appearance. */
  readonly profiles = new Map<string, FieldProfile>();
  readonly #kernel: Kernel;
  readonly #region: Region;
  readonly #rules: ProfileRules;
  readonly #known: ReadonlyMap<string, DataType>;
  /** The kinds that text may have. */
  readonly #textKinds: number;

  constructor(kernel: Kernel, rules: ProfileRules) {
    this.#kernel = kernel;
    this.#region = new Region(kernel);
    this.#rules = rules;
    this.#known = new Map(rules.known.map(({ name, type }) => [name, type]));
    const anything = rules.decimalMarks.includes('.') ? ~0 : ~KIND_FRACTION;
    this.#textKinds = { anything, dates: DATE_KINDS, itself: 0 }[rules.textMeans];
  }

  /** Takes the rows with these numbers, of a table whose columns have names. */
  addCells(reader: TableReader, rows: readonly number[]): void {
    const { kernel, room } = reader;
    const out = room + Math.ceil(rows.length / 2) * 8;
    new Int32Array(kernel.bytes.buffer, room, rows.length).set(rows);
    for (const { name, column, typed } of reader.fields) {
      if (typed >= 0) {
        this.addValues(
          name,
          rows.map((row) => (column < reader.cellCount(row) ? reader.typed(row, typed) : null)),
        );
        continue;
      }
      const profile = this.#profileOf(name);
      const kinds = this.#kindsOfText(name, profile);
      kernel.call.examineCells(room, rows.length, column, kinds !== 0, out);
      this.#addExamined(profile, kernel, out, rows.length, kinds, (at) =>
        reader.cell(rows[at] as number, column),
      );
    }
  }

  /** The fields of an array are named by their numbers, from 1. */
  addRows(rows: readonly Record<string, unknown>[]): void {
    const columns = new Map<string, unknown[]>();
    for (const row of rows) {
      const isArray = Array.isArray(row);
      for (const key of Object.keys(row)) {
        const name = isArray ? String(Number(key) + 1) : key;
        const values = columns.get(name);
        if (values) values.push(row[key]);
        else columns.set(name, [row[key]]);
      }
    }
    for (const [name, values] of columns) this.addValues(name, values);
  }

  addValues(name: string, values: readonly unknown[]): void {
    const profile = this.#profileOf(name);
    const type = this.#known.get(name);
    const wholeOf =
      type && ['decimal', 'day', 'time', 'timestamp'].includes(type.kind) ? toRaw(type) : undefined;
    const texts: string[] = [];
    const nested: string[] = [];
    for (const given of values) {
      const isText = typeof given === 'string';
      const value = isText && wholeOf ? (wholeOf(given) ?? given) : given;
      if (typeof value === 'string') texts.push(value);
      else if (value !== null && value !== undefined) addValue(profile, value, texts, nested);
    }
    this.#addTexts(profile, texts, this.#kindsOfText(name, profile));
    // These have kinds of their own, and no order.
    const { kinds, texts: bounds } = profile;
    this.#addTexts(profile, nested, 0);
    Object.assign(profile, { kinds, texts: bounds });
  }

  #profileOf(name: string): FieldProfile {
    const profile = this.profiles.get(name) ?? emptyProfile();
    if (this.profiles.set(name, profile).size > MOST_FIELDS) throw tooManyFields();
    return profile;
  }

  /** One value that is only text settles the matter. */
  #kindsOfText(name: string, { kinds }: FieldProfile): number {
    return kinds & KIND_TEXT || this.#known.has(name) ? 0 : this.#textKinds;
  }

  #addTexts(profile: FieldProfile, texts: readonly string[], kinds: number): void {
    const count = texts.length;
    if (count === 0) return;
    const kernel = this.#kernel;
    const mostBytes = texts.reduce((total, { length }) => total + 3 * length, PADDING);
    const out = this.#region.ensure((count + 1) * (ENTRY + 4) + mostBytes);
    const { bytes } = kernel;
    const bounds = new Int32Array(bytes.buffer, out + (count + 1) * ENTRY, count + 1);
    let end = bounds.byteOffset + bounds.byteLength;
    for (let at = 0; at < count; at++) {
      bounds[at] = end;
      end += bytes.write(texts[at] as string, end);
    }
    bounds[count] = end;
    kernel.call.examineTexts(bounds.byteOffset, count, kinds !== 0, out);
    this.#addExamined(profile, kernel, out, count, kinds, (at) => texts[at] as string);
  }

  #addExamined(
    profile: FieldProfile,
    { bytes: { buffer } }: Kernel,
    out: Address,
    count: number,
    kinds: number,
    textAt: (at: number) => string,
  ): void {
    const words = new Int32Array(buffer, out, (count + 1) * FOUND_WORDS);
    const doubles = new Float64Array(buffer, out, words.length / 2);
    for (const at of words.subarray(0, 2)) if (at >= 0) boundText(profile, textAt(at));
    for (let at = 0, entry = FOUND_WORDS; at < count; at++, entry += FOUND_WORDS) {
      const kind = words[entry + FOUND_KIND] as number;
      if (kind === 0) continue;
      profile.count++;
      addHash(
        profile.spellings,
        words[entry + FOUND_HASH + 1] as number,
        words[entry + FOUND_HASH] as number,
      );
      if (words[entry + FOUND_LONG]) boundText(profile, textAt(at));
      if (profile.kinds & KIND_TEXT) continue;
      if (kind === KIND_TEXT && kinds !== 0) this.#addRareForm(profile, textAt(at), kinds);
      else if (kind & kinds) {
        profile.kinds |= kind;
        addNumber(profile, doubles[(entry + FOUND_NUMBER) >> 1] as number);
      } else profile.kinds |= KIND_TEXT;
    }
  }

  #addRareForm(profile: FieldProfile, text: string, kinds: number): void {
    if (this.#rules.takesNullWords && isNullWord(text)) {
      profile.nullWords++;
      return;
    }
    const [kind, value] = readRareForm(text, this.#rules.decimalMarks) ?? [KIND_TEXT, 0];
    profile.kinds |= kind & kinds ? kind : KIND_TEXT;
    if (typeof value === 'bigint') addWhole(profile, value);
    else addNumber(profile, value);
  }
}

/** Adds to `texts` what only text holds, and to `nested` the text of what has parts. */
function addValue(profile: FieldProfile, given: unknown, texts: string[], nested: string[]): void {
  const value = given instanceof JsonNumber && !isRounded(String(given)) ? Number(given) : given;
  if (typeof value === 'bigint') {
    profile.count++;
    profile.kinds |= BigInt.asIntN(64, value) === value ? KIND_BIGINT : KIND_TEXT;
    addWhole(profile, value);
    addBigInt(profile.spellings, value);
  } else if (typeof value === 'number' || typeof value === 'boolean' || value instanceof Date) {
    const number = Number(value);
    if (Number.isNaN(number)) return;
    profile.count++;
    if (typeof value !== 'number') profile.kinds |= value instanceof Date ? KIND_ZONED : KIND_BOOLEAN;
    else profile.kinds |= Number.isSafeInteger(value) && !Object.is(value, -0) ? KIND_INTEGER : KIND_FRACTION;
    addNumber(profile, number);
    addDouble(profile.spellings, number);
  } else {
    const kind = nestedKindOf(value);
    profile.kinds |= kind;
    (kind === KIND_TEXT ? texts : nested).push(value instanceof JsonNumber ? String(value) : textOf(value));
  }
}

function nestedKindOf(value: unknown): number {
  if (value instanceof Uint8Array) return KIND_BYTES;
  if (value instanceof Map) return KIND_MAP;
  return isList(value)
    ? KIND_LIST
    : isStruct(value) && !(value instanceof JsonNumber)
      ? KIND_STRUCT
      : KIND_TEXT;
}
