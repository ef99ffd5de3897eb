// A library that exports what it gets from Spillway. The compiler has to name each of these types in its declarations.

import type * as spillway from 'spillway';
import {
  AsyncByteReader,
  dataset,
  FileArray,
  iterateArray,
  loadArray,
  map,
  Pool,
  type produce,
  type run,
  SwapVec,
  sortFile,
  task,
  tasks,
} from 'spillway';
import type { Cluster, ClusterOptions } from 'spillway/bullmq';

type Order = { id: number; city: string; amount: number };
const orders = dataset<Order>('orders.jsonl');

export const plans = {
  untyped: dataset('orders.csv').group('city').join(dataset('users.csv'), { on: 'city' }),
  selected: orders.select(['id']),
  grouped: orders.group('city', { total: 'sum:amount' }),
  joined: orders.join(dataset<{ id: number; name: string }>('users.jsonl'), { on: 'id', type: 'left' }),
};
export const jobs = {
  withData: task((amount: number, job) => amount * job.data, { data: 2 }),
  exported: tasks<{ square(number: number): number }>('work.js'),
  settled: map((text: string) => text.length, ['a'], { settle: true }),
  waitMs: new Pool().stats.waitMs,
};
export const others = {
  sorted: sortFile('a.csv', 'b.csv'),
  loaded: loadArray('a.f64', Float64Array),
  iterated: iterateArray('a.f64', Float64Array),
  shared: FileArray.open('a.f64', Float64Array).share(),
  stats: new SwapVec<number>().stats,
  reader: new AsyncByteReader(process.stdin),
};

export const optionsOf = (
  read: spillway.DatasetOptions,
  join: spillway.JoinOptions<Order, Order>,
  job: spillway.RunOptions,
  cluster: ClusterOptions,
) => ({ read: { ...read }, join: { ...join }, job: { ...job }, cluster: { ...cluster } });

export const argumentsOf = (cluster: Cluster) => ({
  sort: (...args: Parameters<typeof orders.sort>) => args,
  run: (...args: Parameters<typeof run<number, string>>) => args,
  produce: (...args: Parameters<typeof produce<number, string>>) => args,
  map: cluster.map.bind(cluster),
});

export const countBy = <Row>(rows: spillway.Dataset<Row>) => rows.group('city');
export const joinById = <Left, Right>(left: spillway.Dataset<Left>, right: spillway.Dataset<Right>) =>
  left.join(right, { on: 'id' });
export const declared = dataset('a.csv', { types: { n: 'integer' } });
export const summaries = declared.describe();
export const fields = declared.schema();
