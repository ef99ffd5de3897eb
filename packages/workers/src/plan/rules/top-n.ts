import type { PlanNode } from '../nodes.js';
import { noted, rewrite, withInput } from './rewrite.js';

/** A sort whose rows meet a limit keeps only that many in each run, if each row gives one row on the way there. */
export function topN(plan: PlanNode): PlanNode {
  return rewrite(plan, (node) =>
    node.kind === 'repartition' && node.limit !== undefined
      ? withInput(node, (input) => limited(input, node.limit as number))
      : node,
  );
}

function limited(node: PlanNode, limit: number): PlanNode {
  if (node.kind === 'apply' && node.keepsCount) return withInput(node, (input) => limited(input, limit));
  if (node.kind !== 'sort' || node.reducer) return node;
  return noted({ ...node, limit }, `top-n: keeps only the first ${limit}`);
}
