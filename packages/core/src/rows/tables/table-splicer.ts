// Writes the rows that a TableReader stands at, with some fields changed or added. Only those are encoded here. The
// kernel takes the other cells from the input, so they never become strings. The text is that of a TableWriter.

import { ByteWriter } from '../../base/byte-writer.js';
import { KiB } from '../../base/options.js';
import { NEW_CELL } from '../../kernel/cell-index.js';
import { loadCellRules } from './cell-rules.js';
import { SPLICE_ROOM, type TableReader } from './table-reader.js';
import { type TableFormat, TableWriter } from './table-writer.js';

type ChangedFields = Readonly<Record<string, unknown>>;

/** A cell that is encoded here: a change, the value of a typed field, or with neither, nothing. */
interface NewCell {
  readonly change: string | undefined;
  readonly typed: number;
  /** Whether a stretch of such cells ends with it. */
  isLast: boolean;
}

/** How the output's rows are put together, for changes with these names and without the dropped fields. */
interface Recipe {
  readonly names: readonly string[];
  readonly dropped: readonly string[];
  /** For each stretch of cells, its first column in the input or NEW_CELL, and its length. */
  readonly stretches: readonly number[];
  readonly newCells: readonly NewCell[];
  /** With fewer cells, a row lacks a field whose name a TableWriter would try as a path. */
  readonly leastCells: number;
}

export class TableSplicer {
  readonly reader: TableReader;
  readonly #format: TableFormat;
  readonly #cells = new ByteWriter(16 * KiB);
  readonly #cellWriter: TableWriter;
  #recipe: Recipe | undefined;
  #formulas = 0;

  constructor(reader: TableReader, format: TableFormat) {
    this.reader = reader;
    this.#format = format;
    this.#cellWriter = new TableWriter(this.#cells, format);
  }

  /**
   * Writes the rows with these numbers, each with its changes and without the `dropped` fields.
   * Returns false, with nothing written, if they have to be
   * written as objects: where they differ in their fields, are too large, or would give an error or a warning.
   */
  write(
    numbers: readonly number[],
    changes: readonly unknown[],
    dropped: readonly string[],
    writer: TableWriter,
  ): boolean {
    if (numbers.length === 0) return true;
    const first = changes[0] as ChangedFields;
    if (this.#recipe?.dropped !== dropped || !hasJust(first, this.#recipe.names))
      this.#recipe = this.#recipeFor(Object.keys(first), dropped);
    const recipe = this.#recipe;
    if (!recipe || !this.reader.isWellFormed) return false;
    const ends = this.#encode(numbers, changes as ChangedFields[], recipe);
    if (!ends) return false;

    // The reader's room holds, in turn: the stretches, the rows' numbers, the ends of new cells, those cells, the text.
    const { kernel, room } = this.reader;
    const { stretches } = recipe;
    const rowsAt = room + stretches.length * 4;
    const endsAt = rowsAt + numbers.length * 4;
    const cellsAt = endsAt + ends.length * 4;
    const textAt = cellsAt + this.#cells.length;
    const limit = room + SPLICE_ROOM - this.#cells.length;
    if (textAt >= limit) return false;
    const words = new Int32Array(kernel.bytes.buffer, room, (cellsAt - room) / 4);
    words.set(stretches);
    words.set(numbers, stretches.length);
    words.set(ends, stretches.length + numbers.length);
    kernel.bytes.set(this.#cells.content, cellsAt);
    this.#formulas = this.#cellWriter.takeFormulas();
    loadCellRules(kernel, this.#format, () => this.#formulas++);
    kernel.call.openSplice(room, stretches.length / 2, this.#format.columns?.length ?? 0, cellsAt, endsAt);
    if (!kernel.call.spliceRows(rowsAt, numbers.length, textAt, limit)) return false;
    writer.writeEncoded(
      kernel.bytes,
      textAt + 1,
      words.subarray(stretches.length, stretches.length + numbers.length),
    );
    writer.formulas += this.#formulas;
    return true;
  }

  #recipeFor(names: readonly string[], dropped: readonly string[]): Recipe | undefined {
    const { columns = [], dropsOtherFields } = this.#format;
    const own = new Map(this.reader.fields.map((field) => [field.name, field]));
    for (const name of dropped) own.delete(name);
    const written = new Set(columns);
    const hasOthers = [...own.keys(), ...names].some((name) => !written.has(name));
    if (columns.length < 2 || own.size === 0 || (hasOthers && !dropsOtherFields) || names.includes('toJSON'))
      return undefined;
    const stretches: number[] = [];
    const newCells: NewCell[] = [];
    let leastCells = 0;
    for (const name of columns) {
      const change = names.find((each) => each === name);
      const field = change === undefined ? own.get(name) : undefined;
      if (change === undefined && name.includes('.'))
        leastCells = Math.max(leastCells, (field?.column ?? Infinity) + 1);
      const column = field && field.typed < 0 ? field.column : NEW_CELL;
      const [first, length = 0] = stretches.slice(-2);
      const goesOn =
        first === NEW_CELL ? column === NEW_CELL : first !== undefined && column === first + length;
      if (goesOn) stretches[stretches.length - 1] = length + 1;
      else stretches.push(column, 1);
      if (column !== NEW_CELL) continue;
      if (goesOn) (newCells.at(-1) as NewCell).isLast = false;
      newCells.push({ change, typed: field?.typed ?? -1, isLast: true });
    }
    return { names, dropped, stretches, newCells, leastCells };
  }

  /** Encodes the new cells, and returns where each stretch of them ends. */
  #encode(
    numbers: readonly number[],
    changes: readonly ChangedFields[],
    recipe: Recipe,
  ): number[] | undefined {
    const { names, newCells, leastCells } = recipe;
    const [{ reader }, cells, writer] = [this, this.#cells, this.#cellWriter];
    const ends: number[] = [];
    cells.clear();
    writer.takeFormulas();
    writer.illFormed = undefined;
    // After an empty cell, each gets a delimiter before it.
    writer.startRow();
    writer.cell(null);
    try {
      for (let index = 0; index < numbers.length; index++) {
        const row = numbers[index] as number;
        const changed = changes[index] as ChangedFields;
        if (!hasJust(changed, names) || reader.cellCount(row) < leastCells) return undefined;
        for (let at = 0; at < newCells.length; at++) {
          const { change, typed, isLast } = newCells[at] as NewCell;
          writer.cell(change !== undefined ? changed[change] : typed < 0 ? null : reader.typed(row, typed));
          if (isLast) ends.push(cells.length);
        }
      }
    } catch {
      return undefined;
    }
    return writer.illFormed === undefined ? ends : undefined;
  }
}

function hasJust(changes: ChangedFields, names: readonly string[]): boolean {
  let count = 0;
  for (const name in changes) if (name !== names[count++]) return false;
  return count === names.length;
}
