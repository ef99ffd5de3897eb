// What the plans of the cluster suite should write, by plain code, as digests of lines in order.

import { createHash } from 'node:crypto';
import { createReadStream, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { BenchError } from '../harness/error.js';
import { stretch } from '../workloads/stretch.js';

async function* linesOf(paths, hasHeader) {
  for (const path of paths) {
    let isHeader = hasHeader;
    for await (const line of createInterface({ input: createReadStream(path) })) {
      if (!isHeader) yield line;
      isHeader = false;
    }
  }
}

const filesIn = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));

const ANSWERS = {
  async *map(inputs) {
    for await (const line of linesOf(inputs, true)) {
      const [id, city] = line.split(',', 2);
      yield Object.values(stretch({ id, city })).join();
    }
  },
  async *group(inputs) {
    const groups = new Map();
    for await (const line of linesOf(inputs, true)) {
      const [, city, amount] = line.split(',', 3);
      const [rows, most] = groups.get(city) ?? [0, -Infinity];
      groups.set(city, [rows + 1, Math.max(most, Number(amount))]);
    }
    const cities = [...groups.keys()].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
    for (const city of cities) yield [city, ...groups.get(city)].join();
  },
  async *planner(folder) {
    const lines = [];
    for await (const line of linesOf(filesIn(folder), false)) lines.push(line);
    yield* lines.sort();
  },
};

async function digestOf(lines) {
  const hash = createHash('sha256');
  for await (const line of lines) hash.update(`${line}\n`);
  return hash.digest('hex');
}

/** Returns a function that throws unless a folder holds the parts that the plan should make of `input`. */
export async function partsVerifier(plan, input) {
  const expected = await digestOf(ANSWERS[plan](input));
  return async (folder) => {
    if ((await digestOf(linesOf(filesIn(folder), plan !== 'planner'))) !== expected)
      throw new BenchError('the parts do not have the expected rows in their order');
  };
}
