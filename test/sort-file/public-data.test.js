import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { byCodePoint, exactDecimal, referenceSort, TYPES } from '../support/reference-order.js';
import { sandbox } from '../support/sandbox.js';
import { sharedFile } from '../support/shared-data.js';
import { sortEveryWay } from '../support/sorting.js';

const textKey = (name, desc) => ({ of: (row) => row[name] || undefined, compare: byCodePoint, desc });
const linesOf = (bytes) =>
  bytes
    .toString('latin1')
    .replace(/\r?\n$/, '')
    .split(/\r?\n/);

test('csv-spectrum: every file parses to its listed rows after a sort by each column', async (context) => {
  const names = readdirSync(sharedFile('csv-spectrum/csvs', context));
  expect(names).toHaveLength(11);
  for (const name of names) {
    const rows = JSON.parse(
      readFileSync(sharedFile(`csv-spectrum/json/${name.replace('.csv', '.json')}`, context)),
    );
    for (const field of Object.keys(rows[0])) {
      const { text } = await sortEveryWay(
        sandbox(),
        name,
        readFileSync(sharedFile(`csv-spectrum/csvs/${name}`, context)),
        { by: { field, desc: true } },
      );
      expect(parse(text, { columns: true }), `${name} by ${field}`).toEqual(
        referenceSort(rows, [textKey(field, true)]),
      );
    }
  }
});

test.for([
  ['schemaorg/schemaorg-current-https-properties.csv', ',', 'comment', 1521],
  ['lichess-chess-openings/c.tsv', '\t', 'name', 1250],
])('%s keeps every record', async ([name, delimiter, by, count], context) => {
  const input = readFileSync(sharedFile(name, context));
  const { bytes, stats } = await sortEveryWay(sandbox(), name.split('/')[1], input, { by });
  const rowsOf = (content) => parse(content, { columns: true, delimiter });
  expect(stats.records).toBe(count);
  expect(rowsOf(bytes)).toEqual(referenceSort(rowsOf(input), [textKey(by)]));
  expect(linesOf(bytes).sort()).toEqual(linesOf(input).sort());
});

test('gsm8k keeps its escapes', async (context) => {
  const input = readFileSync(sharedFile('gsm8k/test.jsonl', context));
  const { bytes } = await sortEveryWay(sandbox(), 'test.jsonl', input, { by: 'question' });
  expect(linesOf(bytes)).toEqual(
    referenceSort(linesOf(input), [{ of: (line) => JSON.parse(line).question, compare: byCodePoint }]),
  );
});

test('it-nrw keeps its title lines on top, and is sorted by numbers with decimal commas', async (context) => {
  const input = readFileSync(sharedFile('it-nrw/44211-11i_00.csv', context));
  const { bytes } = await sortEveryWay(sandbox(), 'in.csv', input, {
    skip: 6,
    header: false,
    by: '4:number:desc',
  });
  const key = {
    of: (line) => exactDecimal((line.split(';')[3] ?? '').replace(',', '.')),
    compare: TYPES.number.compare,
    desc: true,
  };
  const lines = linesOf(input);
  expect(linesOf(bytes)).toEqual([...lines.slice(0, 6), ...referenceSort(lines.slice(6), [key])]);
});
