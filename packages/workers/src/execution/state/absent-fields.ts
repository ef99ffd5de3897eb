import { show } from '#core/base';
import type { SortWarning } from '#core/formats';
import type { PlanNode } from '../../plan/nodes.js';
import type { PlacedStep } from '../../plan/step.js';
import type { SplitReport } from '../../rows/report.js';

/** Finds the fields that a step names, and that none of its rows has had. */
export class AbsentFields {
  /** By the number of the step. One that has had no row is not listed. */
  readonly #absent = new Map<number, readonly string[]>();

  add(nodes: readonly PlanNode[], { absentFields = {} }: SplitReport): void {
    for (const [index, { step }] of nodes.entries()) {
      const names = absentFields[index];
      if (!names) continue;
      const before = this.#absent.get(step) ?? names;
      this.#absent.set(
        step,
        before.filter((name) => names.includes(name)),
      );
    }
  }

  /** Before a limit nothing is said, since a row that was never read may have the field. */
  warnings(steps: readonly PlacedStep[]): SortWarning[] {
    return steps.flatMap(({ step, later }, index) => {
      const gate = later.find(({ step: { kind, sorts } }) => sorts || kind === 'limit');
      if (gate?.step.kind === 'limit') return [];
      return (this.#absent.get(index) ?? []).map((key) => ({
        message: `No row has the field ${show(key)}, which ${step.kind} names. Check its spelling.`,
        key,
        count: 0,
      }));
    });
  }
}
