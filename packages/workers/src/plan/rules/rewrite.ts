// How rules change a plan. None changes a node in place.

import type { Edge, PlanNode } from '../nodes.js';

/** Replaces every node by what `change` makes of it, after its inputs. */
export function rewrite(plan: PlanNode, change: (node: PlanNode) => PlanNode): PlanNode {
  return change(withInput(plan, (input) => rewrite(input, change)));
}

export function withInput<Node extends PlanNode>(
  node: Node,
  change: (input: PlanNode, edge: Node['inputs'][number]) => PlanNode,
): Node {
  return { ...node, inputs: node.inputs.map((edge) => ({ ...edge, node: change(edge.node, edge) })) };
}

/** Adds a line for `explain`. It starts with the name of the rule. */
export function noted<Noted extends Pick<Edge, 'notes'>>(part: Noted, note: string): Noted {
  return { ...part, notes: [...(part.notes ?? []), note] };
}
