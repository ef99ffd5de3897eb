import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { EFFORT, longTest } from '../support/effort.js';
import { duckFile } from '../support/parquet.js';
import { memorySandbox } from '../support/sandbox.js';

const ROWS = `SELECT range * 1000 AS id, if(range % 7 = 0, NULL, 'é' || range % 3) AS few, md5(range::TEXT)[:range % 20] AS text,
  range % 3 = 0 AS flag, (range / 8)::DECIMAL(30, 3) AS price, range / 3 AS real, range(range % 4) AS list,
  MAP { range % 5: { clock: TIME '01:02:03' } } AS map FROM range(60)`;
const OPTIONS = [
  'COMPRESSION uncompressed',
  'COMPRESSION snappy',
  'COMPRESSION uncompressed, PARQUET_VERSION V2',
  'COMPRESSION zstd',
  'COMPRESSION lz4',
];
const CODES = ['rows', 'SPILLWAY_CORRUPT', 'SPILLWAY_INPUT', 'SPILLWAY_LIMIT'];

longTest('damaged pages and footers give rows or a coded error, in little time and memory', async () => {
  const box = memorySandbox();
  const paths = [];
  for (const [index, options] of OPTIONS.entries())
    paths.push(await duckFile(box.path(`${index}.parquet`), ROWS, options));
  const program = fileURLToPath(new URL('damage.js', import.meta.url));
  const { status, stdout, stderr } = spawnSync(process.execPath, [program, box.dir, 100 * EFFORT, ...paths], {
    encoding: 'utf8',
    timeout: 60_000 + 10_000 * EFFORT,
  });
  expect([status, stderr]).toEqual([0, '']);
  const { outcomes, faults, mebibytes } = JSON.parse(stdout);
  expect(faults).toEqual([]);
  expect(CODES).toEqual(expect.arrayContaining(Object.keys(outcomes)));
  expect(Object.keys(outcomes)).toEqual(expect.arrayContaining(['rows', 'SPILLWAY_CORRUPT']));
  expect(mebibytes).toBeLessThan(384);
});
