import { SwapMap, Swapper, SwapQueue, SwapVec } from 'spillway/core';
import { expect, test } from 'vitest';
import { runScript } from '../support/command.js';
import { sandbox } from '../support/sandbox.js';

test('use after close is a clear error, also in the middle of a loop, and closing twice is fine', () => {
  const [vec, queue, map, swapper] = [
    SwapVec.from([1, 2]),
    new SwapQueue(),
    new SwapMap().set(1, 1).set(2, 2),
    new Swapper(),
  ];
  const ref = swapper.put(1);
  const loops = [vec, map].map((each) => each[Symbol.iterator]());
  for (const loop of loops) loop.next();
  for (const each of [vec, queue, map, swapper, vec, queue, map, swapper]) each[Symbol.dispose]();
  const uses = [
    () => vec.push(1),
    () => vec.length,
    () => [...vec],
    () => vec.clear(),
    () => queue.shift(),
    () => map.has(1),
    () => map.clear(),
    () => swapper.put(1),
    () => ref.get(),
  ];
  for (const use of [...uses, ...loops.map((loop) => () => loop.next())])
    expect(use).toThrow(expect.objectContaining({ code: 'SPILLWAY_CLOSED' }));
});

const SPILL_40 = `
  import { readdirSync } from 'node:fs';
  import { setTimeout as sleep } from 'node:timers/promises';
  import { SwapMap, Swapper, SwapQueue, SwapVec } from 'spillway/core';
  const descriptors = () => readdirSync('/proc/self/fd').length;
  process.stdout.write(''); // The first stream opens a descriptor of libuv's own.
  const before = descriptors();
  const all = [];
  Array.from({ length: 10 }).forEach(() => {
    const [vec, queue, map, swapper] = [SwapVec, SwapQueue, SwapMap, Swapper].map((Kind) => new Kind({ memory: 0 }));
    vec.push(1), queue.push(1), map.set(1, 1), swapper.put(1);
    all.push(vec, queue, map, swapper);
  });
  console.log(descriptors() - before);`;

test('a collection that is dropped frees its file when it is collected', () => {
  const script = `${SPILL_40}
    all.length = 0;
    for (let tries = 0; tries < 100 && descriptors() > before; tries++) await sleep(10, gc());
    console.log(descriptors() - before);`;
  expect(runScript(script, { flags: ['--expose-gc'] })).toMatchObject({ stdout: '1\n0\n', stderr: '' });
});

test("40 spilled collections leave signals to the program's own handler", () => {
  const box = sandbox();
  const script = `${SPILL_40}
    process.on('SIGINT', () => console.log('handled', process.listenerCount('SIGINT')));
    process.kill(process.pid, 'SIGINT');
    await sleep(50);
    console.log(all[0].at(0));`;
  expect(runScript(script, { env: { TMPDIR: box.spill } })).toMatchObject({
    status: 0,
    stdout: '1\nhandled 1\n1\n',
    stderr: '',
  });
  expect(box.list()).toEqual(['spill']);
});
