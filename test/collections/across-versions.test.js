import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';
import { checkAll, saveAll } from './every-kind.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

test.each([20, 22, 24])('every kind of value that 0.2.0 saved on Node %i opens', (version) => {
  checkAll(here(`golden-by-node/node-${version}`));
});

test('every kind of value opens as it was saved', () => {
  const { dir } = sandbox();
  saveAll(dir);
  checkAll(dir);
});

describe('a package that cannot be loaded is named, and no file is called damaged', () => {
  /** Runs a statement in a process whose `require` does not find the package, and returns the error. */
  function failureWithout(name, statement) {
    const script = `
      import Module from 'node:module';
      import { createCache, SwapVec, sortFile } from 'spillway';
      const resolve = Module._resolveFilename;
      Module._resolveFilename = (request, ...rest) => resolve(request === '${name}' ? './absent' : request, ...rest);
      try { ${statement} } catch ({ code, message }) { console.log(JSON.stringify({ code, message })); }`;
    return JSON.parse(
      execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: here('.') }),
    );
  }
  const naming = (name) => ({ code: 'SPILLWAY_IO', message: expect.stringContaining(`package ${name} `) });
  const golden = (name) => JSON.stringify(here(`golden-by-node/node-20/${name}.spill`));

  test.each([
    ['lz4-napi', `SwapVec.open(${golden('vec-lz4')}).toArray()`],
    ['msgpackr', `SwapVec.open(${golden('vec')}).toArray()`],
    ['lru-cache', `createCache('1MiB')`],
    ['iconv-lite', `await sortFile('in.txt', 'out.txt', { encoding: 'shift_jis' })`],
  ])('%s', (name, statement) => {
    expect(failureWithout(name, statement)).toEqual(naming(name));
  });

  test('without lz4-napi, a save with lz4 fails and leaves the old file', () => {
    const box = sandbox();
    const path = JSON.stringify(box.write('saved', 'old'));
    const save = `SwapVec.from(['a'.repeat(999)], { compression: 'lz4' }).save(${path})`;
    expect(failureWithout('lz4-napi', save)).toEqual(naming('lz4-napi'));
    expect([box.read('saved'), box.list()]).toEqual(['old', ['saved', 'spill']]);
  });
});
