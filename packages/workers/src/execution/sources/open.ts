import type { OpenSource } from '../../formats/base/source.js';
import type { StepFacts } from '../../plan/builder.js';
import type { SourceStep } from '../../plan/step.js';
import { isSource } from '../../plan/step.js';
import type { Operation } from '../../runtime/operation.js';
import type { Execution } from '../state/execution.js';
import { openFiles } from './files.js';
import { producerSplits, unknownRows, valueSplits } from './values.js';

/** Looks at every source of the plan, so that it can be made and checked. No row is handed out yet. */
export async function openSources(execution: Execution, isExplaining = false): Promise<void> {
  for (const [number, { step }] of execution.steps.entries()) {
    if (!isSource(step)) continue;
    const operation = execution.operation.child();
    if (!isExplaining) execution.rejects.prepare(execution.rejectsPathOf(step));
    const source =
      'files' in step
        ? await openFiles(execution, operation, number, isExplaining)
        : isExplaining
          ? undefined
          : openValues(execution, operation, step);
    (execution.facts[number] as StepFacts).source = source?.description ?? unknownRows(step.settings);
    if (source) execution.sources.set(number, { ...source, close: () => operation.close() });
  }
}

function openValues(
  execution: Execution,
  operation: Operation,
  step: Exclude<SourceStep, { files: unknown }>,
): OpenSource {
  execution.claim('values' in step ? step.values : step.taskInputs);
  const splits =
    'values' in step
      ? valueSplits(execution, operation, step.values)
      : producerSplits(execution, operation, step.task, step.taskInputs);
  return { description: unknownRows(step.settings), splits: () => splits };
}
