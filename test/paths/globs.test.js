import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { runScript } from '../support/command.js';
import { pool } from '../support/datasets.js';
import { coded } from '../support/errors.js';
import { duckFile } from '../support/parquet.js';
import { sandbox } from '../support/sandbox.js';

/** Each file's one line is its name. */
function tree(names, links = {}) {
  const box = sandbox();
  for (const name of names) {
    mkdirSync(dirname(box.path(name)), { recursive: true });
    box.write(name, `${name}\n`);
  }
  for (const [name, target] of Object.entries(links)) symlinkSync(target, box.path(name));
  return box;
}

function workIn(folder) {
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
}

const read = async (source) => (await pool.dataset(source, { format: 'lines' }).toArray()).sort();

test.each(['.', 'd', 'd/2024', 'd/2024/deep', 'jump'])(
  'from the folder %s, a glob gives what bash does',
  async (from) => {
    const names = [
      '2023/a.csv',
      '2023/b.tsv',
      '2024/a.csv',
      '2024/.h.csv',
      '2024/deep/c.csv',
      '.git/x.csv',
      '_x/10.csv',
    ];
    const box = tree([...names.map((name) => `d/${name}`), 'top.csv'], {
      jump: 'd/2024/deep',
      'd/2023/l.csv': '../../top.csv',
    });
    workIn(box.path(from));
    const below = [
      '*/*.csv',
      '**/*.csv',
      '**',
      '20{23,24}/a.*',
      '{2023/b,2024/deep/c}.?sv',
      '202[!3]/*',
      '*/.*.csv',
      '*/../2023/*',
      '{2020..2024}/*.{csv,json}',
      '*/@(a|b).*',
      '*/!(a).csv',
      '*/[[:digit:]]*',
      '*//a.csv',
      '**/deep/*',
      '*/a.csv',
    ];
    const globs = [
      ...below.map((glob) => `${box.dir}/d/${glob}`),
      '**/*.csv',
      './*.csv',
      from === '.' ? 'd/../*/*/*.csv' : '../*/*.csv',
      `${box.dir}/jump/../*.csv`,
      `${box.dir}/j*/*`,
    ];
    const script = globs
      .map((glob) => `for f in ${glob}; do [ -f "$f" ] && echo "$(<"$f")"; done; echo =`)
      .join('\n');
    const answers = execFileSync('bash', ['-O', 'globstar', '-O', 'extglob', '-c', script], {
      encoding: 'utf8',
    }).split('=\n');
    for (const [index, glob] of globs.entries()) {
      // Bash follows a link under ** for one level only.
      if (glob === '**/*.csv' && from === '.') continue;
      const expected = answers[index].split('\n').slice(0, -1).sort();
      if (expected.length > 0) expect(await read(glob), glob).toEqual(expected);
      else await expect(read(glob), glob).rejects.toEqual(coded('IO', /No file matches/));
    }
  },
);

test.each(['export (1)', '[1]', '{1,2}', '!1', '+(1)', '@(1|2)', '#1', 'a\\1', '"1"', '1?'])(
  'the folder %s is taken as it is spelt',
  async (name) => {
    const box = tree([`x/${name}/a.csv`, 'x/export 1/a.csv', 'x/1/a.csv', 'x/a1/a.csv', 'x/12/a.csv']);
    workIn(box.path('x'));
    for (const source of [`${name}/*.csv`, `${box.dir}/x/${name}/**`, name])
      expect(await read(source), source).toEqual([`x/${name}/a.csv`]);
  },
);

test('parentheses after a wildcard are part of a name, unless they hold alternatives', async () => {
  const box = tree(['x/export (1)/a (2).csv', 'x/export 1/a 2.csv', 'x/b.csv', 'x/c.csv']);
  for (const glob of ['*/export (1)/*', '**/*(2).csv', '*/export \\(1\\)/*'])
    expect(await read(box.path(glob)), glob).toEqual(['x/export (1)/a (2).csv']);
  expect(await read(box.path('x/(b|d)*.csv'))).toEqual(['x/b.csv']);
});

test('links are followed, and one that leads back up is followed no further', async () => {
  const links = {
    'd/out': '../e',
    'd/self': '.',
    'd/s/up': '../..',
    'e/back': '../d',
    'd/l.csv': '../top.csv',
  };
  const box = tree(['d/a.csv', 'd/s/b.csv', 'e/c.csv', 'top.csv'], links);
  for (const source of ['d', 'd/**/*.csv'])
    expect(await read(box.path(source))).toEqual(['d/a.csv', 'd/s/b.csv', 'e/c.csv', 'top.csv']);
});

test.each(['gone', 'b.csv'])(
  'a link to %s, which is no file, is an error if it is asked for',
  async (target) => {
    const box = tree(['d/a.csv'], { 'd/b.csv': target });
    for (const source of ['d', 'd/*.csv', '*/b.csv'])
      await expect(read(box.path(source))).rejects.toEqual(coded('IO', /d\/b.csv: it is a link/));
    expect(await read(box.path('**/a*'))).toEqual(['d/a.csv']);
  },
);

test('a name that is not UTF-8 is an error', async () => {
  const box = tree(['d/a.csv']);
  writeFileSync(Buffer.from(box.path('d/caf\xe9.csv'), 'latin1'), 'x\n');
  for (const source of ['d', 'd/*.csv'])
    await expect(read(box.path(source))).rejects.toEqual(coded('IO', /caf\ufffd.csv/));
});

test('a glob that ends in a slash reads folders, and the error for one without says so', async () => {
  const box = tree(['t/y=1/a.csv', 't/y=1/_SUCCESS', 't/y=2/m=1/b.csv']);
  expect(await read(box.path('t/y=*/'))).toEqual(['t/y=1/a.csv', 't/y=2/m=1/b.csv']);
  await expect(read(box.path('t/y=*'))).rejects.toEqual(coded('IO', /end it with a slash/));
});

test('a folder that the user may not read is an error, unless it holds no data', () => {
  const locked = ['d/locked', 'e/.trash', 'e/_temporary', 'e/lost+found'];
  const box = tree(['d/open/a.csv', 'e/a.csv', ...locked.map((folder) => `${folder}/a.csv`)]);
  chmodSync(box.dir, 0o755);
  for (const folder of locked) chmodSync(box.path(folder), 0);
  const { stdout, stderr } = runScript(`
    import { dataset } from 'spillway';
    process.chdir(${JSON.stringify(box.dir)});
    const count = (source) => dataset(source, { format: 'lines', threads: 1 }).count().catch((error) => error.message);
    await count('e/*.csv');
    if (process.getuid() === 0) process.setuid(65534);
    for (const source of ['d', 'd/*/*.csv', 'd/**/a.csv', 'd/*/a.csv', 'd/locked/*', 'e']) console.log(await count(source));`);
  for (const folder of locked) chmodSync(box.path(folder), 0o755);
  const denied = expect.stringMatching(/^Cannot .* d\/locked.*: permission denied/);
  expect(stdout.trim().split('\n'), stderr).toEqual([...Array(5).fill(denied), '1']);
});

describe.each([
  ['Delta', '_delta_log/00000000000000000000.json'],
  ['Hudi', '.hoodie/hoodie.properties'],
  ['Iceberg', 'metadata/v1.metadata.json'],
])('%s', (table, log) => {
  test('is refused however it is reached, but a file of it can be named', async () => {
    const box = tree([`lake/t/${log}`, 'lake/t/data/y=1/.crc'], { link: 'lake/t/data' });
    const file = await duckFile(box.path('lake/t/data/y=1/a.parquet'), 'SELECT 1 AS n');
    for (const source of [
      'lake',
      'lake/t',
      'lake/t/data/y=1',
      'lake/t/**/*.parquet',
      'l*/*/data/*/*',
      'link',
    ])
      await expect(pool.dataset(box.path(source)).count(), source).rejects.toEqual(
        coded('INPUT', `lake/t is an? ${table} table`),
      );
    expect(await pool.dataset(file).toArray()).toEqual([{ n: 1 }]);
    expect(await read(box.path(`lake/t/${dirname(log)}/*`))).toEqual([`lake/t/${log}`]);
  });
});

test('a folder named metadata makes no Iceberg table', async () => {
  const box = tree(['metadata/notes.json', 'data/.crc']);
  await duckFile(box.path('data/a.parquet'), 'SELECT 1 AS n');
  expect(await pool.dataset(box.path('data')).count()).toBe(1);
});
