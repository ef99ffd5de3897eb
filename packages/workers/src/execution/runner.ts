// Runs a plan for one of a dataset's ends. If a late value shows that earlier numbers, dates or quotes of a file were
// misread, the plan starts again with what has been learnt.

import type { Placement } from '../dataset/host.js';
import type { DatasetStats } from '../dataset/options.js';
import type { Plan, PlanSource } from '../dataset/plan.js';
import type { Answers } from '../files/input/inference.js';
import { checkUnchanged } from '../files/input/inputs.js';
import { Misread } from '../formats/text/source.js';
import { Operation } from '../runtime/operation.js';
import { Execution } from './state/execution.js';

export class Runner {
  readonly plan: Plan;
  readonly operation: Operation;
  readonly #enter: (operation: Operation) => Promise<Placement>;
  readonly #answers = new Map<PlanSource, Answers>();
  #placement: Promise<Placement> | undefined;
  #execution: Execution | undefined;

  constructor(plan: Plan, operation: Operation, enter: (operation: Operation) => Promise<Placement>) {
    this.plan = plan;
    this.operation = operation;
    this.#enter = enter;
  }

  get stats(): DatasetStats {
    return (
      this.#execution?.stats ?? { records: 0, bytes: 0, runs: 0, spilledBytes: 0, warnings: [], rejected: 0 }
    );
  }

  /** Does `work` until it succeeds. `mayRepeat` is false once something has been delivered that cannot be taken back. */
  async complete<T>(work: (execution: Execution) => Promise<T>, mayRepeat = (): boolean => true): Promise<T> {
    for (;;) {
      const execution = await this.start();
      try {
        return await execution.operation.complete(() => work(execution));
      } catch (thrown) {
        this.learn(thrown, mayRepeat());
      }
    }
  }

  /** The caller has to close the execution's operation. */
  async start(): Promise<Execution> {
    this.#placement ??= this.#enter(this.operation);
    const placement = await this.#placement;
    const operation = new Operation(placement.executor, [this.operation.signal]);
    this.operation.defer(() => operation.close());
    this.#execution = new Execution(this.plan, operation, placement, this.#answers);
    return this.#execution;
  }

  /** Throws, unless the failure means that the plan should start again. */
  learn(thrown: unknown, mayRepeat: boolean): void {
    if (!(thrown instanceof Misread)) throw thrown;
    const { source, cause } = thrown;
    if (!mayRepeat || !this.#execution?.isRepeatable) throw cause.refusal;
    for (const input of this.#execution.inputs) checkUnchanged(input);
    this.#answers.set(source, { ...this.#execution.answersFor(source), ...cause.answers });
  }
}
