// The part of `spillway sort` that has Parquet on either side. It needs threads that can do every step.

import { ANY_WORK, Operation, type ResultStats, type RowSort, sortAsDataset, ThreadPool } from '#workers';

export function sortRows({ signal }: Operation, sort: RowSort): Promise<ResultStats> {
  const operation = new Operation(new ThreadPool(sort.settings.threads, ANY_WORK), [signal]);
  return operation.complete(() => sortAsDataset(operation, sort));
}
