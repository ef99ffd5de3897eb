// Opens Parquet files, and finds the one schema that they have.

import { loosened } from '#core/types';
import { Pacer } from '../../results/pacer.js';
import type { Operation } from '../../runtime/operation.js';
import type { Input } from '../../storage/input/inputs.js';
import { Partitions } from '../base/partitions.js';
import { SeekableFile } from '../base/seekable-file.js';
import { uniteColumns } from '../base/typed-source.js';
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

  return { files, stored, partitions: new Partitions(inputs, hasFolders, stored), rows };
}

/** The columns that hold the rows of both. They may differ in their order, and in whether they take `null`. */
export function unite(
  ours: readonly Column[],
  ourFile: string,
  theirs: readonly Column[],
  theirFile: string,
): Column[] {
  const others = new Map(theirs.map((column) => [column.name, JSON.stringify(column)]));
  return uniteColumns(ours, ourFile, theirs, theirFile, describeColumn).map((column) =>
    JSON.stringify(column) === others.get(column.name) ? column : toColumn(loosened(toField(column))),
  );
}
