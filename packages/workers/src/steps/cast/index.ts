// Gives fields the types that the option `types` names, for a source of values or for an output.

import type { TypedField } from '#core/rows';
import type { NodeBuilder } from '../../plan/builder.js';
import type { PlanNode } from '../../plan/nodes.js';
import type { StepKind } from '../../plan/step-kind.js';
import { Batch } from '../../rows/batch.js';
import type { RowShape } from '../../rows/encoding.js';
import type { Operator } from '../../rows/splits.js';

interface CastOperator extends Operator {
  readonly types: readonly TypedField[];
}

export function withTypes(
  node: PlanNode,
  types: readonly TypedField[],
  build: NodeBuilder,
  rows?: RowShape,
): PlanNode {
  if (types.length === 0) return node;
  // A field that is not of its type makes a bad row whether or not it is used, and a reject shows all of that row.
  const reads = build.mayReject
    ? 'all'
    : types.flatMap(({ property, type }) => (type === 'text' ? [] : String(property)));
  const operator: CastOperator = { kind: 'cast', types };
  return build.apply({ node, reads, passes: true }, operator, !build.mayReject, rows);
}

export const cast: StepKind<never, CastOperator> = {
  bind: (_, [input]) => input,
  async *operate({ types }, batches, context) {
    for await (const { exactRows: rows, origins } of batches) {
      const { faults } = context.applyTypes({ rows, faults: new Map() }, types, origins);
      const batch = new Batch(origins, { rows });
      for (const [start, end] of context.stretches(batch, faults)) yield batch.slice(start, end);
    }
  },
};
