// `spillway describe`, and the flags for types and nulls.

import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { BIN, spillway } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

const TABLE = 'n,name\n1,ann\n1,\x1b[2J\n2,東京\n4,\nNA,ann\n';

function run(line, input = '') {
  const box = sandbox();
  box.write('a.csv', TABLE);
  box.write('a.json', '[{"d":1},{"d":2,"m":"x"}]');
  box.write('b.jsonl', '{"d":1,"e":"2"}\n');
  return spillway(line.split(' '), { cwd: box.dir, input });
}

test.each([
  [
    'describe a.csv',
    '',
    'name,type,count,missing,distinct,min,max,mean\nn,integer,4,1,3,1,4,2\nname,text,4,1,3,\x1b[2J,東京,\n',
  ],
  [
    'describe --to jsonl --columns name,type',
    TABLE,
    '{"name":"n","type":"integer"}\n{"name":"name","type":"text"}\n',
  ],
  ['convert --types infer --to jsonl', 'a,b\n007,1\n', '{"a":"007","b":1}\n'],
  [
    'convert --types a=decimal(5,2),b=day --null - --to jsonl',
    'a,b,c\n7,-,-\n',
    '{"a":"7.00","b":null,"c":null}\n',
  ],
  ['convert a.json --to csv', '', 'd,m\n1,\n2,x\n'],
  ['join a.json b.jsonl --on d --types e=number --to jsonl', '', '{"d":1,"e":2}\n'],
])('%s', (line, input, stdout) => {
  expect(run(line, input)).toEqual({ status: 0, stdout, stderr: '' });
});

test('join warns of a field of --types that neither side has', () => {
  expect(run('join a.json b.jsonl --on d --types z=number').stderr).toMatch(
    /^[^\n]*No row has the field 'z'[^\n]*\n$/,
  );
});

test('a terminal gets a table with histograms, and no control character of the data', ({ skip }) => {
  const path = sandbox().write('a.csv', TABLE);
  const command = `"${process.execPath}" "${BIN}" describe "${path}" --no-progress`;
  const { stdout, error } = spawnSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8' });
  skip(error !== undefined || process.platform !== 'linux', "util-linux's script is not installed");
  expect(stdout.split('\r\n')).toEqual([
    'name  type     count  missing  distinct  min   max   mean  histogram',
    '────  ───────  ─────  ───────  ────────  ────  ────  ────  ─────────',
    'n     integer      4        1         3  1     4        2  █▄ ▄',
    'name  text         4        1         3  �[2J  東京',
    '',
    '5 rows, 2 fields',
    '',
  ]);
});
