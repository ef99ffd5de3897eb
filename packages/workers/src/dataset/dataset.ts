import type { Source } from '#core/base';
import { badOption, checkCount, checkPath } from '#core/base';
import type { SwapVec, SwapVecOptions } from '#core/collections';
import { destinationOf } from '#core/io';
import type { OrderOptions } from '#core/sort';
import { Runner } from '../execution/runner.js';
import { collectArray, collectVec, countRows, streamRows } from '../execution/sinks/rows.js';
import { writeRows } from '../execution/sinks/write.js';
import { checkPartsOptions, writeParts } from '../execution/sinks/write-parts.js';
import { keepStreamErrors, watchStreams } from '../execution/sources/waiting-streams.js';
import type { FileOutput } from '../files/output/outputs.js';
import type { Results } from '../results/results.js';
import type { Operation } from '../runtime/operation.js';
import { type Job, type Runnable, type Task, toTask } from '../tasks/task.js';
import type { DatasetHost } from './host.js';
import {
  type BatchOptions,
  checkFieldNames,
  checkWriteOptions,
  type DatasetSettings,
  type DatasetStats,
  type JoinOptions,
  type JoinType,
  type RowKeys,
  type StepOptions,
  type WriteOptions,
  type WritePartsOptions,
} from './options.js';
import type { Plan, PlanKey, PlanStep } from './plan.js';
import {
  checkAggregates,
  checkKeys,
  functionStep,
  joinStep,
  shuffleStep,
  sortSteps,
} from './plan-arguments.js';
import type { AnyRow, Flat, Grouped, Joined } from './row-types.js';

type RowTask<Row, Result> = Runnable<Row, Result | PromiseLike<Result>>;

/**
 * Rows, and the steps to take them through on every thread. It is only a plan: each step returns a new dataset, and
 * nothing is read until it is iterated, counted or written. The result is the same whatever the threads and memory.
 */
export class Dataset<Row = AnyRow> implements AsyncIterable<Row> {
  readonly #host: DatasetHost;
  readonly #plan: Plan;
  #latest: Runner | undefined;

  /** @internal Left out of the declarations, which would otherwise load those of the engine and its dependencies. */
  constructor(host: DatasetHost, plan: Plan) {
    host.checkPlan?.(plan);
    keepStreamErrors(plan);
    this.#host = host;
    this.#plan = plan;
  }

  /** The figures and warnings of this dataset's latest run, or undefined before the first. */
  get stats(): DatasetStats | undefined {
    return this.#latest?.stats;
  }

  /** Replaces each row by what the function returns. */
  map<Result>(call: RowTask<Row, Result>, options: StepOptions = {}): Dataset<Awaited<Result>> {
    return this.#then(functionStep('map', call, options, this.#settings));
  }

  /** Keeps the rows for which the function returns something truthy. The function must not change the row. */
  filter<Kept extends Row>(call: (row: Row, job: Job) => row is Kept, options?: StepOptions): Dataset<Kept>;
  filter(call: RowTask<Row, unknown>, options?: StepOptions): Dataset<Row>;
  filter(call: unknown, options: StepOptions = {}): Dataset<Row> {
    return this.#then(functionStep('filter', call, options, this.#settings));
  }

  /** Replaces each row by the rows that the function returns or yields, which may be any number. */
  flatMap<Result>(call: RowTask<Row, Source<Result>>, options: StepOptions = {}): Dataset<Result> {
    return this.#then(functionStep('flatMap', call, options, this.#settings));
  }

  /** Replaces each array of `size` rows by the array that the function returns. */
  mapBatches<Result>(call: RowTask<Row[], readonly Result[]>, options: BatchOptions = {}): Dataset<Result> {
    return this.#then(functionStep('mapBatches', call, options, this.#settings));
  }

  /** Keeps only these fields, in this order. */
  select<const Name extends keyof Row & string>(names: readonly Name[]): Dataset<Flat<Pick<Row, Name>>>;
  select(names: readonly (string | number)[]): Dataset;
  select(names: readonly (string | number)[]): Dataset<unknown> {
    return this.#then({ kind: 'select', fields: checkFieldNames('The fields of select', names, true) });
  }

  /** Keeps the first rows, and then stops reading. */
  limit(count: number): Dataset<Row> {
    return count === Infinity
      ? this.#then()
      : this.#then({ kind: 'limit', count: checkCount('limit', count) });
  }

  /** Sorts the rows stably. Without `by`, the key is the whole row. */
  sort(by?: RowKeys<Row>, options: OrderOptions = {}): Dataset<Row> {
    return this.#then(...sortSteps(by, options, this.#settings));
  }

  /** Keeps the first row of each key, in input order. Without `by`, the key is the whole row. */
  distinct(by?: RowKeys<Row>): Dataset<Row> {
    const keys = by === undefined ? [] : this.#keys(by);
    return this.#then({ kind: 'distinct', keys: keys.length > 0 ? keys : undefined });
  }

  /** Puts the rows in a random order, which is the same for the same `seed`. */
  shuffle(options: { seed?: number | bigint | string | undefined } = {}): Dataset<Row> {
    return this.#then(shuffleStep(options));
  }

  /**
   * Makes one row for each key, in the order of the keys: the key's fields, and then the aggregates. Without
   * `by` the key is the whole row, and with `[]` all rows are one group. Without `aggregates` it counts.
   *
   * @example group('city', { orders: 'count', total: 'sum:amount' })
   */
  group<
    const Keys extends RowKeys<Row> | undefined,
    const Aggregates extends Readonly<Record<string, string>> = { count: 'count' },
  >(by: Keys, aggregates?: Aggregates): Dataset<Grouped<Row, Keys, Aggregates>>;
  group(): Dataset<Grouped<Row, undefined, { count: 'count' }>>;
  group(by?: unknown, aggregates?: Readonly<Record<string, string>>): Dataset<unknown> {
    return this.#then({
      kind: 'group',
      keys: this.#keys(by),
      aggregates: checkAggregates(aggregates ?? { count: 'count' }, this.#settings.locale),
    });
  }

  /** Calls the function with the rows of each key, in input order. It returns or yields the rows that replace them. */
  mapGroups<Result>(by: RowKeys<Row>, call: RowTask<Iterable<Row>, Source<Result>>): Dataset<Result> {
    return this.#then({ kind: 'mapGroups', keys: this.#keys(by), task: toTask(call as Task) });
  }

  /** Pairs each row with the rows of `right` that have the same key, in the order of the keys. */
  join<Right, const On extends JoinOptions<Row, Right>['on'], const Type extends JoinType = 'inner'>(
    right: Dataset<Right>,
    options: { on: On; type?: Type | undefined },
  ): Dataset<Joined<Row, Right, On, Type>> {
    if (!(right instanceof Dataset)) throw badOption('The right side of join', 'a dataset', right);
    return this.#then(joinStep(right.#plan, options as JoinOptions, this.#settings.locale));
  }

  [Symbol.asyncIterator](): AsyncIterator<Row> {
    return this.#results()[Symbol.asyncIterator]();
  }

  /** The rows in arrays of some hundreds, which is the fastest way to read them. */
  batches(): AsyncIterableIterator<Row[]> {
    return this.#results().batches();
  }

  /** All rows in memory. */
  toArray(): Promise<Row[]> {
    return this.#complete(collectArray) as Promise<Row[]>;
  }

  /** All rows in a vector that spills, which has this dataset's `tmpDir` and `compression` unless `options` differ. */
  toVec(options?: SwapVecOptions<Row>): Promise<SwapVec<Row>> {
    const { tmpDir, compression } = this.#settings;
    return this.#complete((runner) => collectVec(runner, { tmpDir, compression, ...options }));
  }

  /** The number of rows. */
  count(): Promise<number> {
    return this.#complete(countRows);
  }

  /** Writes the rows to a file or a stream. A file appears whole or not at all. */
  async write(output: FileOutput, options: WriteOptions = {}): Promise<DatasetStats> {
    const checked = checkWriteOptions(options);
    const isPath = typeof output === 'string' || output instanceof URL;
    const isStreamed = !isPath || destinationOf(checkPath(output)).kind !== 'file';
    return this.#complete((runner) => writeRows(runner, output, checked), isStreamed);
  }

  /** Has the threads write the rows as files in a new folder, which appears whole or not at all. */
  async writeParts(folder: string | URL, options: WritePartsOptions = {}): Promise<DatasetStats> {
    const checked = checkPartsOptions(options);
    return this.#complete((runner) => writeParts(runner, checkPath(folder), checked));
  }

  get #settings(): DatasetSettings {
    return this.#plan.source.settings;
  }

  #keys(by: unknown): PlanKey[] {
    return checkKeys(by, { locale: this.#settings.locale });
  }

  #then<Next>(...steps: PlanStep[]): Dataset<Next> {
    return new Dataset(this.#host, { ...this.#plan, steps: [...this.#plan.steps, ...steps] });
  }

  #start(operation: Operation, isStreamed: boolean): Runner {
    watchStreams(this.#plan, operation);
    this.#latest = new Runner({ ...this.#plan, isStreamed }, operation, (within) =>
      this.#host.enter(within, this.#plan),
    );
    return this.#latest;
  }

  async #complete<T>(end: (runner: Runner) => Promise<T>, isStreamed = false): Promise<T> {
    return this.#host.calls.complete(this.#settings.signal, (operation) =>
      end(this.#start(operation, isStreamed)),
    );
  }

  #results(): Results<Row> {
    return this.#host.calls.results({ ...this.#settings, codec: undefined }, (operation) => {
      const runner = this.#start(operation, true);
      return { batches: streamRows(runner) as AsyncGenerator<Row[]>, stats: () => runner.stats };
    });
  }
}
