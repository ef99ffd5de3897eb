// Opens Parquet files, and finds the one schema that they have.

import { MiB, SpillwayError, show } from '#core/base';
import { createSpillFile, discardFile, writeAtAsync } from '#core/io';
import { loosened } from '#core/types';
import { Pacer } from '../../results/pacer.js';
import type { Operation } from '../../runtime/operation.js';
import { readerOfHandle } from '../../storage/backends/local.js';
import type { FileReader, StoredFile } from '../../storage/backends/storage.js';
import type { SplitBytes } from '../../storage/bytes/split-bytes.js';
import { type Input, inflowFrom } from '../../storage/input/inputs.js';
import { type ParquetFooter, readFooter } from './footer.js';
import { Partitions } from './partitions.js';
import type { Column } from './schema.js';
import { describeColumn, toColumn, toField } from './types.js';

/** A file is open only while it is read, so thousands of them take few descriptors. */
export class ParquetFile {
  readonly name: string;
  readonly #file: Pick<StoredFile, 'size' | 'open'>;
  #reader: FileReader | undefined;

  private constructor(name: string, file: Pick<StoredFile, 'size' | 'open'>) {
    this.name = name;
    this.#file = file;
  }

  /** The footer comes last, so a stream is copied to a spill file first. */
  static async from(input: Input, operation: Operation, tmpDir: string): Promise<ParquetFile> {
    const { name, file } = input;
    if (file) return new ParquetFile(name, file);
    const spool = createSpillFile(tmpDir);
    const reader = readerOfHandle({ fd: spool.fd, name });
    operation.defer(() => discardFile(spool));
    const { inflow, close } = inflowFrom(input, operation);
    operation.defer(close);
    const piece = Buffer.allocUnsafeSlow(MiB);
    let size = 0;
    for (let count = piece.length; count === piece.length; size += count) {
      count = await operation.until(inflow.fill(piece));
      await operation.watch(writeAtAsync(spool, piece.subarray(0, count), size));
    }
    return new ParquetFile(name, { size, open: () => ({ ...reader, close() {} }) });
  }

  readFooter(): Promise<ParquetFooter> {
    return readFooter(this.#open(), this.name, this.#file.size);
  }

  /** A stretch of the file, as a thread can read it. */
  async bytesAt(start: number, length: number): Promise<SplitBytes> {
    const reader = this.#open();
    if (reader.handle) return { file: reader.handle, start, length };
    const bytes = new Uint8Array(new SharedArrayBuffer(length));
    await reader.read(bytes, start);
    return { bytes, length };
  }

  close(): void {
    this.#reader?.close();
    this.#reader = undefined;
  }

  #open(): FileReader {
    this.#reader ??= this.#file.open();
    return this.#reader;
  }
}

export interface ParquetTable {
  readonly files: readonly ParquetFile[];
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
  const files: ParquetFile[] = [];
  operation.defer(() => {
    for (const file of files) file.close();
  });
  const pacer = new Pacer();
  let stored: readonly Column[] = [];
  let rows = 0;
  for (const input of inputs) {
    const file = await ParquetFile.from(input, operation, tmpDir);
    const isFirst = files.push(file) === 1;
    const { columns, groups } = await file.readFooter();
    file.close();
    stored = unite(isFirst ? columns : stored, (files[0] as ParquetFile).name, columns, file.name);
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
