// Usage: spillway.js '{ operation, rows, checksum, threads, memory?, inBatches?, pauseMs?, reportsStall? }'

import { setTimeout } from 'node:timers/promises';
import { reportFigures } from '../../harness/figures.js';
import { watchStalls } from '../../harness/stall.js';
import {
  inputOrder,
  producerOrder,
  SalesCheck,
  stableAmountOrder,
  stableCityOrder,
} from '../../verify/sales.js';
import { byCityAndAmount, ids, sales, shards } from '../../workloads/sales.js';
import { map, produce, sort, task } from '../library.js';

const { operation, rows, checksum, threads, memory, inBatches, pauseMs, reportsStall } = JSON.parse(
  process.argv[2],
);
const SALES = new URL('../../workloads/sales.js', import.meta.url);
const limits = { threads, memory };

const OPERATIONS = {
  produce: () => ({
    results: produce(task(SALES, 'sales'), shards(rows, threads), limits),
    order: producerOrder(rows, threads),
  }),
  'produce-by': () => ({
    results: produce(task(SALES, 'sales'), shards(rows, threads), { ...limits, by: 'amount' }),
    order: stableAmountOrder(),
  }),
  sort: () => ({
    results: sort(sales({ start: 0, end: rows }), { ...limits, by: 'amount' }),
    order: stableAmountOrder(),
  }),
  'sort-task': () => ({
    results: sort(sales({ start: 0, end: rows }), { ...limits, compare: task(SALES, 'byCityAndAmount') }),
    order: stableCityOrder(),
  }),
  'sort-closure': () => ({
    results: sort(sales({ start: 0, end: rows }), { ...limits, compare: byCityAndAmount }),
    order: stableCityOrder(),
  }),
  'produce-compare': () => ({
    results: produce(task(SALES, 'sales'), shards(rows, threads), {
      ...limits,
      compare: task(SALES, 'byCityAndAmount'),
    }),
    order: stableCityOrder(),
  }),
  map: () => ({ results: map(task(SALES, 'sale'), ids(rows), limits), order: inputOrder() }),
};

const stopWatching = reportsStall ? watchStalls() : undefined;
const { results, order } = OPERATIONS[operation]();
const check = new SalesCheck({ rows, checksum }, order);
if (pauseMs) await setTimeout(pauseMs);

if (inBatches) {
  for await (const batch of results.batches()) for (const record of batch) check.add(record);
} else {
  for await (const record of results) check.add(record);
}
check.finish();
if (stopWatching) reportFigures({ stallMs: stopWatching() });
