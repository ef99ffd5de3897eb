// Coordinates the sort of files, on the calling thread.
//
// 1. Examine the inputs, open the output and share out the memory.
// 2. Cut the inputs into chunks of whole records. Threads sort each chunk into runs.
//    Under `expectsOrder`, a chunk that is in order becomes a run where it lies.
// 3. If one merge cannot take all the runs, merge some of them into longer ones.
// 4. Write the header. Threads then merge the runs, one key range each, into the output. Write the footer.
// 5. Publish the output.
//
// If a late value shows that earlier numbers, dates or quotes were misread, stage 2 starts again.

import { SpillwayError } from '#core/base';
import { isSameFile, statIfExists } from '#core/io';
import type { MadeRuns } from '#core/runs';
import { NO_LIMIT } from '#core/sort';
import { arenaSize, chunkSize, orderedSizes, planBudget } from '../external-sort/budget.js';
import { deliveryTo } from '../external-sort/delivery.js';
import { RunSet } from '../external-sort/run-set.js';
import { sortChunk } from '../external-sort/sort-chunk.js';
import { UTF8 } from '../files/encoding.js';
import { isNumberFormat } from '../files/input/format.js';
import type { Answers } from '../files/input/inference.js';
import { type AnyInput, examineInputs, type Input, sizeOf } from '../files/input/inputs.js';
import { detectParquet, hasParquetName } from '../files/input/parquet.js';
import { type ChunkWork, Reading } from '../files/input/reading.js';
import { countingSink, encodingSink } from '../files/output/filters.js';
import { type AnyOutput, isTerminal, openOutput, outputName } from '../files/output/outputs.js';
import type { Sink } from '../files/output/sink.js';
import { withRereads } from '../files/reread.js';
import type { ResultStats } from '../results/stats.js';
import type { Operation } from '../runtime/operation.js';
import { indexChunk } from './index-chunk.js';
import { keyLayouts, numbersLayout } from './key-layout.js';
import type { Settings } from './options.js';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

export async function sortFile(
  operation: Operation,
  input: AnyInput | readonly AnyInput[],
  output: AnyOutput,
  settings: Settings,
): Promise<ResultStats> {
  const examined = examineInputs(input, settings.encoding, operation);
  const sink = openOutput(output, examined, operation, settings.threads);
  const { inputs, isParquet } = await detectParquet(examined, settings.format, operation);
  if (isParquet || hasParquetName(outputName(output)))
    return sortParquet(operation, inputs, output, sink, settings);
  const expectsOrder = Boolean(settings.expectsOrder) && canMergeFromInputs(inputs, sink, settings);
  return withRereads(operation, inputs, settings.answers, (attempt, answers) =>
    sortOnce(attempt, inputs, sink, { ...settings, isInPlace: sink.isInPlace, expectsOrder }, answers),
  );
}

/** Runs of raw numbers hold no records to scan again, and a descriptor that is open on an input may overwrite it. */
function canMergeFromInputs(inputs: readonly Input[], { sequence }: Sink, { format }: Settings): boolean {
  const written = sequence && statIfExists(sequence.fd);
  return !isNumberFormat(format) && !inputs.some(({ stats }) => isSameFile(stats, written));
}

function sortParquet(
  operation: Operation,
  inputs: Input[],
  output: AnyOutput,
  sink: Sink,
  settings: Settings,
): Promise<ResultStats> {
  const { sortRows, gnuOnlyFlag, format } = settings;
  const refusal = (message: string): SpillwayError => new SpillwayError('SPILLWAY_OPTION', message);
  if (!sortRows) throw new Error('A sort of Parquet needs sortRows');
  if (gnuOnlyFlag)
    throw refusal(`${gnuOnlyFlag} is for lines, and not for Parquet. Name the columns with --by.`);
  if (isNumberFormat(format))
    throw refusal('Raw numbers are not written as Parquet. Give the output another name.');
  return sortRows(operation, {
    inputs,
    sink,
    output: { path: outputName(output), isTTY: isTerminal(output) },
    settings,
  });
}

async function sortOnce(
  operation: Operation,
  inputs: Input[],
  output: Sink,
  settings: Settings,
  answers: Answers,
): Promise<ResultStats> {
  const { memory, threads, unique, limit, compression, tmpDir, format } = settings;
  const size = sizeOf(inputs);
  const { way } = deliveryTo(output, settings);
  const budget = (settings.planBudget ?? planBudget)({
    memory,
    threads,
    size: limit === NO_LIMIT && !settings.expectsOrder ? size : undefined,
    hasStreams: size === undefined || way === 'through slots',
    hasLongRanges: way === 'by position',
  });
  if (size !== undefined && size > budget.inlineBytes) operation.executor.warm(budget.threads);

  const numbers = isNumberFormat(format) ? { ...numbersLayout(format, settings), isBare: true } : undefined;
  const set = new RunSet(
    operation,
    budget,
    { blockSize: budget.blockSize, compression, unique, limit, numbers },
    tmpDir,
  );
  const reading = new Reading(operation, settings, answers, set.slots, runMaking(set, inputs, settings));
  const warnings = await reading.read(inputs);

  let bytes = 0;
  const counted = countingSink(output, (length) => (bytes += length));
  const sink = reading.encoding.name === UTF8 ? counted : encodingSink(counted, reading.encoding.name);
  const delivery = deliveryTo(sink, settings);
  await set.mergePasses({ ...delivery.limits(set), maxFanIn: settings.maxFanIn }, (done, total) =>
    settings.onProgress({ phase: 'merge', bytes: done, total }),
  );

  const total = set.payloadBytes;
  let written = 0;
  const report = (length: number): void => {
    written += length;
    settings.onProgress({ phase: 'write', bytes: written, total });
  };
  report(0);
  if (reading.encoding.markLength > 0) await sink.write(BYTE_ORDER_MARK);
  await sink.write(reading.top);
  const records = await delivery.deliver(set, bytes, report);
  if (delivery.way !== 'through slots') bytes += written;
  // Dropped records leave the last phase short of its total.
  if (written < total) report(total - written);
  if (reading.bottom.length > 0) await sink.write(reading.bottom);
  await sink.finish();
  return { records, bytes, runs: set.made, spilledBytes: set.spilledBytes, warnings };
}

function runMaking(set: RunSet, inputs: readonly Input[], settings: Settings): ChunkWork<MadeRuns> {
  const { operation, budget, plan } = set;
  const size = sizeOf(inputs);
  const ordered = settings.expectsOrder ? orderedSizes(budget, size ?? 0, inputs.length) : undefined;
  return {
    layouts: keyLayouts(settings),
    onProgress(bytes, total) {
      if (total && !ordered) set.extrapolate(bytes / total);
      settings.onProgress({ phase: 'read', bytes, total });
    },
    chunkSize: (done) => Math.max(chunkSize(budget, size, done), ordered?.chunk ?? 0),
    start(content, given, done) {
      const scan = { ...given, layout: plan.numbers ?? given.layout };
      const arena = { size: arenaSize(budget, size ?? done), maxRecords: settings.runLength ?? Infinity };
      const isInline = Math.max(size ?? 0, done) <= budget.inlineBytes;
      return set.startWriting(
        (stores) => {
          const input = { content, scan, arena, plan, stores };
          return ordered
            ? operation.run(indexChunk, { ...input, blockSize: ordered.block }, { isInline })
            : operation.run(sortChunk, input, { isInline });
        },
        { waitsForRoom: true },
      );
    },
    finish: ({ runs }) => set.add(runs),
  };
}
