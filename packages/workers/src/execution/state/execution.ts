import { clamp, SpillwayError } from '#core/base';
import { Shapes } from '#core/codec';
import type { SortWarning } from '#core/formats';
import { QUESTION_DATE_ORDER } from '#core/kernel';
import type { Placement, Remote } from '../../dataset/host.js';
import type { DatasetSettings, DatasetStats } from '../../dataset/options.js';
import { hasFunctions, type Plan, type PlanSource, type PlanStep } from '../../dataset/plan.js';
import type { Stage } from '../../dataset/stages/stage.js';
import { type Budget, SMALLEST_SLOT } from '../../external-sort/budget.js';
import type { Answers } from '../../files/input/inference.js';
import type { Input } from '../../files/input/inputs.js';
import { Origins } from '../../rows/origins.js';
import type { PieceReport } from '../../rows/report.js';
import type { RowSettings } from '../../rows/splits.js';
import { Operation } from '../../runtime/operation.js';
import { Doubts } from './doubts.js';
import { RejectFiles, type RejectList } from './rejects.js';

/** Threads hold JavaScript objects beside the engine's own memory, so the engine gets only this share of the budget. */
const ENGINE_SHARE = 0.75;

/** Sources that can be read only once, and have been. */
const usedUp = new WeakSet<object>();

/** One attempt at running a plan: what its stages share, and what they have found. */
export class Execution {
  readonly plan: Plan;
  readonly operation: Operation;
  /** The resources of the whole plan are those that its first source was given. */
  readonly settings: DatasetSettings;
  /** The memory of each set of runs, and of each stage whose output is taken in order. */
  readonly budget: Budget;
  /** The largest slot of shared memory in which this thread passes values, or the chunks of a stream, to a worker. */
  readonly inputSlotSize: number;
  readonly remote: Remote | undefined;
  readonly shapes = new Shapes();
  readonly origins = new Origins();
  readonly rejects: RejectFiles;
  readonly totals = { records: 0, bytes: 0, runs: 0, spilledBytes: 0 };
  /** The files and streams that have been opened as sources. */
  readonly inputs: Input[] = [];
  /** Whether every source can be read again. */
  isRepeatable = true;
  /** By their messages, since two passes over a file find the same. */
  readonly #warnings = new Map<string, SortWarning>();
  readonly #answers: Map<PlanSource, Answers>;
  readonly #doubts = new Doubts();

  constructor(plan: Plan, operation: Operation, placement: Placement, answers: Map<PlanSource, Answers>) {
    const { settings } = plan.source;
    const sets = setsAtOnce(plan);
    this.plan = plan;
    this.operation = operation;
    this.settings = settings;
    this.#answers = answers;
    this.rejects = new RejectFiles(operation, settings.tmpDir);
    const budget = placement.executor.planBudget({
      isDataset: true,
      memory: settings.memory * ENGINE_SHARE,
      threads: placement.threads,
      size: undefined,
      hasStreams: true,
      callsFunctions: hasFunctions(plan),
    });
    // A thread may merge one set of runs while it makes the next.
    const threadMemory = Math.floor(budget.threadMemory / Math.min(sets, 2));
    this.budget = { ...budget, threadMemory, resident: Math.floor(budget.resident / sets) };
    this.remote = placement.executor.remote;
    this.inputSlotSize = Math.floor(
      this.remote ? Math.max(budget.slotSize / budget.threads, SMALLEST_SLOT) : budget.slotSize,
    );
  }

  get stats(): DatasetStats {
    const warnings = [...this.#warnings.values(), ...this.#doubtful];
    const spilledBytes = this.remote?.spilledBytes ?? this.totals.spilledBytes;
    return { ...this.totals, spilledBytes, warnings, rejected: this.rejects.count };
  }

  get #doubtful(): SortWarning[] {
    return this.#doubts.warnings(
      this.origins,
      this.settings.answers.spellings[QUESTION_DATE_ORDER] !== undefined,
    );
  }

  /** To be called when every row has been through the plan, and before the output is published. */
  async conclude(): Promise<void> {
    const [doubt] = this.settings.strict ? this.#doubtful : [];
    if (doubt)
      throw new SpillwayError(
        'SPILLWAY_INPUT',
        `${doubt.message} To accept this reading, leave out strict (--strict).`,
      );
    await this.rejects.publish();
  }

  warn(warnings: readonly SortWarning[]): void {
    for (const warning of warnings) this.#warnings.set(warning.message, warning);
  }

  /** What is known so far of a source's quoting, decimal mark and date order. */
  answersFor(source: PlanSource): Answers {
    return this.#answers.get(source) ?? source.settings.answers;
  }

  learn(source: PlanSource, answers: Partial<Answers>): void {
    this.#answers.set(source, { ...this.answersFor(source), ...answers });
  }

  /** Refuses a generator or a stream that an earlier run has read, and that would now look empty. */
  claim(source: object): void {
    const isOneShot = 'next' in source || 'pipe' in source;
    this.isRepeatable &&= Symbol.iterator in source && !isOneShot;
    if (!isOneShot) return;
    if (usedUp.has(source))
      throw new SpillwayError(
        'SPILLWAY_OPTION',
        'The source of this dataset has been read already, and can be read only once. Give an array or a path, or keep the rows with toVec().',
      );
    usedUp.add(source);
  }

  /** The bad rows of a join's right side go where those of the left side do, unless it has a file of its own. */
  rejectsOf({ settings }: PlanSource): RejectList | undefined {
    return this.rejects.open(settings.rejects ?? this.settings.rejects);
  }

  /** An operation for some of the stages. It ends with `parent` at the latest. */
  within(parent: Operation): Operation {
    const operation = new Operation(parent.executor, [parent.signal]);
    parent.defer(() => operation.close());
    return operation;
  }

  rowSettings({ rejects }: Stage): RowSettings {
    return {
      shapes: this.shapes.memory,
      tmpDir: this.settings.tmpDir,
      collectsRejects: rejects !== undefined,
    };
  }

  /** Takes in a piece's report, in the order of the pieces, and throws its failure. Only `rowsWanted` of its rows count. */
  account(stage: Stage, report: PieceReport, rowsWanted = Infinity): void {
    const { origins } = this;
    for (const { question, evidence, field, text, line } of report.evidence) {
      const cell = { field, text, place: origins.describe(line), ...origins.placeOf(line) };
      stage.formats.weigh({ question, evidence, cell });
    }
    for (const { origin, text, message, rowsBefore } of report.rejects)
      if (rowsBefore < rowsWanted) stage.rejects?.add({ ...origins.placeOf(origin), text, message });
    this.#doubts.add(report);
    if (report.failure && report.rows < rowsWanted) throw origins.blame(report.failure);
  }
}

/** How many sets of runs may hold memory at the same time. */
function setsAtOnce({ steps }: Plan): number {
  const weights: Partial<Record<PlanStep['kind'], number>> = {
    sort: 1,
    group: 1,
    mapGroups: 1,
    join: 1,
    distinct: 2,
    shuffle: 1,
  };
  const own = steps.reduce((total, { kind }) => total + (weights[kind] ?? 0), 0);
  const rights = steps.map((step) =>
    step.kind === 'join' && step.right.steps.some(({ kind }) => weights[kind]) ? setsAtOnce(step.right) : 0,
  );
  return clamp(own, 1, 2) + Math.max(0, ...rights);
}
