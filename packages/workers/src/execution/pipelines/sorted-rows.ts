// The sorted runs between two stages. The pieces of one stage make them, and ranges of their merge are the next one's.

import { clamp } from '#core/base';
import type { StoreHandle } from '#core/blocks';
import { questionOf } from '#core/formats';
import { kernelType } from '#core/keys';
import { planRanges, type Range } from '#core/runs';
import { NO_LIMIT } from '#core/sort';
import { type NextStage, type OpenStage, stageAfter } from '../../dataset/stages/next-stage.js';
import type { PieceConsumer, Stage } from '../../dataset/stages/stage.js';
import { arenaSize } from '../../external-sort/budget.js';
import { slotMergeLimits } from '../../external-sort/final-merge.js';
import { loadPlan, type RunPlan } from '../../external-sort/run-plan.js';
import { RunSet } from '../../external-sort/run-set.js';
import type { PieceReport } from '../../rows/report.js';
import type { Reducer, RunsOutput } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import type { Execution } from '../state/execution.js';
import { KeyCheck, type KeyUse } from '../state/key-check.js';
import { runPiece } from '../thread/run-split.js';
import { PieceSizer } from './split-sizer.js';

/** Each piece makes runs of its own, so longer pieces make fewer runs. No consumer is waiting for them. */
const PIECE_MS = 500;
/** A range ends only at the start of a block. A function after the sort may be slow, so few rows get many blocks. */
const FEWEST_BLOCKS = 256;
const SMALLEST_BLOCK = 32;
/** Is still enough for the runs of a few groups, or of a few rows that pass a filter. */
const SPILLING_SHARE = 1 / 4;
/** The positions of rows grow from piece to piece, though no piece knows how many rows came before it. */
const POSITIONS_PER_PIECE = 2 ** 30;

interface Gathered {
  /** For each key, the tags of its values. */
  readonly tags: readonly number[];
  readonly fields: NonNullable<PieceReport['fields']>;
}

export class SortedRows {
  /** Holds the runs. The stage before them is opened within it, by `open`. */
  readonly operation: Operation;
  readonly #execution: Execution;
  readonly #feedsFunction: boolean;
  readonly #scopes = new Map<Stage['feed'], Operation>();
  readonly #plan: RunPlan;
  #set: RunSet | undefined;
  #inputSize = 0;
  #bytes = 0;

  constructor({ execution, operation, feedsFunction }: NextStage, { unique = false, limit = NO_LIMIT } = {}) {
    const { budget, settings } = execution;
    this.#execution = execution;
    this.#feedsFunction = feedsFunction;
    this.operation = execution.within(operation);
    this.#plan = { blockSize: budget.blockSize, compression: settings.compression, unique, limit };
  }

  /** Is made once the stages have been opened. Input that will spill anyway gets less memory to fill first. */
  get set(): RunSet {
    const { budget, settings } = this.#execution;
    const resident = Math.floor(budget.resident * (this.#inputSize > settings.memory ? SPILLING_SHARE : 1));
    this.#set ??= new RunSet(this.operation, { ...budget, resident, slots: 0 }, this.#plan, settings.tmpDir);
    return this.#set;
  }

  async open(open: OpenStage): Promise<Stage> {
    const scope = this.#execution.within(this.operation);
    const stage = await open(scope);
    this.#scopes.set(stage.feed, scope);
    this.#inputSize += stage.pieces.total ?? 0;
    return stage;
  }

  /** Takes all rows of a stage from `open` into runs, which follow the runs so far. */
  async gather(stage: Stage, output: RunsOutput, use: KeyUse): Promise<Gathered> {
    const { set, operation } = this;
    const execution = this.#execution;
    const keys = output.keys.map((key) => {
      const question = questionOf(kernelType(key.type));
      return question === undefined
        ? key
        : { ...key, spelling: stage.formats.spellingOf(key.name, question) };
    });
    const { budget } = set;
    const threadMemory = budget.threadMemory - (output.scan.grouping?.memory ?? 0);
    const arena = {
      size: arenaSize({ ...budget, threadMemory }, stage.pieces.total ?? 0),
      maxRecords: Infinity,
    };
    const callsFunction = output.keys.some(({ accessor }) => accessor.kind === 'task');
    const sizer = new PieceSizer(stage, budget, {
      milliseconds: PIECE_MS,
      bytes: Infinity,
      callsFunction,
      combines: Boolean(output.scan.grouping),
    });
    const check = new KeyCheck(output.keys, use, execution.origins);
    const names = new Set<string>();
    let hasArrays = false;
    let accounted: Promise<unknown> = Promise.resolve();
    let pieces = 0;

    const account = (report: PieceReport): void => {
      execution.account(stage, report);
      check.add(report);
      set.add(report.runs);
      if (names.size === 0 || output.listsFields === 'all')
        for (const name of report.fields?.names ?? []) names.add(name);
      hasArrays ||= Boolean(report.fields?.hasArrays);
    };
    const start: PieceConsumer['start'] = async (piece, units, onReport) => {
      const position = pieces++ * POSITIONS_PER_PIECE;
      const write = async (stores: readonly StoreHandle[]): Promise<PieceReport> => {
        const target = { plan: { ...set.plan, blockSize: this.#blockSize() }, arena, stores };
        const input = {
          ...execution.rowSettings(stage),
          piece,
          transforms: stage.transforms,
          output: { ...output, keys, target, position },
        };
        const report = await operation.run(runPiece, input, sizer.dispatch(piece, units));
        sizer.learn(units, report);
        for (const run of report.runs) this.#bytes += run.payloadBytes;
        return report;
      };
      this.#bytes += this.#feedsFunction && stage.pieces.areChunks ? units : 0;
      const { result } = await set.startWriting(write);
      const next = accounted.then(async () => {
        const report = await result;
        onReport?.(report);
        account(report);
        return report;
      });
      accounted = operation.watch(next);
      return { accounted: next };
    };

    if (sizer.needsThreads) operation.executor.warm(budget.threads);
    try {
      await operation.until(stage.feed({ sizer, isBlocking: true, start }));
    } finally {
      await this.#scopes.get(stage.feed)?.close();
    }
    await accounted;
    stage.formats.conclude(keys.map(({ name }) => name));
    execution.warn(check.conclude(stage));
    return { tags: check.tags, fields: { names: [...names], hasArrays } };
  }

  /** Merges runs into longer ones until one merge can take them all. */
  mergePasses(): Promise<void> {
    const { onProgress, maxFanIn } = this.#execution.settings;
    return this.set.mergePasses({ ...slotMergeLimits(this.set), maxFanIn }, (bytes, total) =>
      onProgress({ phase: 'merge', bytes, total }),
    );
  }

  /** Cuts the merged order into ranges. Unless the rows only pass, all rows of a key are in one range. */
  async ranges(sizeAt: () => number, keepsKeysTogether: boolean): Promise<Iterable<Range>> {
    const { runs, plan } = this.set;
    const settings = await loadPlan(plan, { checkpoint: () => this.operation.signal.throwIfAborted() });
    return runs.length === 0 ? [{}] : planRanges(runs, sizeAt, settings, keepsKeysTogether || plan.unique);
  }

  /** The stage that reads the merged rows. `before` is the stage that made them. */
  async merged(before: Stage, reducer: Reducer): Promise<Stage> {
    await this.mergePasses();
    const { set, operation } = this;
    const { runs, plan, budget, records, payloadBytes: total } = set;
    // A range reads one block of each run only in part, so it should be larger than those blocks.
    const least = this.#feedsFunction ? 1 : runs.length * budget.blockSize;

    const feed = async ({ sizer, start }: PieceConsumer): Promise<void> => {
      let accounted: Promise<unknown> | undefined;
      let done = 0;
      for (const range of await this.ranges(() => Math.max(sizer.next(), least), reducer.kind !== 'rows')) {
        const bytes = range.to?.payloadBefore ?? total;
        const started = await start({ kind: 'range', runs, plan, range, reducer }, bytes - done);
        const release = (): void => {
          this.#execution.settings.onProgress({ phase: 'write', bytes, total });
          if (range.to) set.release(range.to);
        };
        accounted = operation.watch(started.accounted.then(release));
        done = bytes;
      }
      await accounted;
      await this.close();
    };
    const areUnbounded = reducer.kind === 'mapGroups' || reducer.kind === 'join';
    const pieces = {
      total,
      unitsPerRow: total / Math.max(records, 1),
      mostUnits: Math.max(budget.slotSize, least),
      areUnbounded,
    };
    this.count();
    return stageAfter(this.#execution, before, { pieces, feed });
  }

  /** Adds the runs to the figures of the execution. */
  count(): void {
    const { totals } = this.#execution;
    totals.runs += this.set.made;
    totals.spilledBytes += this.set.spilledBytes;
  }

  close(): Promise<void> {
    return this.operation.close();
  }

  #blockSize(): number {
    const { blockSize } = this.set.budget;
    return this.#feedsFunction ? clamp(this.#bytes / FEWEST_BLOCKS, SMALLEST_BLOCK, blockSize) : blockSize;
  }
}
