import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

test('Parquet and Arrow load where `require` refuses ES modules, as under Jest', () => {
  const box = sandbox();
  const script = `
    import { dataset } from 'spillway';
    const [parquet, arrow] = ${JSON.stringify([box.path('a.parquet'), box.path('a.arrow')])};
    await dataset({ values: [{ n: 1.5, list: ['a'] }] }).write(parquet);
    await dataset(parquet).write(arrow);
    console.log(JSON.stringify(await dataset(arrow).toArray()));`;
  const { stdout, stderr } = runScript(script, { flags: ['--no-experimental-require-module'] });
  expect([stdout, stderr]).toEqual(['[{"n":1.5,"list":["a"]}]\n', '']);
});
