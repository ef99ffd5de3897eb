// Finds out whether a file is sorted already, for the command's -c.

import { asBuffer } from '#core/base';
import { excerpt, type SortWarning } from '#core/formats';
import { arenaSize, chunkSize, planBudget } from '../external-sort/budget.js';
import type { Answers } from '../files/input/inference.js';
import { type AnyInput, examineInputs, type Input, sizeOf } from '../files/input/inputs.js';
import { Reading } from '../files/input/reading.js';
import { withRereads } from '../files/reread.js';
import type { Operation } from '../runtime/operation.js';
import { ResourcePool } from '../runtime/resource-pool.js';
import { type ChunkOrder, checkChunk, follows } from './check-chunk.js';
import { keyLayouts } from './key-layout.js';
import type { Settings } from './options.js';

/** The first record that is out of order. Raw numbers count as lines, and have no text. */
export class Disorder {
  readonly file: string;
  readonly line: number;
  readonly text: string;

  constructor(file: string, line: number, text: string) {
    this.file = file;
    this.line = line;
    this.text = text;
  }
}

/** Rejects with a {@link Disorder} as soon as there is one. Returns the warnings. */
export async function checkFile(
  operation: Operation,
  input: AnyInput,
  settings: Settings,
): Promise<SortWarning[]> {
  const inputs = examineInputs(input, settings.encoding, operation);
  return withRereads(operation, inputs, settings.answers, (attempt, answers) =>
    checkOnce(attempt, inputs, settings, answers),
  );
}

async function checkOnce(
  operation: Operation,
  inputs: Input[],
  settings: Settings,
  answers: Answers,
): Promise<SortWarning[]> {
  const { memory, threads, unique, runLength = Infinity } = settings;
  const size = sizeOf(inputs);
  const budget = planBudget({ memory, threads, size: undefined, hasStreams: true });
  const freeThreads = new ResourcePool<void>(Array(budget.threads).fill(undefined));
  const slots = operation.borrowShared(Array(budget.slots).fill(budget.slotSize));
  let previousKey: Uint8Array | undefined;
  let found: Disorder | undefined;

  const reading: Reading<ChunkOrder> = new Reading(operation, settings, answers, slots, {
    layouts: keyLayouts(settings),
    onProgress: (bytes, total) => settings.onProgress({ phase: 'read', bytes, total }),
    chunkSize: (done) => chunkSize(budget, undefined, done),
    async start(content, scan, done) {
      await operation.until(freeThreads.take());
      const input = { content, scan, unique, arena: { size: arenaSize(budget, 0), maxRecords: runLength } };
      const order = operation.run(checkChunk, input, {
        isInline: Math.max(size ?? 0, done) <= budget.inlineBytes,
      });
      return { result: operation.watch(order.finally(() => freeThreads.give())) };
    },
    finish({ first, lastKey, disorder }, { name, layout, lines }) {
      const culprit = first && !follows(first, previousKey, unique) ? first : disorder;
      const text =
        culprit && layout.format !== 'numbers' ? excerpt(asBuffer(culprit.payload.subarray(0, -1))) : '';
      if (culprit) found ??= new Disorder(name, lines + culprit.line + 1, text.replace(/\r$/, ''));
      previousKey = lastKey ?? previousKey;
      if (found && !reading.diagnostics.inference.isTentative) throw found;
    },
  });
  const warnings = await reading.read(inputs);
  if (found) throw found;
  return warnings;
}
