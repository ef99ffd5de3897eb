import type { PlanAggregate } from '../plan.js';
import type { RowKey } from '../protocol.js';
import { type Column, describeType, findInSchema, leafOf } from './schema.js';

/** The column for an aggregate of plain numbers or times of day, where the first results might suggest a narrower one. */
export function aggregateColumn(
  { name, aggregate }: PlanAggregate,
  input: RowKey,
  schema: readonly Column[] | undefined,
): Column | undefined {
  if (aggregate === 'mean' || aggregate === 'median') return leafOf(name, 'number');
  if (!['min', 'max', 'sum'].includes(aggregate)) return undefined;
  const column = findInSchema(schema, input.name);
  const type = column ? describeType(column) : input.fieldType === 'number' ? 'DOUBLE' : '';
  const isNumber = input.type === 'number' && /^(U?INT(8|16|32|64)|FLOAT|FLOAT16|DOUBLE)$/.test(type);
  if (aggregate === 'sum') return isNumber && !type.includes('INT') ? leafOf(name, 'number') : undefined;
  if (!isNumber && !(input.type === 'text' && type.startsWith('TIME('))) return undefined;
  return column ? { ...column, name, isOptional: true, id: undefined } : leafOf(name, 'number');
}
