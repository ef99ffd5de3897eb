import type { PlanNode } from '../nodes.js';
import { noted, withInput } from './rewrite.js';

/** A group or a join whose rows go straight into a table writes their cells itself, and makes no object. */
export function writeCells(plan: PlanNode): PlanNode {
  const table = plan.kind === 'sink' ? plan.layout?.table : undefined;
  if (!table || table.dropsOtherFields) return plan;
  return withInput(plan, (input) =>
    input.kind === 'sort' && input.reducer?.writesCells
      ? noted({ ...input, table }, 'write-cells: its rows are made as text')
      : input,
  );
}
