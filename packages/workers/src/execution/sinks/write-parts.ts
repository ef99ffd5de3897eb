// `writeParts`: threads write the rows as files in a hidden folder, which is renamed once all of them are whole.
//
// The rows are stored as runs first. That tells how many there are, so every file but the last is full, and the files
// are the same whatever the threads. With `partitionBy` the runs are sorted by folder, so a thread has one file open.

import { checkCount, checkNames, clamp, NO_BYTES } from '#core/base';
import { AtomicFolder } from '#core/io';
import {
  checkFieldNames,
  checkWriteOptions,
  type DatasetFormat,
  type DatasetStats,
  WRITE_OPTIONS,
  type WriteOptions,
  type WritePartsOptions,
} from '../../dataset/options.js';
import type { PlanStep } from '../../dataset/plan.js';
import { openPlan } from '../../dataset/planner.js';
import { KEYLESS, runsOf } from '../../dataset/stages/reorder.js';
import type { Stage } from '../../dataset/stages/stage.js';
import { checkCanCompress, compressionOf } from '../../files/compression.js';
import { checkParquetOutput } from '../../formats/detect.js';
import { partsEncoding } from '../../formats/parquet/output-schema.js';
import { findField } from '../../rows/fields.js';
import type { Encoding, RowKey, Storage, TextForm } from '../../rows/splits.js';
import { ResourcePool } from '../../runtime/resource-pool.js';
import { columnWarnings } from '../../steps/write/checks.js';
import {
  encodingOf,
  formulaWarnings,
  frameOf,
  usualFormat,
  withColumns,
  withTypes,
} from '../../steps/write/index.js';
import { SortedRows } from '../pipelines/sorted-rows.js';
import type { Runner } from '../runner.js';
import { type PartFiles, type PartsInput, writePartFiles } from '../thread/write-parts.js';
import { slices } from './slices.js';

interface PartsSettings extends WriteOptions {
  readonly suffix: string;
  readonly rows: number;
  readonly partitionBy: readonly string[];
}

const EXTENSIONS: Readonly<Record<DatasetFormat, string>> = {
  lines: '.txt',
  csv: '.csv',
  tsv: '.tsv',
  jsonl: '.jsonl',
  json: '.json',
  parquet: '.parquet',
};

export function checkPartsOptions(options: WritePartsOptions): PartsSettings {
  checkNames('writeParts', options, [...WRITE_OPTIONS, 'rows', 'partitionBy']);
  const { rows = 1_000_000, partitionBy = [], format, ...rest } = options;
  const suffix = /\.(gz|zst)$/.exec(String(format))?.[0] ?? '';
  const fields = typeof partitionBy === 'string' ? [partitionBy] : partitionBy;
  return {
    ...checkWriteOptions({
      ...rest,
      format: (suffix ? format?.slice(0, -suffix.length) : format) as DatasetFormat,
    }),
    suffix,
    rows: checkCount('rows', rows, 1),
    partitionBy: Array.isArray(fields) && fields.length === 0 ? [] : checkFieldNames('partitionBy', fields),
  };
}

export function writeParts(runner: Runner, path: string, settings: PartsSettings): Promise<DatasetStats> {
  const compression = compressionOf(`part${settings.suffix}`);
  if (compression) checkCanCompress(compression, path);
  return runner.complete(async (execution) => {
    const { operation, totals } = execution;
    const folder = new AtomicFolder(path, execution.remote?.scratchFor(path));
    operation.defer(() => folder.discard());
    folder.create();
    const sorted = new SortedRows({ execution, operation, hasOrigins: false, feedsFunction: false });
    const folderKeys = settings.partitionBy.map(
      (field) => ({ field, type: 'text', descending: false }) as const,
    );
    const later: PlanStep[] = [{ kind: 'sort', keys: folderKeys, unique: false, strict: false }];
    const opened = await sorted.open((scope) => openPlan(execution, scope, execution.plan, later));
    const format = settings.format ?? usualFormat(opened);
    const stage = withColumns(withTypes(execution, opened, settings), format, settings);
    const isParquet = format === 'parquet';
    if (isParquet) checkParquetOutput(`part.parquet${settings.suffix}`, false);

    const keys = settings.partitionBy.length > 0 ? [folderKey(stage, settings.partitionBy, isParquet)] : [];
    const storage = { form: stage.form, hasOrigins: isParquet || stage.form.kind === 'values' };
    const output = runsOf(stage, keys, storage);
    const listing =
      !stage.schema.isOpen || format === (stage.form as TextForm).format
        ? {}
        : ({ listsFields: 'first', mayScan: false } as const);
    const { fields } = await sorted.gather(stage, { ...output, ...listing }, KEYLESS);
    const first = { ...fields, hasArrays: fields.hasArrays || fields.names.length === 0 };
    const encoding = isParquet
      ? await partsEncoding(execution, sorted, stage, storage, settings.partitionBy)
      : (encodingOf(stage, format, settings, settings.format !== undefined, first) as Encoding);
    const counts = { formulas: 0 };
    // A footer sums up all rows, and so belongs to no part.
    const { top, bottom } = frameOf(stage, encoding, counts);
    const files: PartFiles = {
      folder: folder.content,
      scratch: folder.scratch,
      extension: EXTENSIONS[format] + settings.suffix,
      rows: settings.rows,
      encoding,
      compression,
      top: new Uint8Array(top),
      bottom: new Uint8Array(encoding.format === 'json' ? bottom() : NO_BYTES),
    };

    const pieces =
      keys.length > 0 ? await partitions(sorted, storage) : slices(sorted.set, storage, settings.rows);
    const freeThreads = new ResourcePool<void>(Array(execution.budget.threads).fill(undefined));
    const total = sorted.set.payloadBytes;
    const allRows = sorted.set.records;
    let accounted: Promise<unknown> = Promise.resolve();
    for (const piece of pieces) {
      await sorted.operation.until(freeThreads.take());
      const step = sorted.operation.run(
        writePartFiles,
        { ...execution.rowSettings(stage), piece, files },
        { isInline: sorted.set.isSmall },
      );
      sorted.operation.watch(step.then(() => freeThreads.give()));
      accounted = sorted.operation.watch(
        accounted.then(async () => {
          const report = await step;
          execution.account(stage, report);
          totals.records += report.rows;
          totals.bytes += report.bytes;
          counts.formulas += report.formulas;
          execution.settings.onProgress({
            phase: 'write',
            bytes: Math.round((total * totals.records) / (allRows || 1)),
            total,
          });
        }),
      );
    }
    await sorted.operation.until(accounted);
    sorted.count();
    execution.warn([...columnWarnings(stage, format, settings), ...formulaWarnings(counts.formulas)]);
    await execution.conclude();
    operation.signal.throwIfAborted();
    folder.publish();
    return execution.stats;
  });
}

function folderKey(stage: Stage, names: readonly string[], keepsEmpty: boolean): RowKey {
  const fields = names.map((name) => findField(stage, name));
  return {
    name: names.join(),
    accessor: { kind: 'folder', fields, keepsEmpty },
    type: 'text',
    descending: false,
    place: undefined,
    fieldType: undefined,
  };
}

async function partitions(sorted: SortedRows, storage: Storage): Promise<Iterable<PartsInput['piece']>> {
  await sorted.mergePasses();
  const { runs, plan, budget, payloadBytes } = sorted.set;
  const size = clamp(payloadBytes / budget.threads / 4, runs.length * budget.blockSize, Infinity);
  return Array.from(await sorted.ranges(() => size, true), (range) => ({
    kind: 'range',
    runs,
    plan,
    range,
    reducer: { kind: 'rows', storage },
  }));
}
