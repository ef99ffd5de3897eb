// The rules that make a plan faster. None of them shows: rows, bytes, rejects, warnings and errors stay the same.

import type { PlanNode } from '../nodes.js';
import { countFromMetadata } from './count-from-metadata.js';
import { keepBytes } from './keep-bytes.js';
import { pruneColumns } from './prune-columns.js';
import { topN } from './top-n.js';
import { writeByPosition } from './write-by-position.js';
import { writeCells } from './write-cells.js';

const RULES = [topN, pruneColumns, keepBytes, writeCells, writeByPosition, countFromMetadata];

export function optimize(plan: PlanNode): PlanNode {
  return process.env.SPILLWAY_OPTIMIZE === '0' ? plan : RULES.reduce((before, rule) => rule(before), plan);
}
