// Reads JSON Lines some hundred rows at a time. The kernel checks every line, but a value is made only when a row is asked
// for with that field. JSON.parse has the last word on any line that the kernel cannot read.

import { messageOf, SpillwayError } from '../../base/errors.js';
import type { Findings } from '../../formats/findings.js';
import { type ScanInput, Scanner } from '../../formats/scanner.js';
import { LINE_IS_ODD, MOST_STEPS } from '../../kernel/json-index.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { FieldPath, FieldReads } from '../../types/field-reads.js';
import { mayBeRounded, parseLongNumbers } from '../base/exact-json.js';
import type { DecodedRows, IndexedRows, TextRowFormat } from '../base/text-rows.js';
import { JsonIndex } from './json-index.js';
import { type JsonMaker, jsonMaker, parseWhole, type SlotValues, stepsWithin } from './json-maker.js';
import { hasNotFinite } from './json-mender.js';
import { type PathTree, shapeOf, stepCount, treeOf, union } from './path-tree.js';

/** So many whole rows show which names the others are likely to have. */
const SAMPLE_ROWS = 32;
const NOT_FINITE =
  'this is not valid JSON, which has no NaN or Infinity. Without strict (--strict) and rejects (--rejects), those are read as null.';

export class JsonReader {
  readonly index: JsonIndex;
  readonly #scanner: Scanner;
  /** The paths that the kernel looks for. */
  #tree: PathTree = new Map();
  #makers = new WeakMap<readonly FieldPath[], JsonMaker>();
  #wholeMaker = parseWhole;
  #hasShape = false;
  /** The current rows that JSON.parse has to make, which are those of odd lines. */
  readonly #parsed = new Set<number>();
  /** Whether any other current row has a number that a double may not hold. */
  #hasLongNumbers = false;
  #mayRound: boolean | undefined;
  /** Every line of a file may have this fault, and an error takes long to make. */
  #notFinite: SpillwayError | undefined;

  /** `reads` spares a second look at the first lines, if it covers what will be asked for. */
  constructor(kernel: Kernel, { layout, maxRecordSize }: TextRowFormat, reads: FieldReads = 'all') {
    const lines = { ...layout, format: 'lines', keys: [], lineBreaksTies: false } as const;
    this.#scanner = new Scanner(kernel, { layout: lines, maxRecordSize, skipsBlanks: true });
    this.index = new JsonIndex(kernel);
    this.index.seek(this.#tree);
    if (reads !== 'all') this.#cover(treeOf(reads));
  }

  get findings(): Findings {
    return this.#scanner.findings;
  }

  /** Goes from some rows to the next. `originOf` is given the number of lines before a row. */
  *read(input: ScanInput, originOf: (line: number) => number): Generator<IndexedRows> {
    const { index } = this;
    this.#scanner.open(input);
    while (this.#scanner.advance((start) => index.take(start)))
      if (index.count > 0) yield this.#checked(originOf);
  }

  /** Makes new rows of the good lines with these numbers. They are right at least at the paths in `reads`. */
  rows(numbers: readonly number[], reads: FieldReads = 'all'): Omit<DecodedRows, 'faults'> {
    const { index } = this;
    if (numbers.length === 0) return { rows: [] };
    const { make } = this.#makerOf(numbers, reads);
    if (this.#parsed.size > 0 || this.#hasLongNumbers) return this.#mixedRows(numbers, make);
    const { words } = index;
    const rows: unknown[] = Array(numbers.length);
    for (let at = 0; at < numbers.length; at++)
      rows[at] = make(index, words, index.slotsOf(numbers[at] as number));
    return { rows };
  }

  /** Whether each row can be made by `rowsAt`. */
  get isAllIndexed(): boolean {
    return this.#parsed.size === 0;
  }

  /** Makes each of the `rows` for these numbers only as it is asked for, by its place among them. */
  rowsAt(numbers: readonly number[], reads: FieldReads): (at: number) => unknown {
    const { index } = this;
    const { lazily } = this.#makerOf(numbers, reads);
    return lazily(index, index.words, numbers, index.slotsOf(0), index.slotsOf(1) - index.slotsOf(0));
  }

  /** Whether JSON.parse may round a number anywhere in the current rows. */
  mayRound(): boolean {
    const { index } = this;
    if (this.#parsed.size === 0 && !this.#hasLongNumbers) return false;
    this.#mayRound ??= [...Array(index.count).keys()].some((row) =>
      index.word(row, LINE_IS_ODD) === 0 ? index.mayRound(row) : mayBeRounded(index.lineText(row)),
    );
    return this.#mayRound;
  }

  /** The number of the step for each of these fields, or undefined if the kernel cannot look for them. */
  stepsOf(names: readonly string[]): number[] | undefined {
    if (!this.#cover(treeOf(names.map((name) => [name])))) return undefined;
    const steps = stepsWithin(this.#tree, 0);
    return names.map((name) => steps.get(name) as number);
  }

  /** Whether a row's slots tell all about it. */
  isIndexed(row: number): boolean {
    return this.#parsed.size === 0 || !this.#parsed.has(row);
  }

  #makerOf(numbers: readonly number[], reads: FieldReads): JsonMaker {
    if (reads === 'all' && !this.#hasShape && numbers.length * 2 > this.index.count)
      this.#learnShape(numbers);
    const maker = reads === 'all' ? this.#wholeMaker : (this.#makers.get(reads) ?? this.#addMaker(reads));
    this.index.expectValues();
    return maker;
  }

  #mixedRows(numbers: readonly number[], make: JsonMaker['make']): Omit<DecodedRows, 'faults'> {
    const { index } = this;
    const exact = new ExactValues(index);
    let exactRows: unknown[] | undefined;
    const rows: unknown[] = Array(numbers.length);
    for (let at = 0; at < numbers.length; at++) {
      const row = numbers[at] as number;
      const line = this.isIndexed(row) ? undefined : index.lineText(row);
      const exactRow = line === undefined ? exact.row(row, make) : parseLongNumbers(line);
      if (line !== undefined) rows[at] = JSON.parse(line);
      else rows[at] = exact.hasLongNumber ? make(index, index.words, index.slotsOf(row)) : exactRow;
      if (exactRow !== undefined && exactRow !== rows[at]) exactRows ??= rows.slice();
      if (exactRows) exactRows[at] = exactRow ?? rows[at];
    }
    return { rows, exactRows };
  }

  #addMaker(paths: readonly FieldPath[]): JsonMaker {
    const wanted = treeOf(paths);
    const maker = this.#cover(wanted) ? jsonMaker(this.#tree, wanted) : parseWhole;
    this.#makers.set(paths, maker);
    return maker;
  }

  #learnShape(numbers: readonly number[]): void {
    const sample = numbers.slice(0, SAMPLE_ROWS).map((row) => JSON.parse(this.index.lineText(row)));
    const tree = union(shapeOf(sample), this.#tree);
    this.#hasShape = true;
    if (stepCount(tree) <= MOST_STEPS) this.#seek(tree);
  }

  /** Has the kernel look for these paths too. Returns false if it cannot. */
  #cover(wanted: PathTree | undefined): boolean {
    const tree = wanted && union(this.#tree, wanted);
    if (!tree || stepCount(tree) > MOST_STEPS) return false;
    if (stepCount(tree) > stepCount(this.#tree)) this.#seek(tree);
    return true;
  }

  #seek(tree: PathTree): void {
    this.#tree = tree;
    this.#makers = new WeakMap();
    if (this.#hasShape) this.#wholeMaker = jsonMaker(tree);
    this.index.seek(tree);
  }

  #checked(originOf: (line: number) => number): IndexedRows {
    const { index } = this;
    const { numbers, origins, starts, ends, unusual } = index.list(originOf);
    const faults = new Map<number, unknown>();
    this.#parsed.clear();
    this.#hasLongNumbers = false;
    this.#mayRound = undefined;
    for (const row of unusual) {
      if (index.word(row, LINE_IS_ODD) !== 0) this.#checkOdd(row, faults);
      else this.#hasLongNumbers = true;
    }
    return { numbers, origins, starts, ends, bytes: index.bytes, faults };
  }

  #checkOdd(row: number, faults: Map<number, unknown>): void {
    const text = this.index.lineText(row);
    if (hasNotFinite(text)) {
      this.#notFinite ??= new SpillwayError('SPILLWAY_INPUT', NOT_FINITE);
      faults.set(row, this.#notFinite);
      return;
    }
    try {
      JSON.parse(text);
      this.#parsed.add(row);
    } catch (cause) {
      faults.set(row, new SpillwayError('SPILLWAY_INPUT', whyBad(text, cause)));
    }
  }
}

function whyBad(line: string, cause: unknown): string {
  if (/^[{[]\s*$/.test(line))
    return `this is not valid JSON Lines, as the lines above are. If a value runs over several lines here, convert the file first, with jq -c '.'.`;
  const remedy = /^(#|\/\/|```)/.test(line)
    ? 'Remove the line or, if it is on top, give comment (--comment) or skip (--skip).'
    : 'Mend or remove the line.';
  return `this is not valid JSON (${messageOf(cause)}). ${remedy}`;
}

/** Makes rows in which no number is rounded. */
class ExactValues implements SlotValues {
  /** Whether the last row has a BigInt or a JsonNumber. */
  hasLongNumber = false;
  readonly #index: JsonIndex;
  #line = 0;

  constructor(index: JsonIndex) {
    this.#index = index;
  }

  row(line: number, make: JsonMaker['make']): unknown {
    this.#line = line;
    this.hasLongNumber = false;
    return make(this, this.#index.words, this.#index.slotsOf(line));
  }

  value(slot: number): unknown {
    const long = this.#index.longValue(this.#line, slot);
    this.hasLongNumber ||= long !== undefined;
    return long ?? this.#index.value(slot);
  }
}
