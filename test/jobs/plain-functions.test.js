import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { basename } from 'node:path';
import { buildSync } from 'esbuild';
import { map, produce, run, task } from 'spillway';
import { Cluster } from 'spillway/bullmq';
import { expect, onTestFinished, test } from 'vitest';
import { ROOT, startNode } from '../support/command.js';
import { longTest } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { sandbox } from '../support/sandbox.js';
import { range } from '../support/threads.js';

test('every form of function runs in a thread as it does here', async () => {
  const holder = {
    method(n) {
      return n + 1;
    },
    async 'odd name'(n) {
      return n + 2;
    },
  };
  const functions = [
    (n) => n * n,
    async (n) => Buffer.from(new URL(`http://a/${n}`).pathname).toString('hex'),
    function factorial(n) {
      return n < 2 ? 1 : n * factorial(n - 1);
    },
    (n) => {
      class Box {
        #value = n;
        get value() {
          return this.#value;
        }
      }
      const { value: name = 0 } = new Box();
      return { name, text: 'rate' };
    },
    async (n) => (await import('node:path')).basename(`/a/${n}`),
    async (n) => (await import('../tasks/work.js')).default(n),
    ...Object.values(holder),
  ];
  expect(await Promise.all(functions.map((call) => run(call, 5)))).toEqual(
    await Promise.all(functions.map((call) => call(5))),
  );
  expect(await run(() => 'no input')).toBe('no input');
});

test('map, produce and its keys take plain functions', async () => {
  function* countDown(from) {
    for (let n = from; n > 0; n--) yield n;
  }
  expect(await map((n) => n * 3, range(1000)).toArray()).toEqual(range(1000).map((n) => n * 3));
  expect(await produce(countDown, [2, 3], { by: (n) => -n }).toArray()).toEqual([3, 2, 2, 1, 1]);
  expect(await produce(countDown, [2, 3], { compare: (a, b) => a - b }).toArray()).toEqual([1, 1, 2, 2, 3]);
});

test('a function that needs something around it is refused at the call, with the name and the remedies', async () => {
  const [rate, name, crypto, URL] = [2, 'Ada', { mine: true }, 'a string'];
  const refused = [
    [(n) => n * rate, /uses rate from outside.*data.*task\(url/],
    [(n = rate) => n, /uses rate /],
    [() => () => ({ rate }), /uses rate /],
    [() => name, /uses name /],
    [() => crypto.mine, /uses crypto /],
    [() => URL.length, /uses URL /],
    [(path) => basename(path), /uses basename /],
    [() => import.meta.url, /import\.meta/],
    [
      function method() {
        return this.rate;
      },
      /uses this /,
    ],
    [((n) => n).bind(null), /bound or native/],
    [Math.sqrt, /bound or native/],
    [class Job {}, /is a class/],
  ];
  for (const [call, message] of refused) {
    expect(() => task(call)).toThrow(coded('OPTION', message));
    expect(() => map(call, [1])).toThrow(coded('OPTION', message));
    await expect(run(call, 1)).rejects.toEqual(coded('OPTION', message));
  }
});

test('data and inputs stay text, and so does what a function claims as its source', async () => {
  const text = `'); throw new Error('ran'); //\${1}\``;
  const join = Object.assign((input, job) => input + job.data, { toString: () => '() => "forged"' });
  Object.defineProperty(join, 'name', { value: text });
  expect(await run(task(join, { data: text }), text)).toBe(text + text);
});

test('equal functions in two folders each import from their own', async () => {
  const source = `export default (run) => run(async () => (await import('./name.mjs')).default);`;
  for (const name of ['first', 'second']) {
    const box = sandbox();
    box.write('name.mjs', `export default '${name}';`);
    const { default: start } = await import(box.write('start.mjs', source));
    expect(await Promise.all(range(20).map(() => start(run)))).toEqual(Array(20).fill(name));
  }
});

test('an error names the function and its input', async () => {
  const parse = (text) => JSON.parse(text);
  await expect(run(parse, '{')).rejects.toMatchObject({
    name: 'SyntaxError',
    input: '{',
    stack: expect.stringContaining("task function parse on the input '{'"),
  });
});

const PROGRAM = `import { basename } from 'node:path';
import { run } from 'spillway';
const nested = async (n) => {
  const twice = (m) => m * 2;
  class Box { value = n > 0 ? twice(n) : 0; }
  return new Box().value + (await import('node:path')).sep;
};
const outcomes = [await run(nested, 21), await run((path) => basename(path), 'a').catch(({ code }) => code)];
`;

function project() {
  const box = sandbox();
  box.write('package.json', '{ "type": "module" }');
  mkdirSync(box.path('node_modules'));
  symlinkSync(ROOT, box.path('node_modules/spillway'));
  for (const name of ['tsx', 'vitest', '@vitest'])
    symlinkSync(`${ROOT}node_modules/${name}`, box.path(`node_modules/${name}`));
  return box;
}

test('plain functions work under Node, tsx and a minified esbuild bundle', () => {
  const box = project();
  const source = `${PROGRAM}console.log(...outcomes);`;
  buildSync({
    entryPoints: [box.write('main.js', source)],
    outfile: box.path('bundle.js'),
    external: ['spillway'],
    ...{ bundle: true, minify: true, platform: 'node', format: 'esm' },
  });
  for (const args of [['main.js'], ['--import', 'tsx', box.write('typed.ts', source)], ['bundle.js']])
    expect(spawnSync(process.execPath, args, { cwd: box.dir, encoding: 'utf8' })).toMatchObject({
      stdout: '42/ SPILLWAY_OPTION\n',
      stderr: '',
    });
});

longTest.each(['v8', 'istanbul'])('plain functions work under vitest with %s coverage', async (provider) => {
  const box = project();
  box.write('main.js', `${PROGRAM}export default outcomes;`);
  box.write(
    'main.test.js',
    `import outcomes from './main.js';
    test('outcomes', () => expect(outcomes).toEqual(['42/', 'SPILLWAY_OPTION']));`,
  );
  // The link to this repository would make vitest take Spillway for a part of the project.
  const config = {
    globals: true,
    server: { deps: { external: ['/dist/'] } },
    coverage: { provider, reporter: ['json'] },
  };
  box.write('vitest.config.js', `export default ${JSON.stringify({ test: config })}`);
  const args = [`${ROOT}node_modules/vitest/vitest.mjs`, 'run', '--coverage'];
  const { ended } = startNode(args, { cwd: box.dir, stdio: ['ignore', 'ignore', 'pipe'] });
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
});

test('a cluster refuses a plain function with the remedy, before it reaches for Redis', async () => {
  const box = sandbox();
  const cluster = new Cluster({ connection: { path: box.path('redis.sock') }, sharedDir: box.dir });
  onTestFinished(() => cluster.close({ cancel: true }));
  const refusal = coded('OPTION', /no plain function.*Export it from a module/);
  for (const given of [(n) => n, task((n) => n), task('work.js', 'square', { setup: () => 1 })]) {
    await expect(cluster.run(given, 1)).rejects.toEqual(refusal);
    expect(() => cluster.map(given, [1])).toThrow(refusal);
  }
});
