// The ends of drawn plans. Each takes the rows that are expected. It returns them as `lines` of text that show what the
// end has to keep, and `run`, which ends a dataset and gives such lines. No output is read back with Spillway.

import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { query } from '../duckdb.js';
import { collect } from '../threads.js';
import { groupsOf } from './reference.js';
import { asSeen, chunksOf, fieldsOf, isMissing, Long, mapLeaves, toJson, wellFormed } from './rows.js';

function readText(path) {
  const bytes = readFileSync(path);
  return new TextDecoder('utf-8', { fatal: true }).decode(path.endsWith('.gz') ? gunzipSync(bytes) : bytes);
}

/** Drops the spaces of JSON and spells its strings one way. Numbers stay as they are written. */
const respell = (json) =>
  json.replace(/"(?:[^"\\]|\\.)*"|\s+/gs, (token) =>
    token[0] === '"' ? JSON.stringify(JSON.parse(token)) : '',
  );

const readLines = (path) => readText(path).split('\n').slice(0, -1).map(respell);
const toLines = (rows) => rows.map((row) => toJson(row));

const inMemory = (take) => (rows) => {
  const spell = (list) => list.map((row) => toJson(row, 'n'));
  return { lines: spell(asSeen(rows)), run: async (d) => spell(await take(d)) };
};

const jsonLines = (extension) => (rows) => ({
  lines: toLines(rows),
  async run(d, path) {
    await d.write(`${path}.${extension}`);
    return readLines(`${path}.${extension}`);
  },
});

function csv(rows) {
  const columns = fieldsOf(rows);
  const cell = (value) => {
    if (isMissing(value)) return '';
    return typeof value === 'string' ? value.toWellFormed() : toJson(value);
  };
  const isUniform = rows.every((row) => Object.keys(row).join() === columns.join());
  const table = rows.map((row) => columns.map((name) => cell(row[name])));
  return {
    lines: toLines(rows.length > 0 ? [columns, ...table] : []),
    async run(d, path) {
      await d.write(`${path}.csv`, { formulas: 'keep', ...(!isUniform && { columns }) });
      const records = parse(readText(`${path}.csv`));
      // With no rows, there is a header only if the columns are known.
      return toLines(records.slice(rows.length > 0 ? 0 : 1));
    },
  };
}

/** Parquet gives all rows the same fields, and one type to the numbers of a column. */
function parquetLines(rows) {
  const number = (leaf) => {
    const value = leaf instanceof Long && leaf.digits.includes('.') ? Number(leaf.digits) : leaf;
    return Number.isInteger(value) ? BigInt(value) : value;
  };
  const present = (value) => {
    if (Array.isArray(value)) return value.map(present);
    if (value?.constructor !== Object) return value;
    const names = Object.keys(value).filter((name) => value[name] !== null);
    return Object.fromEntries(names.sort().map((name) => [name, present(value[name])]));
  };
  return toLines(mapLeaves(wellFormed(rows), number).map(present));
}

const filesOf = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => `${folder}/${name}`);

export const ENDS = {
  toArray: inMemory((d) => d.toArray()),
  loop: inMemory((d) => collect(d)),
  batches: inMemory(async (d) => (await collect(d.batches())).flat()),
  toVec: inMemory(async (d) => {
    const vec = await d.toVec();
    const rows = vec.toArray();
    vec.close();
    return rows;
  }),
  count: (rows) => ({ lines: [`${rows.length}`], run: async (d) => [`${await d.count()}`] }),
  jsonl: jsonLines('jsonl'),
  gzip: jsonLines('jsonl.gz'),
  json: (rows) => ({
    lines: [toJson(rows)],
    async run(d, path) {
      await d.write(`${path}.json`);
      return [respell(readText(`${path}.json`))];
    },
  }),
  csv,
  parquet: (rows) => ({
    lines: parquetLines(rows),
    async run(d, path) {
      await d.write(`${path}.parquet`);
      return parquetLines(await query(`FROM '${path}.parquet'`));
    },
  }),
  parts: (rows) => ({
    lines: chunksOf(toLines(rows), 250).flatMap((lines) => [...lines, 'end of file']),
    async run(d, path) {
      await d.writeParts(path, { format: 'jsonl.gz', rows: 250 });
      const parts = filesOf(path).map(readLines);
      return parts.flatMap((lines) => (lines.length > 0 ? [...lines, 'end of file'] : []));
    },
  }),
  parquetParts: (rows) => ({
    lines: parquetLines(rows),
    async run(d, path) {
      await d.writeParts(path, { format: 'parquet', rows: 250 });
      return parquetLines(await query(`FROM '${path}/*.parquet'`));
    },
  }),
  partitions(rows) {
    if (!rows.some(({ status }) => status)) return ENDS.parts(rows);
    const folders = groupsOf(rows, ['status']).map((group) => [
      `status=${group[0].status || '__HIVE_DEFAULT_PARTITION__'}`,
      ...toLines(group),
    ]);
    return {
      lines: folders.sort(([a], [b]) => (a < b ? -1 : 1)).flat(),
      async run(d, path) {
        await d.writeParts(path, { format: 'jsonl', rows: 250, partitionBy: 'status' });
        const names = readdirSync(path).sort();
        return names.flatMap((name) => [name, ...filesOf(`${path}/${name}`).flatMap(readLines)]);
      },
    };
  },
};
