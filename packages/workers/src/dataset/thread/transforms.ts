// The steps that work on rows as they pass, between the source and the output of a stage.

import { SpillwayError, show } from '#core/base';
import { objectMaker } from '#core/codec';
import type { TypedField } from '#core/rows';
import { loadAccessor } from '../../rows/accessors.js';
import { Batch, type Batches } from '../../rows/batch.js';
import { loadRowFunction, mapBatches, mapRows, type RowFunction } from '../../rows/calls.js';
import type { PieceContext } from '../../rows/context.js';
import type { Transform } from '../../rows/splits.js';

export async function applyTransform(
  batches: Batches,
  transform: Transform,
  context: PieceContext,
): Promise<Batches> {
  if (transform.kind === 'types') return typed(batches, transform.types, context);
  if (transform.kind === 'spread') return spread(batches, transform.field);
  if (transform.kind === 'select') {
    const getters = await Promise.all(transform.accessors.map((each) => loadAccessor(each, context)));
    return selected(batches, getters, transform.names);
  }
  const call = await loadRowFunction(transform.task, context);
  return (transform.kind === 'mapBatches' ? mapBatches : mapRows)(batches, transform, call, context);
}

async function* typed(
  batches: Batches,
  types: readonly TypedField[],
  context: PieceContext,
): AsyncGenerator<Batch> {
  for await (const { exactRows: rows, origins } of batches) {
    const { faults } = context.applyTypes({ rows, faults: new Map() }, types, origins);
    const batch = new Batch(origins, { rows });
    for (const [start, end] of context.stretches(batch, faults)) yield batch.slice(start, end);
  }
}

async function* spread(batches: Batches, field: string): AsyncGenerator<Batch> {
  const spreadRow = (row: unknown): unknown => {
    const { [field]: inner, ...rest } = row as Record<string, object>;
    if (Object.prototype.toString.call(inner) !== '[object Object]') return row;
    const clash = Object.keys(rest).find((name) => Object.hasOwn(inner as object, name));
    if (clash === undefined) return { ...inner, ...rest };
    const message = `A row has the field ${show(clash)}, and so has the result of group. Give the aggregate another name, as in { rows: 'count' } (--agg rows=count).`;
    throw new SpillwayError('SPILLWAY_INPUT', message);
  };
  for await (const { exactRows, origins } of batches)
    yield new Batch(origins, { rows: exactRows.map(spreadRow) });
}

async function* selected(
  batches: Batches,
  getters: readonly RowFunction[],
  names: readonly string[] | undefined,
): AsyncGenerator<Batch> {
  const make = names && objectMaker(names);
  const fields = {
    row: undefined as unknown,
    index: 0,
    next: (): unknown => getters[fields.index++]?.(fields.row),
  };
  const select = (row: unknown): unknown => {
    if (!make) return getters.map((get) => get(row));
    fields.row = row;
    fields.index = 0;
    return make(fields);
  };
  for await (const { exactRows, origins } of batches)
    yield new Batch(origins, { rows: exactRows.map(select) });
}
