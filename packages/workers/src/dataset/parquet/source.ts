// Parquet files as the source of a dataset. The calling thread reads only their footers, and hands out row groups.

import { SpillwayError, show } from '#core/base';
import type { Input } from '../../files/input/inputs.js';
import { Pacer } from '../../results/pacer.js';
import type { Operation } from '../../runtime/operation.js';
import type { Execution } from '../execution.js';
import { callsFunction, type PlanStep } from '../plan.js';
import type { FilesSource } from '../sources/file-pass.js';
import { stageOf } from '../sources/values.js';
import { findField } from '../stages/fields.js';
import type { PieceConsumer, Stage } from '../stages/stage.js';
import { ParquetFile, unite } from './files.js';
import { type Chunk, encrypted, type Footer } from './footer.js';
import { formOf } from './leaf-forms.js';
import { neededColumns } from './needed-columns.js';
import { partitionColumns, partitionOf } from './partitions.js';
import type { ParquetPiece, RowRange } from './protocol.js';
import { type Column, describeType, leafOf } from './schema.js';

/** The size of a piece counts so many bytes for each value. Their size in the file says little of their cost. */
const VALUE_BYTES = 32;
/** A larger row group is shared between threads. */
const MOST_PIECE_ROWS = 2 ** 18;

/** `later` are the steps that the rows go on to. */
export async function openParquet(
  execution: Execution,
  operation: Operation,
  source: FilesSource,
  inputs: readonly Input[],
  later: readonly PlanStep[],
): Promise<Stage> {
  const files: ParquetFile[] = [];
  operation.defer(() => {
    for (const file of files) file.close();
  });
  const pacer = new Pacer();
  let stored: readonly Column[] | undefined;
  let rows = 0;
  for (const input of inputs) {
    const file = await ParquetFile.from(input, operation, execution.settings.tmpDir);
    files.push(file);
    const { columns, groups } = file.readFooter();
    file.close();
    stored = unite(stored ?? columns, (files[0] as ParquetFile).name, columns, file.name);
    for (const group of groups) rows += group.rows;
    await pacer.pause();
    operation.signal.throwIfAborted();
  }

  // A file that is named by itself has only its own columns, wherever it lies.
  const isAlone =
    inputs.length === 1 && source.inputs.some((given) => given instanceof URL || given === inputs[0]?.name);
  const partitions = inputs.map(({ name, stream }) => partitionOf(isAlone || stream ? '' : name));
  const folders = partitionColumns(partitions).filter(
    ({ name }) => !stored?.some((column) => column.name === name),
  );
  const all = [...(stored ?? []), ...folders];
  const names = all.map(({ name }) => name);
  const { types } = source.settings;
  const typeOf = new Map(types);
  for (const [field] of types)
    findField({ form: { kind: 'values' }, columns: names, input: undefined }, field);
  const needed = neededColumns(names, later);
  const unitsPerRow = Math.max(1, needed.length) * VALUE_BYTES;

  const layoutOf = (footer: Footer, index: number): Layout => ({
    columns: needed.flatMap((name) => footer.columns.filter((column) => column.name === name)),
    partition: folders
      .filter(({ name }) => needed.includes(name))
      .map((column) => {
        const text = partitions[index]?.get(column.name) ?? null;
        return [column.name, text !== null && describeType(column) === 'INT64' ? BigInt(text) : text];
      }),
  });
  const feed = async ({ sizer, start }: PieceConsumer): Promise<void> => {
    const isSlow = later.some(callsFunction);
    let accounted: Promise<unknown> | undefined;
    let done = 0;
    // A piece that starts within a page decodes that page again. So only a function, which may be slow, gets less than
    // a row group, and its pieces grow with the rows so far.
    const wanted = (): number => {
      const least = isSlow ? Math.min(done / 4, (rows - done) / execution.budget.threads) : 0;
      return Math.ceil(Math.max(sizer.next() / unitsPerRow, least));
    };
    for (const [index, file] of files.entries()) {
      const footer = file.readFooter();
      unite(stored ?? [], 'the file as it was', footer.columns, file.name);
      const { columns, partition } = layoutOf(footer, index);
      for (const column of columns) checkReadable(column, file.name);
      const read = columns.map((column) => (typeOf.get(column.name) === 'text' ? asText(column) : column));
      let first = 0;
      for (const ranges of cut(groupsOf(footer, columns, file.name), wanted, isSlow)) {
        const count = ranges.reduce((sum, range) => sum + range.count, 0);
        const origin = execution.origins.register({ unit: 'row', file: file.name, first });
        const piece = {
          kind: 'parquet',
          ...located(file, ranges),
          columns: read,
          partition,
          origin,
        } as const;
        const started = await start(piece, count * unitsPerRow);
        [first, done] = [first + count, done + count];
        const progress = { phase: 'read', bytes: done * unitsPerRow, total: rows * unitsPerRow } as const;
        accounted = operation.watch(started.accounted.then(() => execution.settings.onProgress(progress)));
      }
      if (first === 0) file.close();
      else accounted = accounted && operation.watch(accounted.then(() => file.close()));
    }
    await accounted;
  };

  const pieces = { total: rows * unitsPerRow, unitsPerRow, mostUnits: MOST_PIECE_ROWS * unitsPerRow, rows };
  const schema = needed.map((name) => {
    const type = typeOf.get(name);
    return type ? leafOf(name, type, true) : (all.find((column) => column.name === name) as Column);
  });
  return { ...stageOf(execution, source, { pieces, feed }), columns: needed, schema, sourceSchema: schema };
}

type Layout = Pick<ParquetPiece, 'columns' | 'partition'>;
type RowGroup = Pick<RowRange, 'rows' | 'chunks'>;

function groupsOf(footer: Footer, columns: readonly Column[], file: string): RowGroup[] {
  const indexes = columns.map((column) => footer.columns.indexOf(column));
  return footer.groups.map(({ rows, chunks }) => ({
    rows,
    chunks: indexes.flatMap((index): readonly Chunk[] => {
      const own = chunks[index];
      if (!own) throw encrypted(`The column ${show(footer.columns[index]?.name)} of ${file}`);
      return own;
    }),
  }));
}

/** Cuts row groups into pieces of about the `wanted` rows. */
function* cut(groups: readonly RowGroup[], wanted: () => number, maySplit: boolean): Generator<RowRange[]> {
  let ranges: RowRange[] = [];
  let room = wanted();
  for (const group of groups) {
    for (let skip = 0; skip < group.rows; ) {
      const left = group.rows - skip;
      const count = Math.min(left, MOST_PIECE_ROWS, maySplit && left > room * 2 ? room : Infinity);
      ranges.push({ ...group, skip, count });
      skip += count;
      room -= count;
      if (room > 0) continue;
      yield ranges;
      [ranges, room] = [[], wanted()];
    }
  }
  if (ranges.length > 0) yield ranges;
}

function located(
  { name, handle }: ParquetFile,
  ranges: readonly RowRange[],
): Pick<ParquetPiece, 'name' | 'content' | 'ranges'> {
  const all = ranges.flatMap(({ chunks }) => chunks);
  const end = all.reduce((last, { start, length }) => Math.max(last, start + length), 0);
  const start = all.reduce((first, chunk) => Math.min(first, chunk.start), end);
  const shifted = (chunk: Chunk): Chunk => ({ ...chunk, start: chunk.start - start });
  return {
    name,
    content: { file: handle, start, length: end - start },
    ranges: ranges.map((range) => ({ ...range, chunks: range.chunks.map(shifted) })),
  };
}

function checkReadable(column: Column, file: string, top = column.name): void {
  if (column.kind === 'unknown' || (column.kind === 'leaf' && !formOf(column)))
    throw new SpillwayError(
      'SPILLWAY_INPUT',
      `The column ${show(top)} of ${file} has a type that Spillway cannot keep, such as VARIANT. Leave it out with select, or write it again as JSON or text.`,
    );
  if (column.kind !== 'leaf') for (const child of column.children) checkReadable(child, file, top);
}

/** Old writers did not mark which columns of bytes hold text. */
function asText(column: Column): Column {
  return describeType(column) === 'BYTE_ARRAY'
    ? { ...leafOf(column.name, 'text'), isOptional: column.isOptional }
    : column;
}
