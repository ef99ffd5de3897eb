import { needsWindow } from '../../rows/splits.js';
import { spareId } from '../builder.js';
import { onlyInput, type PlanNode, pipelineTo, type RepartitionNode } from '../nodes.js';
import { rewrite, withInput } from './rewrite.js';

/** The rows of a limit pass through the calling thread. So few cost next to nothing, however quick their function. */
const FEW_ROWS = 10_000;

/** Moves a limit ahead of the functions before it, if each row gives one row there. They then get no row too many. */
export function limitFirst(plan: PlanNode): PlanNode {
  return rewrite(plan, (node) => {
    if (node.kind !== 'repartition' || node.limit === undefined) return node;
    const { limit, ...unlimited } = node;
    const { source, operators } = pipelineTo(onlyInput(node));
    const spares = operators.some(
      ({ operator }) => needsWindow(operator) || (operator.task && limit <= FEW_ROWS),
    );
    // Rows that a function has made might not be the same once they have been stored.
    const areMade = source.kind === 'sort' && source.reducer?.isUnbounded;
    if (!spares || areMade || !operators.every(({ keepsCount }) => keepsCount)) return node;
    const { step, schema, encoding, format, file, lineage } = source;
    const first: RepartitionNode = {
      ...{ kind: 'repartition', id: spareId(step), step, schema, encoding, format, file, lineage },
      inputs: [{ node: source, reads: [], passes: true }],
      needs: 'all',
      notes: [`limit-first: keeps only the first ${limit}`],
      hasOrigins: true,
      limit,
    };
    const moved = (each: PlanNode): PlanNode => (each === source ? first : withInput(each, moved));
    return moved(unlimited);
  });
}
