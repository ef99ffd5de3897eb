// The sort layer: external sorts of JavaScript values on one thread, by keys or by a compare function.

export { CompareRunMaker, CompareRuns, compareRules, EXPANSION, type ValueCut } from './compare-runs.js';
export { CompareSort } from './compare-sort.js';
export { accessor, FieldWriter, type KeyFunction, valueScan } from './fields.js';
export { HeapMerge, type MergeRules } from './heap-merge.js';
export { type Keyed, KeyMaker } from './key-maker.js';
export {
  type Compare,
  checkOrderOptions,
  directedCompare,
  NO_LIMIT,
  ORDER_OPTIONS,
  type Order,
  type OrderOptions,
} from './order.js';
export { startOf, ValueRunFormat } from './value-run.js';
export { tallyValues, ValueRunMaker, type ValueRunPlan } from './value-run-maker.js';
