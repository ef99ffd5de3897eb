import { deepStrictEqual, ok } from 'node:assert';
import { mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { ByteQueue, nodeFileSystem, useFileSystem } from '#core';
import { operations } from '../support/collections.js';
import { runScript } from '../support/command.js';
import { runs } from '../support/effort.js';
import { coded } from '../support/errors.js';
import { memorySandbox } from '../support/sandbox.js';

/** The 4-byte records numbered from `from` up to `to`. */
const records = (from, to) =>
  Buffer.from(Uint32Array.from({ length: to - from }, (_, at) => from + at).buffer);

function drain(path) {
  const queue = ByteQueue.open(path);
  const bytes = queue.dequeue(queue.length);
  queue.close();
  return bytes;
}

function replaceOperations(replacements) {
  useFileSystem({ ...nodeFileSystem, ...replacements });
  onTestFinished(() => useFileSystem(nodeFileSystem));
}

/** Runs `work`, and calls `observe` before each file operation, in the middle of each write and at the end. */
function observing(observe, work) {
  const observed = ([name, operate]) => [
    name,
    (...args) => {
      observe();
      if (name === 'write') args[1] = args[1].subarray(0, Math.max(7, args[1].length - 5));
      return operate(...args);
    },
  ];
  useFileSystem(Object.fromEntries(Object.entries(nodeFileSystem).map(observed)));
  try {
    work();
    observe();
  } finally {
    useFileSystem(nodeFileSystem);
  }
}

test('a crash at any file operation leaves whole records, with every frozen one that was not taken', () => {
  const steps = operations(
    {
      add: [fc.integer({ min: 1, max: 30 })],
      take: [fc.integer({ min: 1, max: 30 })],
      rare: [fc.constantFrom('trim', 'trim', 'suspend', 'freeze', 'clear')],
    },
    25,
  );
  const [box, copy] = [memorySandbox(), memorySandbox()];
  const path = box.path('queue');
  const survives = (memory, count, list) => {
    // The queue holds the records from `taken` up to `added`. Those before `frozen` have to survive.
    let [taken, frozen, added] = [0, count, count];
    const crashes = new Map();
    const snapshot = () => {
      const names = readdirSync(box.dir).filter((name) => name !== 'spill' && !name.endsWith('.tmp'));
      const crash = { taken, frozen, added, files: names.map((name) => [name, box.read(name, 'hex')]) };
      crashes.set(JSON.stringify(crash), crash);
    };
    writeFileSync(path, records(0, count));
    observing(snapshot, () => {
      let queue = ByteQueue.open(path, { memory });
      for (const [name, argument] of list) {
        if (name === 'add') {
          queue.enqueue(records(added, added + argument));
          added += argument;
        } else if (name === 'take') {
          for (const end = Math.min(taken + argument, added); taken < end; taken++)
            deepStrictEqual(Buffer.concat([queue.dequeue(1), queue.dequeue(3)]), records(taken, taken + 1));
        } else {
          if (argument === 'clear') taken = added;
          queue[argument]();
          if (argument === 'freeze') [frozen, queue] = [added, ByteQueue.open(path, { memory })];
        }
      }
      snapshot();
      taken = added;
      queue.close();
    });

    for (const [label, crash] of crashes) {
      for (const [name, hex] of crash.files) copy.write(name, Buffer.from(hex, 'hex'));
      if (crash.files.length === 0) continue;
      const bytes = drain(copy.path('queue'));
      const first = bytes.length > 0 ? bytes.readUInt32LE(0) : crash.taken;
      const end = first + bytes.length / 4;
      ok(first <= crash.taken && end >= crash.frozen && end <= crash.added, label);
      deepStrictEqual([bytes, copy.list()], [records(first, end), ['spill']], label);
    }
  };
  fc.assert(fc.property(fc.constantFrom(6, 22, 50, 4096), fc.nat(120), steps, survives), runs(20));
});

test.each([2, 9, 16, 23, Infinity])(
  'SIGKILL at file operation %d keeps the frozen records that were not taken',
  (n) => {
    const path = memorySandbox().write('queue', records(0, 100_000));
    const { signal } = runScript(`
    import { ByteQueue, nodeFileSystem, useFileSystem } from '#core';
    const die = () => process.kill(process.pid, 'SIGKILL');
    let left = ${n};
    const deadly = ([name, operate]) => [name, (...args) => (--left === 0 && die(), operate(...args))];
    useFileSystem(Object.fromEntries(Object.entries(nodeFileSystem).map(deadly)));
    const queue = ByteQueue.open(${JSON.stringify(path)});
    for (let index = 0; index < 95_000; index++) queue.dequeue(4);
    queue.enqueue(Buffer.alloc(100_000, 255));
    queue.trim();
    die();`);
    expect(signal).toBe('SIGKILL');
    const bytes = drain(path);
    expect([0, 95_000].some((first) => bytes.equals(records(first, 100_000)))).toBe(true);
  },
);

test('a queue that ends without freeze opens as it was frozen', () => {
  const path = memorySandbox().write('queue', records(0, 100_000));
  const queue = ByteQueue.open(path);
  for (let index = 0; index < 95_000; index++) queue.dequeue(4);
  queue.enqueue(records(100_000, 100_100));
  queue.suspend();
  expect(drain(path).equals(records(0, 100_000))).toBe(true);
});

test.each(['open', 'create'])('%s finds nothing of a queue that spilled and was never frozen', (resume) => {
  const box = memorySandbox();
  const abandoned = ByteQueue.create(box.path('queue'), { memory: 10 });
  for (let index = 0; index < 100; index++) abandoned.enqueue(records(index, index + 1));
  abandoned.suspend();
  const queue = ByteQueue[resume](box.path('queue'));
  expect([queue.length, box.list()]).toEqual([0, ['queue', 'spill']]);
});

test('the frozen file gives its space back once all of it has been taken', () => {
  const path = memorySandbox().write('queue', records(0, 1000));
  const queue = ByteQueue.open(path);
  queue.enqueue(records(1000, 1002));
  queue.dequeue(3996);
  queue.dequeue(4);
  expect(statSync(path).size).toBe(4000);
  expect([queue.dequeue(4), statSync(path).size]).toEqual([records(1000, 1001), 0]);
  queue.close();
});

test.each(['freeze', 'trim'])('a %s that fails after its rename leaves the queue as it was', (method) => {
  const path = memorySandbox().write('queue', records(0, 100));
  const queue = ByteQueue.open(path, { memory: 22 });
  queue.dequeue(8);
  for (let index = 100; index < 120; index++) queue.enqueue(records(index, index + 1));
  replaceOperations({
    rename(from, to) {
      nodeFileSystem.rename(from, to);
      throw new Error('the folder cannot be synced');
    },
  });
  expect(() => queue[method]()).toThrow(coded('IO', /cannot be synced/));
  useFileSystem(nodeFileSystem);
  queue.freeze();
  expect(readFileSync(path)).toEqual(records(2, 120));
});

test('a path through a link and .. is the file that the system resolves', () => {
  const box = memorySandbox();
  mkdirSync(box.path('real/sub'), { recursive: true });
  symlinkSync('real/sub', box.path('link'));
  box.write('queue', 'unrelated');
  const queue = ByteQueue.create(`${box.dir}/link/../queue`, { memory: 2 });
  queue.enqueue(Buffer.from('queued'));
  queue.freeze();
  expect([box.read('queue'), box.read('real/queue')]).toEqual(['unrelated', 'queued']);
});

test('a queue may have the longest name that a file can', () => {
  const path = join(memorySandbox().dir, 'q'.repeat(255));
  const queue = ByteQueue.create(path, { memory: 2 });
  queue.enqueue(records(0, 9));
  queue.freeze();
  expect(drain(path)).toEqual(records(0, 9));
});
