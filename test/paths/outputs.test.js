// No test here writes to a name in /dev, which a fault could replace. Each makes links and nodes of its own.

import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { constants } from 'node:os';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { run, sortFile, task } from 'spillway';
import { FileArray, Swapper, SwapVec, storeObject } from 'spillway/core';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { destinationOf, nodeFileSystem } from '#core';
import { Folder } from '../../packages/workers/src/cluster/folder.ts';
import { TaskFolder } from '../../packages/workers/src/cluster/server/task-folder.ts';
import { runScript, spillway } from '../support/command.js';
import { coded } from '../support/errors.js';
import { patchFileSystem } from '../support/file-system.js';
import { openFilesIn, sandbox } from '../support/sandbox.js';
import { makeFifo, WRITERS, WRITERS_PATH } from './writers.js';

/** `up` is `real` to the system, and `here` to whoever drops the name before a `..`. */
function linkedBox() {
  const box = sandbox();
  for (const name of ['here', 'real/sub']) mkdirSync(box.path(name), { recursive: true });
  symlinkSync('../real/sub', box.path('here/link'));
  return { ...box, up: `${box.dir}/here/link/..` };
}

function opened(path, flags) {
  const fd = openSync(path, flags);
  onTestFinished(() => closeSync(fd));
  return fd;
}

async function plainOutputOf(write) {
  const box = sandbox();
  await write(box.path('plain'));
  return box.read('plain', 'latin1');
}

describe.each(Object.entries(WRITERS))('%s', (_, writer) => {
  const write = async (path) => writer(path);

  test('writes the file that the system reaches by `..` after a link', async () => {
    const box = linkedBox();
    box.write('here/data', 'unrelated');
    box.write('real/data', 'old');
    await write(`${box.up}/data`);
    expect(box.read('here/data')).toBe('unrelated');
    expect(box.read('real/data', 'latin1')).toBe(await plainOutputOf(write));
  });

  test('makes the file at the end of a chain of dangling links, and keeps the links', async () => {
    const box = linkedBox();
    symlinkSync('here/second', box.path('first'));
    symlinkSync('link/../new', box.path('here/second'));
    await write(box.path('first'));
    expect(box.read('real/new', 'latin1')).toBe(await plainOutputOf(write));
    for (const name of ['first', 'here/second'])
      expect(lstatSync(box.path(name)).isSymbolicLink()).toBe(true);
  });

  test('refuses a path that the system would refuse, and changes nothing', async () => {
    const box = sandbox();
    box.write('file', 'old');
    symlinkSync('loop', box.path('loop'));
    symlinkSync('absent/', box.path('slash'));
    symlinkSync(Buffer.of(0xff), box.path('latin'));
    const before = box.list();
    for (const [name, cause] of Object.entries({
      loop: /too many symbolic links/,
      latin: /not UTF-8/,
      slash: /is a directory/,
      spill: /is a directory/,
      'absent/': /is a directory/,
      'absent/.': /is a directory/,
      'file/': /not a directory/,
      'file/../file': /not a directory/,
      'absent/../file': /no such file/,
    }))
      await expect(write(`${box.dir}/${name}`), name).rejects.toEqual(coded('IO', cause));
    expect([box.list(), box.read('file'), openFilesIn(box.dir)]).toEqual([before, 'old', 0]);
  });

  test('leaves the old content to other hard links', async () => {
    const box = sandbox();
    linkSync(box.write('one', 'old'), box.path('other'));
    await write(box.path('one'));
    expect([box.read('one', 'latin1'), box.read('other')]).toEqual([await plainOutputOf(write), 'old']);
  });

  test('gives a FIFO the bytes of a file', async () => {
    const fifo = makeFifo(sandbox().path('fifo'));
    const reader = spawn('cat', [fifo]);
    onTestFinished(() => reader.kill());
    const [received] = await Promise.all([buffer(reader.stdout), write(fifo)]);
    expect([received.toString('latin1'), lstatSync(fifo).isFIFO()]).toEqual([
      await plainOutputOf(write),
      true,
    ]);
  });

  test('reports a full device, and does not replace it', async ({ skip }) => {
    const full = sandbox().path('full');
    skip(spawnSync('mknod', [full, 'c', '1', '7']).status !== 0, 'this user may not make devices');
    await expect(write(full)).rejects.toEqual(coded('DISK_FULL', /full: no space/));
    expect(lstatSync(full).isCharacterDevice()).toBe(true);
  });

  test.each(['a', 'w'])('goes on where a descriptor stands, however it is spelt (%s)', async (flags) => {
    const box = sandbox();
    const fd = opened(box.path('log'), flags);
    symlinkSync(`/proc/self/fd/${fd}`, box.path('link'));
    symlinkSync('/proc/self/fd', box.path('fds'));
    const folders = ['/dev/fd', '/dev//fd/.', '/proc/thread-self/fd', realpathSync('/proc/self/fd')];
    const paths = [box.path('link'), ...[...folders, `${box.dir}/fds/../fd`].map((each) => `${each}/${fd}`)];
    for (const path of paths) {
      writeSync(fd, '|');
      await write(path);
    }
    expect(box.read('log', 'latin1')).toBe(`|${await plainOutputOf(write)}`.repeat(paths.length));
    await expect(write('/proc/self/fd/99999')).rejects.toEqual(coded('IO', /99999: bad file descriptor/));
  });
});

test('the names of the standard streams stand for their descriptors', () => {
  const link = sandbox().path('link');
  symlinkSync('/dev/stdout', link);
  const paths = ['/dev/stdout', '//dev/./stdout', '/dev/../dev/stdout', link, '/dev/stderr'];
  expect(paths.map((path) => destinationOf(path).handle.fd)).toEqual([1, 1, 1, 1, 2]);
});

test('every writer and the command add to a log that is their standard output', async () => {
  const box = sandbox();
  const stdio = ['pipe', opened(box.write('log', 'old\n'), 'a'), 'pipe'];
  symlinkSync('/proc/self/fd/1', box.path('stdout'));
  const script = `import { WRITERS } from ${JSON.stringify(WRITERS_PATH)};
    for (const write of Object.values(WRITERS)) await write(${JSON.stringify(box.path('stdout'))});`;
  expect(runScript(script, { stdio })).toMatchObject({ status: 0, stderr: '' });
  expect(spillway(['sort', '-o', box.path('stdout')], { stdio, input: 'z\ny\n' }).status).toBe(0);
  const outputs = await Promise.all(Object.values(WRITERS).map(plainOutputOf));
  expect(box.read('log', 'latin1')).toBe(`old\n${outputs.join('')}y\nz\n`);
});

test('the command compresses for a name that ends in .gz, even if it leads to a descriptor', () => {
  const box = sandbox();
  symlinkSync('/proc/self/fd/1', box.path('out.gz'));
  const args = ['sort', box.write('in', 'b\na\n'), '-o', box.path('out.gz')];
  expect(String(gunzipSync(spillway(args, { encoding: 'buffer', input: undefined }).stdout))).toBe('a\nb\n');
});

test("the file behind another process's descriptor is appended to", async () => {
  const box = sandbox();
  const other = spawn('cat', { stdio: ['pipe', opened(box.write('log', 'old\n'), 'a'), 'ignore'] });
  for (const write of [WRITERS.sortFile, WRITERS.writeJSON]) await write(`/proc/${other.pid}/fd/1`);
  other.stdin.end('last\n');
  await once(other, 'exit');
  expect(box.read('log')).toBe('old\na\nb\n[1,2]\nlast\n');
});

test('the reader of a FIFO may be in the thread that calls writeJSON', async () => {
  const fifo = makeFifo(sandbox().path('fifo'));
  const values = Array(1000).fill('x'.repeat(500));
  const [, received] = await Promise.all([SwapVec.from(values).writeJSON(fifo), readFile(fifo, 'utf8')]);
  expect(JSON.parse(received)).toEqual(values);
});

test('a large collection reaches a descriptor through its tmpDir, or not at all', () => {
  const box = sandbox();
  const values = Array.from({ length: 3000 }, (_, index) => `${index}`.padEnd(1000));
  const path = `/proc/self/fd/${opened(box.path('out'), 'a')}`;
  expect(() => SwapVec.from(values, { tmpDir: box.path('absent') }).save(path)).toThrow(
    coded('IO', /tmpDir/),
  );
  SwapVec.from(values, { tmpDir: box.spill }).save(path);
  expect([[...SwapVec.open(box.path('out'))], openFilesIn(box.spill)]).toEqual([values, 0]);
});

test('a Swapper and a FileArray refuse a FIFO and a descriptor, and harm neither', () => {
  const box = sandbox();
  const fifo = makeFifo(box.path('fifo'));
  const log = `/proc/self/fd/${opened(box.write('log', 'old'), 'a')}`;
  for (const path of [fifo, log]) {
    expect(() => new Swapper().save(path, {})).toThrow(coded('INPUT', /Name a regular file/));
    expect(() => FileArray.create(path, Uint8Array)).toThrow(coded('IO', /already exists/));
  }
  expect(() => FileArray.open(fifo, Uint8Array)).toThrow(coded('INPUT', /not a file/));
  expect([lstatSync(fifo).isFIFO(), box.read('log')]).toEqual([true, 'old']);
});

describe('`..` after a link is the parent of its target', () => {
  test('for the command', () => {
    const box = linkedBox();
    box.write('here/data', 'unrelated');
    box.write('real/data', 'b\na\n');
    expect(spillway(['sort', 'link/../data', '-o', 'link/../data'], { cwd: box.path('here') }).status).toBe(
      0,
    );
    expect([box.read('here/data'), box.read('real/data')]).toEqual(['unrelated', 'a\nb\n']);
  });

  test('for snapshots and a shared FileArray', () => {
    const box = linkedBox();
    const swapper = new Swapper();
    for (const value of [1, 2]) swapper.save(`${box.up}/snapshots`, [swapper.put(value)]);
    expect([1, 2].map((at) => swapper.load(box.path('real/snapshots'), at)[0].get())).toEqual([1, 2]);
    box.write('here/array', 'unrelated');
    symlinkSync('made', box.path('real/array'));
    const array = FileArray.create(`${box.up}/array`, Uint8Array);
    array.push(7);
    expect([[...FileArray.from(array.share())], box.read('real/made')]).toEqual([[7], '\x07']);
  });

  test('for tmpDir', () => {
    const box = linkedBox();
    SwapVec.from(Array(9).fill('x'.repeat(99_000)), { memory: 0, tmpDir: box.up });
    expect([openFilesIn(box.path('real')), openFilesIn(box.path('here'))]).toEqual([1, 0]);
  });

  test("for tasks and a cluster's folders", async () => {
    const box = linkedBox();
    for (const name of ['here', 'real']) box.write(`${name}/work.mjs`, `export default () => '${name}';`);
    expect(await run(task(`${box.up}/work.mjs`))).toBe('real');
    expect(new Folder('sharedDir', box.up).path).toBe(box.path('real'));
    expect(new Folder('sharedDir', box.dir).pathOf('here/link/../work.mjs')).toBe(box.path('real/work.mjs'));
    expect(new TaskFolder(box.dir).find({ url: 'here/link/../work.mjs', exportName: 'default' }).url).toMatch(
      /real\/work.mjs$/,
    );
    expect(() => new Folder('sharedDir', box.path('here')).pathOf('link/../work.mjs')).toThrow(/outside/);
  });
});

test('the folder is synced after a save, and after a sort that replaces its input', async () => {
  const box = linkedBox();
  const synced = [];
  patchFileSystem({
    syncFolder(folder) {
      nodeFileSystem.syncFolder(folder);
      synced.push([folder, readFileSync(`${folder}/data`, 'latin1').slice(0, 4)]);
    },
  });
  symlinkSync('real/data', box.path('link'));
  writeFileSync(box.path('link'), 'b\na\n');
  await sortFile(box.path('link'), box.path('other'));
  await sortFile(box.path('link'), box.path('link'));
  storeObject(box.path('link'), 1);
  expect(synced).toEqual(['a\nb\n', 'SPIL'].map((content) => [box.path('real'), content]));
});

test.each([
  ['EINVAL', 0],
  ['EACCES', 0],
  ['EIO', 1],
])('a folder whose sync gives %s keeps the new file, with %i warnings', async (code, warnings) => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  patchFileSystem({
    syncFolder() {
      throw Object.assign(new Error(code), { code, errno: -constants.errno[code] });
    },
  });
  const path = sandbox().write('data', 'b\na\n');
  await sortFile(path, path);
  expect([readFileSync(path, 'utf8'), warn.mock.calls.length]).toEqual(['a\nb\n', warnings]);
});
