// Opens Parquet files, and finds the one schema that they have.

import { SpillwayError, show } from '#core/base';
import { loosened } from '#core/types';
import { Pacer } from '../../results/pacer.js';
import type { Operation } from '../../runtime/operation.js';
import type { Input } from '../../storage/input/inputs.js';
import { Partitions } from '../base/partitions.js';
import { SeekableFile } from '../base/seekable-file.js';
import { readFooter } from './footer.js';
import type { Column } from './schema.js';
import { describeColumn, toColumn, toField } from './types.js';

export interface ParquetTable {
  readonly files: readonly SeekableFile[];
  /** The columns that every file has. */
  readonly stored: readonly Column[];
  readonly partitions: Partitions;
  readonly rows: number;
}

/** Reads every footer, so that a file that does not belong fails before any row is read. */
export async function openTable(
  operation: Operation,
  inputs: readonly Input[],
  tmpDir: string,
  hasFolders: boolean,
): Promise<ParquetTable> {
  const files: SeekableFile[] = [];

  const pacer = new Pacer();
  let stored: readonly Column[] = [];
  let rows = 0;
  for (const input of inputs) {
    const file = await SeekableFile.from(input, operation, tmpDir);
    const isFirst = files.push(file) === 1;
    const { columns, groups } = await readFooter(file);
    file.close();
    stored = unite(isFirst ? columns : stored, (files[0] as SeekableFile).name, columns, file.name);
    for (const group of groups) rows += group.rows;
    await pacer.pause();
    operation.signal.throwIfAborted();
  }
  const paths = inputs.map(({ name, file }) => (hasFolders && file ? name : ''));
  return { files, stored, partitions: new Partitions(paths, stored), rows };
}

/** The columns that hold the rows of both. They may differ in their order, and in whether they take `null`. */
export function unite(
  ours: readonly Column[],
  ourFile: string,
  theirs: readonly Column[],
  theirFile: string,
): Column[] {
  const differs = (name: string, what: string): SpillwayError =>
    new SpillwayError(
      'SPILLWAY_INPUT',
      `The column ${show(name)} ${what}. The files of a dataset need one schema: read them apart, or write them again alike.`,
    );
  const others = new Map(theirs.map((column) => [column.name, column]));
  if (others.size < theirs.length) {
    const { name } = theirs.find((column) => others.get(column.name) !== column) as Column;
    throw new SpillwayError(
      'SPILLWAY_INPUT',
      `${theirFile} has two columns named ${show(name)}. Write it again with other names.`,
    );
  }
  const united = ours.map((column) => {
    const other = others.get(column.name);
    if (!other) throw differs(column.name, `of ${ourFile} is not in ${theirFile}`);
    const [ourType, theirType] = [describeColumn(column), describeColumn(other)];
    if (ourType !== theirType)
      throw differs(column.name, `is ${theirType} in ${theirFile}, but ${ourType} in ${ourFile}`);
    others.delete(column.name);
    return JSON.stringify(column) === JSON.stringify(other) ? column : toColumn(loosened(toField(column)));
  });
  for (const name of others.keys()) throw differs(name, `of ${theirFile} is not in ${ourFile}`);
  return united;
}
