import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

test('enrich-orders keeps the order, retries what fails once, and rejects what always fails', () => {
  const folder = mkdtempSync(join(tmpdir(), 'enrich-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const paths = ['orders.csv', 'out.csv', 'rejects.jsonl'].map((name) => join(folder, name));
  const ids = Array.from({ length: 100 }, (_, id) => id);
  writeFileSync(paths[0], `id,postcode\n${ids.map((id) => `${id},${1000 + id}\n`).join('')}100,none\n`);

  const program = fileURLToPath(new URL('enrich-orders.js', import.meta.url));
  const printed = execFileSync(process.execPath, [program, ...paths], { encoding: 'utf8' });
  // Ten postcodes take two requests, and the unknown one four.
  expect(printed).toBe('Enriched 100 rows and rejected 1, with 114 requests.\n');
  const rows = ids.map((id) => `${id},${1000 + id},${['north', 'east', 'south', 'west'][id % 4]}\n`);
  expect(readFileSync(paths[1], 'utf8')).toBe(`id,postcode,region\n${rows.join('')}`);
  expect(JSON.parse(readFileSync(paths[2], 'utf8'))).toMatchObject({
    line: 102,
    message: '404: no such postcode',
  });
});
