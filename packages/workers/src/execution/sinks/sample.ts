import { loosened } from '#core/types';
import type { WriteTarget } from '../../formats/base/file-format.js';
import { formatNamed } from '../../formats/table.js';
import { NO_SAMPLE } from '../../rows/report.js';
import type { OutputLayout, Split } from '../../rows/splits.js';
import type { Operation } from '../../runtime/operation.js';
import type { Execution } from '../state/execution.js';
import { runSplit } from '../thread/run-split.js';

/** The types of an output's columns come from so many rows at most. */
export const SAMPLE_ROWS = 1_000_000;

/** Decides the layout of an output that the plan had to leave open, by a split of its first rows. */
export async function layoutBy(
  execution: Execution,
  operation: Operation,
  target: WriteTarget,
  split: Split | undefined,
  isSmall: boolean,
): Promise<OutputLayout> {
  const { groupSize, layout } = formatNamed(target.format);
  const output = groupSize
    ? ({ kind: 'sample', limit: SAMPLE_ROWS, hints: target.rows.schema.hints.map(loosened) } as const)
    : ({ kind: 'sample', limit: 1, hints: undefined } as const);
  const input = split && { ...execution.rowSettings({}), split, operators: [], output };
  const report =
    input &&
    (await operation.run(runSplit, input, {
      isInline: isSmall,
      staysOnMachine: isSmall && split.kind === 'records',
    }));
  return layout(target, report?.sample ?? NO_SAMPLE) as OutputLayout;
}
