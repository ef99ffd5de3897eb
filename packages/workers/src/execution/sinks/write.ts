// `write`: threads encode and compress the rows, and the calling thread puts their blocks into the output in order.

import { ByteWriter, checkPath } from '#core/base';
import { destinationOf } from '#core/io';
import type { DatasetStats, WriteOptions } from '../../dataset/options.js';
import { openPlan } from '../../dataset/planner.js';
import type { Stage } from '../../dataset/stages/stage.js';
import { compressionOf, compressPiece, type FileCompression } from '../../files/compression.js';
import { UTF8 } from '../../files/encoding.js';
import type { Input } from '../../files/input/inputs.js';
import { compressingSink, countingSink, encodingSink } from '../../files/output/filters.js';
import { type AnyOutput, isTerminal, openOutput, outputName } from '../../files/output/outputs.js';
import type { Sink } from '../../files/output/sink.js';
import { checkParquetOutput } from '../../formats/detect.js';
import { writeParquet } from '../../formats/parquet/write.js';
import { textWriter } from '../../formats/text/text-format.js';
import { BadRow, PieceContext } from '../../rows/context.js';
import { Records, RowLoader } from '../../rows/records.js';
import type { PieceReport } from '../../rows/report.js';
import { type Encoding, type OrderedOutput, type Storage, VALUES } from '../../rows/splits.js';
import { JobState } from '../../runtime/job-state.js';
import type { Operation } from '../../runtime/operation.js';
import { RunningStep } from '../../runtime/step.js';
import { checkOutputName, columnWarnings } from '../../steps/write/checks.js';
import {
  encodingOf,
  type FirstRow,
  formatOfName,
  formulaWarnings,
  frameOf,
  usualFormat,
  withColumns,
  withTypes,
} from '../../steps/write/index.js';
import { type OutputBlock, orderedBlocks } from '../pipelines/pipeline.js';
import type { Runner } from '../runner.js';
import type { Execution } from '../state/execution.js';

export function writeRows(runner: Runner, output: AnyOutput, options: WriteOptions): Promise<DatasetStats> {
  const path = typeof output === 'string' || output instanceof URL ? checkPath(output) : undefined;
  const compression = path === undefined ? undefined : compressionOf(path);
  const stated = options.format ?? formatOfName(path ?? String((output as { path?: unknown }).path));
  if (path !== undefined) checkOutputName(path, stated !== undefined);
  // A file is written under another name, and so can be started again. Anything else is opened once.
  const isFile = path !== undefined && destinationOf(path).kind === 'file';
  const inputs: Input[] = [];
  const open = (operation: Operation): Sink =>
    openOutput(output, inputs, operation, 1, { isCompressed: true });
  const stream = isFile ? undefined : open(runner.operation);
  let hasWritten = false;

  const write = async (execution: Execution): Promise<DatasetStats> => {
    const { operation, totals } = execution;
    const file = stream ?? open(operation);
    const opened = await openPlan(execution, operation, execution.plan);
    inputs.push(...execution.inputs);
    if (path !== undefined) execution.rejects.protect(path, 'the output');
    const format = stated ?? usualFormat(opened);
    const stage = withColumns(withTypes(execution, opened, options), format, options);
    const counted = countingSink(file, () => (hasWritten = true));
    if (format === 'parquet') {
      checkParquetOutput(outputName(output), isTerminal(output));
      await writeParquet(execution, stage, counted);
      await execution.conclude();
      await counted.finish();
      return execution.stats;
    }
    const { convertsTypes } = execution.settings;
    const writer = new BlockWriter(execution, stage, counted, compression, (first) =>
      encodingOf(stage, format, { ...options, convertsTypes }, stated !== undefined, first),
    );
    const onReport = ({ formulas }: PieceReport): void => {
      writer.formulas += formulas;
    };
    for await (const block of orderedBlocks(execution, operation, stage, {
      output: () => writer.output,
      onReport,
    })) {
      await writer.write(block);
      totals.records += block.rows;
    }
    await writer.end();
    execution.warn([...columnWarnings(stage, format, options), ...formulaWarnings(writer.formulas)]);
    await execution.conclude();
    await writer.sink.finish();
    return execution.stats;
  };
  return runner.complete(write, () => isFile || !hasWritten);
}

/** Writes the blocks of a stage, and what comes before and after them. */
class BlockWriter {
  formulas = 0;
  readonly sink: Sink;
  readonly #execution: Execution;
  readonly #stage: Stage;
  readonly #findEncoding: (first?: FirstRow) => Encoding | undefined;
  /** Set if the threads compress. They cannot where this thread has to change their bytes. */
  readonly #compression: FileCompression | undefined;
  #encoding: Encoding | undefined;
  #bottom: (() => Uint8Array) | undefined;

  constructor(
    execution: Execution,
    stage: Stage,
    file: Sink,
    compression: FileCompression | undefined,
    findEncoding: (first?: FirstRow) => Encoding | undefined,
  ) {
    this.#execution = execution;
    this.#stage = stage;
    this.#findEncoding = findEncoding;
    this.#encoding = findEncoding();
    const charset =
      this.#encoding?.format === 'unchanged' ? (stage.input?.reading.encoding.name ?? UTF8) : UTF8;
    const changesBytes = charset !== UTF8 || this.#encoding?.format === 'json';
    const compressed =
      compression && changesBytes ? compressingSink(file, compression, execution.budget.threads) : file;
    this.sink = charset === UTF8 ? compressed : encodingSink(compressed, charset);
    this.#compression = changesBytes ? undefined : compression;
  }

  /** Until the first row has told a table's columns, pieces put out values, which this thread then encodes. */
  get output(): OrderedOutput {
    const encoding = this.#encoding;
    return encoding
      ? { kind: 'text', encoding, compression: this.#compression }
      : { kind: 'records', storage: { form: VALUES, hasOrigins: true }, isForTable: true };
  }

  async write({ bytes, size, output }: OutputBlock): Promise<void> {
    const encoded = output.kind === 'records' ? this.#encode(bytes, output.storage) : undefined;
    const isFirst = !this.#bottom;
    await this.#begin();
    if (encoded) return this.#writeOwn(encoded);
    const comma = Number(isFirst && this.#encoding?.format === 'json');
    this.#execution.totals.bytes += size - comma;
    await this.sink.write(bytes.subarray(comma));
  }

  async end(): Promise<void> {
    this.#encoding ??= this.#findEncoding({ names: [], hasArrays: true });
    const isEmpty = !this.#bottom;
    const bottom = (await this.#begin())();
    if (bottom.length > 0 || isEmpty) await this.#writeOwn(bottom);
  }

  async #begin(): Promise<() => Uint8Array> {
    if (this.#bottom) return this.#bottom;
    const { top, bottom } = frameOf(this.#stage, this.#encoding as Encoding, this);
    this.#bottom = bottom;
    if (top.length > 0) await this.#writeOwn(top);
    return bottom;
  }

  #writeOwn(bytes: Uint8Array): Promise<void> {
    this.#execution.totals.bytes += bytes.length;
    return this.sink.write(this.#compression ? compressPiece(bytes, this.#compression) : bytes);
  }

  #encode(bytes: Uint8Array, storage: Storage): Buffer {
    const execution = this.#execution;
    using context = new PieceContext(
      execution.rowSettings(this.#stage),
      new RunningStep(new JobState(new Int32Array(1)), undefined, undefined, () => {}),
    );
    const batch = new RowLoader(storage, context).load(new Records(Buffer.copyBytesFrom(bytes)));
    const [row] = batch.rows;
    const isObject = typeof row === 'object' && row !== null && !Array.isArray(row);
    this.#encoding ??= this.#findEncoding({
      names: isObject ? Object.keys(row) : [],
      hasArrays: !isObject,
    }) as Encoding;
    const out = new ByteWriter(bytes.length);
    try {
      textWriter(this.#encoding, out, context.report)(batch);
    } catch (thrown) {
      throw thrown instanceof BadRow ? execution.origins.blame(thrown.failure) : thrown;
    }
    this.formulas += context.report.formulas;
    execution.account(this.#stage, context.report);
    return out.content;
  }
}
