// The request that writes files of `writeParts`.

import { join } from 'node:path';
import { ByteWriter, MiB, NO_BYTES } from '#core/base';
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
import type { Field } from '#core/types';
import { loadPlan } from '../../external-sort/run-plan.js';
import type { BatchEncoder, FileFormat, Frame } from '../../formats/base/file-format.js';
import { describePartitions } from '../../formats/base/partition-types.js';
import { formatNamed } from '../../formats/table.js';
import { partitionOf } from '../../rows/accessors.js';
import type { Batch, StoredRows } from '../../rows/batch.js';
import { BadRow, type RowSettings, SplitContext } from '../../rows/context.js';
import { batchSize, mergedRecords, type Records } from '../../rows/records.js';
import type { SplitReport } from '../../rows/report.js';
import { RowLoader } from '../../rows/row-loader.js';
import type { OutputLayout, RangeSplit, SliceSplit } from '../../rows/splits.js';
import { defineRequest, type RequestContext } from '../../runtime/request.js';
import { compressPiece, type FileCompression } from '../../storage/bytes/compression.js';
import { PartitionFolders } from './partition-folders.js';
import { sliced } from './read-split.js';

const WRITE_SIZE = MiB;

export interface PartsInput extends RowSettings {
  /** A slice is one part. A range holds whole partitions, and the key of each record is the path of its folder. */
  readonly split: SliceSplit | RangeSplit;
  readonly files: PartFiles;
}

export interface PartFiles {
  readonly folder: string;
  /** Where a file is until it is whole. A request that runs twice on a cluster then only replaces a file by its equal. */
  readonly scratch: string;
  readonly extension: string;
  readonly rows: number;
  readonly layout: OutputLayout;
  readonly compression: FileCompression | undefined;
  /** The fields that only the folders hold, and the types that they are known to have had. */
  readonly omitted?: { readonly names: readonly string[]; readonly hints: readonly Field[] } | undefined;
}

export const writePartFiles = defineRequest(
  'writePartFiles',
  async (input: PartsInput, request: RequestContext): Promise<SplitReport> => {
    using context = new SplitContext(input, request);
    const { split, files } = input;
    const settings = await loadPlan(split.plan, request);
    const startedAt = performance.now();
    const writer = context.use(new PartWriter(files, context.report));
    try {
      if (split.kind === 'slice') {
        writer.startFolder('', split.first / files.rows);
        for (const batch of sliced(split, settings, context)) writer.add(batch);
      } else
        writePartitions(
          mergedRecords(split.runs, settings, split.range, batchSize(split.payload)),
          new RowLoader(split.payload, context),
          writer,
        );
      writer.endFile();
    } catch (thrown) {
      if (!(thrown instanceof BadRow)) throw thrown;
      context.report.failure = thrown.failure;
    }
    context.report.milliseconds = performance.now() - startedAt;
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
      writer.startFolder(
        parts.open(records.key(index), 0).next() as string,
        0,
        batch.slice(index, index + 1),
      );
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
  readonly #report: SplitReport;
  readonly #out = new ByteWriter(WRITE_SIZE);
  readonly #encoder: BatchEncoder;
  #frame: Frame;
  readonly #groupSize: FileFormat['groupSize'];
  /** What the frame has to know of the file's groups, and the rows and stored bytes in the open one. */
  readonly #groups: unknown[] = [];
  #group = { rows: 0, bytes: 0 };
  #folder = '';
  #mark = '';
  #number = 0;
  #file: FileHandle | undefined;
  #rows = 0;
  #position = 0;

  constructor(files: PartFiles, report: SplitReport) {
    this.#files = files;
    this.#folders = new PartitionFolders(files.folder);
    this.#report = report;
    const format = formatNamed(files.layout.format);
    this.#encoder = format.encoder(files.layout, this.#out, report);
    // The calling thread counts the formulas in the header, once for all parts.
    this.#frame = format.frame(files.layout, { formulas: 0 });
    this.#groupSize = format.groupSize;
  }

  /** Opens the first file at once, so that a table with no rows still has its header. */
  startFolder(key: string, firstNumber: number, first?: Batch): void {
    this.endFile();
    const { layout, omitted } = this.#files;
    if (first && omitted) {
      const partitions = describePartitions(omitted.names, omitted.hints, first.exactRows[0]);
      this.#frame = formatNamed(layout.format).frame({ ...layout, partitions }, { formulas: 0 });
    }
    const { path: name, mark } = partitionOf(key);
    const folder = join(this.#files.folder, name);
    attempt('create', { name: folder }, () => this.#folders.make(name));
    [this.#folder, this.#number, this.#mark] = [folder, firstNumber, mark];
    this.#startFile();
  }

  add(batch: Batch): void {
    const out = this.#out;
    for (let start = 0; start < batch.length; ) {
      if (this.#rows === this.#files.rows) {
        this.endFile();
        this.#startFile();
      }
      const part = this.#takeIntoGroup(batch.slice(start, start + this.#files.rows - this.#rows));
      const { separator = 0 } = this.#frame;
      const before = out.length;
      this.#encoder.add(part);
      if (this.#rows === 0 && separator > 0) {
        out.bytes.copyWithin(before, before + separator, out.length);
        out.length -= separator;
      }
      if (this.#isGroupFull) this.#endGroup();
      start += part.length;
      this.#rows += part.length;
      this.#report.rows += part.length;
      if (out.length >= WRITE_SIZE) this.#flush();
    }
  }

  endFile(): void {
    const file = this.#file;
    if (!file) return;
    if (this.#group.rows > 0) this.#endGroup();
    this.#out.raw(this.#frame.bottom?.(this.#groups.splice(0)) ?? NO_BYTES);
    this.#flush();
    this.#file = undefined;
    closeFile(file);
    const path = join(
      this.#folder,
      `part-${String(this.#number++).padStart(5, '0')}${this.#mark}${this.#files.extension}`,
    );
    attempt('create', { name: path }, () => fileSystem.rename(file.name, path));
  }

  [Symbol.dispose](): void {
    if (this.#file) discardFile(this.#file);
  }

  get #isGroupFull(): boolean {
    const { rows = Infinity, bytes = Infinity } = this.#groupSize ?? {};
    return this.#group.rows >= rows || this.#group.bytes >= bytes;
  }

  /** Returns as many of the rows as the open group has room for. */
  #takeIntoGroup(batch: Batch): Batch {
    if (!this.#groupSize) return batch;
    const { starts, ends } = batch.stored as StoredRows;
    let count = 0;
    for (; count < batch.length && !this.#isGroupFull; count++, this.#group.rows++)
      this.#group.bytes += (ends[count] as number) - (starts[count] as number);
    return batch.slice(0, count);
  }

  #endGroup(): void {
    this.#groups.push(this.#encoder.endGroup?.());
    this.#group = { rows: 0, bytes: 0 };
  }

  #startFile(): void {
    this.#file = openPrivateFile(join(this.#files.scratch, uniqueName()), 'wx');
    this.#rows = this.#position = 0;
    this.#out.raw(this.#frame.top);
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
