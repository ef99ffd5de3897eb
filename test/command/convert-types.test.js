import { expect, test } from 'vitest';
import { spillway } from '../support/command.js';
import { pool } from '../support/datasets.js';
import { sandbox } from '../support/sandbox.js';

const INPUTS = {
  csv: 'id,day\n01,25/03/2024\n',
  jsonl: '{"id":"01","day":"25/03/2024"}\n',
  json: '[{"id":"01","day":"25/03/2024"}]',
};
const OUTPUTS = {
  csv: 'id,day\n1,2024-03-25T00:00:00.000Z\n',
  jsonl: '{"id":1,"day":"2024-03-25T00:00:00.000Z"}\n',
  json: '[\n{"id":1,"day":"2024-03-25T00:00:00.000Z"}\n]\n',
};

test.each([
  ['json', 'jsonl'],
  ['json', 'json'],
  ['jsonl', 'jsonl'],
  ['csv', 'csv'],
])('convert --types converts from %s to %s', async (from, to) => {
  const input = sandbox().write(`in.${from}`, INPUTS[from]);
  const { stdout, stderr } = await spillway(['convert', input, '--types', 'id=number,day=date', '--to', to]);
  expect([`${stdout}`, stderr]).toEqual([OUTPUTS[to], '']);
});

test('write keeps typed records only in their own format, which JSON Lines are not for an array', async () => {
  const box = sandbox();
  for (const from of ['json', 'jsonl'])
    await pool
      .dataset(box.write(`in.${from}`, INPUTS[from]), { types: { id: 'number', day: 'date' } })
      .write(box.path(`from-${from}.jsonl`));
  expect([box.read('from-json.jsonl'), box.read('from-jsonl.jsonl')]).toEqual([OUTPUTS.jsonl, INPUTS.jsonl]);
});
