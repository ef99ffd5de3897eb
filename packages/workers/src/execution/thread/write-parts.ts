// The step that writes files of `writeParts`.

import { join } from 'node:path';
import { ByteWriter, MiB } from '#core/base';
import {
  attempt,
  closeFile,
  discardFile,
  type FileHandle,
  fileSystem,
  openPrivateFile,
  uniqueName,
  writeAt,
} from '#core/io';
import { PartReader } from '#core/rows';
import { loadPlan } from '../../external-sort/run-plan.js';
import { compressPiece, type FileCompression } from '../../files/compression.js';
import { PartEncoder } from '../../formats/parquet/file-writer.js';
import type { ParquetEncoding } from '../../formats/parquet/protocol.js';
import { textWriter } from '../../formats/text/text-format.js';
import type { Batch } from '../../rows/batch.js';
import { BadRow, PieceContext } from '../../rows/context.js';
import { mergedRecords, type Records, RowLoader } from '../../rows/records.js';
import type { PieceReport } from '../../rows/report.js';
import type { Encoding, RangePiece, RowSettings, SlicePiece } from '../../rows/splits.js';
import { defineStep, type StepContext } from '../../runtime/step.js';
import { PartitionFolders } from './partition-folders.js';
import { sliced } from './read-split.js';

const WRITE_SIZE = MiB;

export interface PartsInput extends RowSettings {
  /** A slice is one part. A range holds whole partitions, and the key of each record is the path of its folder. */
  readonly piece: SlicePiece | (RangePiece & { readonly reducer: { readonly kind: 'rows' } });
  readonly files: PartFiles;
}

export interface PartFiles {
  readonly folder: string;
  /** Where a file is until it is whole. A step that runs twice on a cluster then only replaces a file by its equal. */
  readonly scratch: string;
  readonly extension: string;
  readonly rows: number;
  readonly encoding: Encoding | ParquetEncoding;
  readonly compression: FileCompression | undefined;
  /** What comes before and after the rows in every file. */
  readonly top: Uint8Array;
  readonly bottom: Uint8Array;
}

export const writePartFiles = defineStep(
  'writePartFiles',
  async (input: PartsInput, step: StepContext): Promise<PieceReport> => {
    using context = new PieceContext(input, step);
    const { piece, files } = input;
    const settings = await loadPlan(piece.plan, step);
    const writer = context.use(new PartWriter(files, context.report));
    try {
      if (piece.kind === 'slice') {
        writer.startFolder('', piece.first / files.rows);
        for (const batch of sliced(piece, settings, context)) writer.add(batch);
      } else
        writePartitions(
          mergedRecords(piece.runs, settings, piece.range),
          new RowLoader(piece.reducer.storage, context),
          writer,
        );
      writer.endFile();
    } catch (thrown) {
      if (!(thrown instanceof BadRow)) throw thrown;
      context.report.failure = thrown.failure;
    }
    return context.report;
  },
);

function writePartitions(blocks: Iterable<Records>, loader: RowLoader, writer: PartWriter): void {
  const parts = new PartReader();
  let previous: Uint8Array | undefined;
  for (const records of blocks) {
    const batch = loader.load(records);
    let start = 0;
    for (let index = 0; index < records.length; index++) {
      if (records.repeatsKey(index, previous)) continue;
      writer.add(batch.slice(start, index));
      writer.startFolder(parts.open(records.key(index), 0).next() as string, 0);
      start = index;
    }
    writer.add(batch.slice(start, batch.length));
    previous = records.lastKey();
  }
}

/** Writes one file at a time, and starts the next when that has its rows. */
class PartWriter implements Disposable {
  readonly #files: PartFiles;
  readonly #folders: PartitionFolders;
  readonly #report: PieceReport;
  readonly #out = new ByteWriter(WRITE_SIZE);
  readonly #encoder: { add(batch: Batch): void; endFile?(): void };
  #folder = '';
  #number = 0;
  #file: FileHandle | undefined;
  #rows = 0;
  #position = 0;

  constructor(files: PartFiles, report: PieceReport) {
    this.#files = files;
    this.#folders = new PartitionFolders(files.folder);
    this.#report = report;
    const { encoding } = files;
    this.#encoder =
      encoding.format === 'parquet'
        ? new PartEncoder(encoding, this.#out, report.alterations)
        : { add: textWriter(encoding, this.#out, report) };
  }

  /** Opens the first file at once, so that a table with no rows still has its header. */
  startFolder(name: string, firstNumber: number): void {
    this.endFile();
    const folder = join(this.#files.folder, name);
    attempt('create', { name: folder }, () => this.#folders.make(name));
    [this.#folder, this.#number] = [folder, firstNumber];
    this.#startFile();
  }

  add(batch: Batch): void {
    const out = this.#out;
    for (let start = 0; start < batch.length; ) {
      if (this.#rows === this.#files.rows) {
        this.endFile();
        this.#startFile();
      }
      const part = batch.slice(start, start + this.#files.rows - this.#rows);
      const before = out.length;
      this.#encoder.add(part);
      if (this.#rows === 0 && this.#files.encoding.format === 'json')
        out.bytes.copyWithin(before, before + 1, out.length--);
      start += part.length;
      this.#rows += part.length;
      this.#report.rows += part.length;
      if (out.length >= WRITE_SIZE) this.#flush();
    }
  }

  endFile(): void {
    const file = this.#file;
    if (!file) return;
    this.#encoder.endFile?.();
    this.#out.raw(this.#files.bottom);
    this.#flush();
    this.#file = undefined;
    closeFile(file);
    const path = join(
      this.#folder,
      `part-${String(this.#number++).padStart(5, '0')}${this.#files.extension}`,
    );
    attempt('create', { name: path }, () => fileSystem.rename(file.name, path));
  }

  [Symbol.dispose](): void {
    if (this.#file) discardFile(this.#file);
  }

  #startFile(): void {
    this.#file = openPrivateFile(join(this.#files.scratch, uniqueName()), 'wx');
    this.#rows = this.#position = 0;
    this.#out.raw(this.#files.top);
  }

  #flush(): void {
    const { compression } = this.#files;
    const { content } = this.#out;
    const bytes = compression ? compressPiece(content, compression) : content;
    writeAt(this.#file as FileHandle, bytes, this.#position);
    this.#position += bytes.length;
    this.#report.bytes += content.length;
    this.#out.clear();
  }
}
