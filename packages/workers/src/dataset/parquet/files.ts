// Opens Parquet files, and finds the one schema that they have.

import { MiB, SpillwayError, show } from '#core/base';
import { createSpillFile, discardFile, type FileHandle, openFile, writeAtAsync } from '#core/io';
import { type Input, inflowFrom } from '../../files/input/inputs.js';
import type { Operation } from '../../runtime/operation.js';
import { type Footer, readFooter } from './footer.js';
import { type Column, describeType, loosened } from './schema.js';

/** A file is open only while it is read, so thousands of them take few descriptors. */
export class ParquetFile {
  readonly name: string;
  readonly #size: number;
  readonly #spool: FileHandle | undefined;
  #handle: FileHandle | undefined;

  private constructor(name: string, size: number, spool?: FileHandle) {
    this.name = name;
    this.#size = size;
    this.#spool = spool;
  }

  /** The footer comes last, so a stream is copied to a spill file first. */
  static async from(input: Input, operation: Operation, tmpDir: string): Promise<ParquetFile> {
    const { name, stats } = input;
    if (stats) return new ParquetFile(name, stats.size);
    const spool = createSpillFile(tmpDir);
    operation.defer(() => discardFile(spool));
    const { inflow, close } = inflowFrom(input, operation);
    operation.defer(close);
    const piece = Buffer.allocUnsafeSlow(MiB);
    let size = 0;
    for (let count = piece.length; count === piece.length; size += count) {
      count = await operation.until(inflow.fill(piece));
      await operation.watch(writeAtAsync(spool, piece.subarray(0, count), size));
    }
    return new ParquetFile(name, size, { fd: spool.fd, name });
  }

  get handle(): FileHandle {
    if (this.#spool) return this.#spool;
    this.#handle ??= openFile(this.name, 'r');
    return this.#handle;
  }

  readFooter(): Footer {
    return readFooter(this.handle, this.#size);
  }

  close(): void {
    if (this.#handle) discardFile(this.#handle);
    this.#handle = undefined;
  }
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
    const [ourType, theirType] = [describeType(column), describeType(other)];
    if (ourType !== theirType)
      throw differs(column.name, `is ${theirType} in ${theirFile}, but ${ourType} in ${ourFile}`);
    others.delete(column.name);
    return JSON.stringify(column) === JSON.stringify(other) ? column : loosened(column);
  });
  for (const name of others.keys()) throw differs(name, `of ${theirFile} is not in ${ourFile}`);
  return united;
}
