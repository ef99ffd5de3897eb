import { deepStrictEqual, strictEqual } from 'node:assert';
import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { SwapMap, SwapQueue, SwapVec } from 'spillway/core';
import { test } from 'vitest';
import { item, operations, storage } from '../support/collections.js';
import { runs } from '../support/effort.js';
import { memorySandbox, openFilesIn } from '../support/sandbox.js';
import { collect } from '../support/threads.js';

const index = fc.integer({ min: -120, max: 120 });
const items = fc.array(item, { maxLength: 80, size: 'max' });
const among = (others) => (value) => others.some((other) => isDeepStrictEqual(value, other));

/** Saves and opens a collection, and goes on with the opened one. */
function reopened(collection, box, options) {
  collection.save(box.path('saved'));
  collection.close();
  return collection.constructor.open(box.path('saved'), options);
}

test('a SwapVec does what an Array does', async () => {
  const box = memorySandbox();
  const steps = operations({
    push: [item],
    pushAll: [items],
    pushStream: [fc.array(fc.nat())],
    pushSelf: [],
    unshift: [fc.array(item, { maxLength: 3 })],
    at: [index],
    slice: [index, index],
    includes: [item],
    search: [item, index],
    set: [fc.array(fc.tuple(index, item), { maxLength: 8 })],
    pop: [fc.nat(70)],
    next: [fc.nat(40)],
    removeAll: [fc.array(item, { maxLength: 3 })],
    retainAll: [items],
    flush: [],
    reopen: [],
    clear: [fc.nat(5)],
  });
  const agrees = async (chosen, maxItems, list) => {
    const options = { ...chosen, maxItems, tmpDir: box.spill };
    const array = [];
    let vec = new SwapVec(options);
    let iterators = [vec[Symbol.iterator](), array.values()];
    const keep = (isKept) => array.splice(0, Infinity, ...array.filter(isKept)).length - array.length;
    const perform = {
      push: (value) => strictEqual(vec.push(value), array.push(value)),
      pushAll: async (values) => strictEqual(await vec.pushAll(values), array.push(...values)),
      pushStream: async (values) =>
        strictEqual(await vec.pushAll(Readable.from(values)), array.push(...values)),
      pushSelf: async () => array.length < 300 && strictEqual(await vec.pushAll(vec), array.push(...array)),
      unshift: (values) => strictEqual(vec.unshift(...values), array.unshift(...values)),
      at: (at) => deepStrictEqual(vec.at(at), array.at(at)),
      slice: (start, end) => deepStrictEqual(vec.slice(start, end), array.slice(start, end)),
      includes: (value) => strictEqual(vec.includes(value), among(array)(value)),
      search(value, from) {
        const isIt = among([value]);
        const skipped = array.length - array.slice(from).length;
        strictEqual(
          vec.indexOf(value, from),
          array.findIndex((each, at) => at >= skipped && isIt(each)),
        );
        for (const name of ['find', 'findIndex', 'some', 'every'])
          deepStrictEqual(vec[name](isIt), array[name](isIt));
      },
      set(changes) {
        for (const [at, value] of array.length > 0 ? changes : []) {
          vec.set(at % array.length, value);
          array.splice(at % array.length, 1, value);
        }
      },
      pop(count) {
        for (let left = count; left > 0; left--) deepStrictEqual(vec.pop(), array.pop());
      },
      next(count) {
        for (let left = count; left > 0; left--) {
          const [actual, expected] = iterators.map((each) => each.next());
          deepStrictEqual(actual, expected);
          if (expected.done) iterators = [vec[Symbol.iterator](), array.values()];
        }
      },
      removeAll: (others) =>
        strictEqual(
          vec.removeAll(others),
          keep((value) => !among(others)(value)),
        ),
      retainAll: (others) => strictEqual(vec.retainAll(others), keep(among(others))),
      flush: () => vec.flush(),
      reopen() {
        vec = reopened(vec, box, options);
        iterators = [vec[Symbol.iterator](), array.values()];
      },
      clear: (chance) => chance === 0 && array.splice(0) && vec.clear(),
    };
    for (const [name, ...args] of list) await perform[name](...args);
    for (const all of [
      [...vec],
      await collect(vec),
      [...vec.batches()].flat(),
      (await collect(vec.batches())).flat(),
    ])
      deepStrictEqual(all, array);
    vec.close();
    strictEqual(openFilesIn(box.dir), 0);
  };
  await fc.assert(
    fc.asyncProperty(storage, fc.constantFrom(undefined, undefined, 7, 50), steps, agrees),
    runs(40),
  );
});

test('a SwapQueue does what an Array does', () => {
  const box = memorySandbox();
  const agrees = (chosen, list) => {
    const options = { ...chosen, tmpDir: box.spill };
    const array = [];
    let queue = new SwapQueue(options);
    for (const [name, argument] of list) {
      if (name === 'push') for (const value of argument) strictEqual(queue.push(value), array.push(value));
      if (name === 'shift')
        for (let left = argument; left > 0; left--)
          deepStrictEqual([queue.peek(), queue.shift()], [array[0], array.shift()]);
      if (name === 'reopen') queue = reopened(queue, box, options);
      deepStrictEqual([queue.length, [...queue]], [array.length, array]);
    }
    deepStrictEqual(
      array.map(() => queue.shift()),
      array,
    );
    strictEqual(openFilesIn(box.dir), 0);
    queue.close();
  };
  fc.assert(
    fc.property(storage, operations({ push: [items], shift: [fc.nat(60)], reopen: [] }), agrees),
    runs(25),
  );
});

test('a SwapMap does what a Map does', () => {
  const box = memorySandbox();
  const key = fc.constantFrom(0, 1, 2, 'a', 'b', '__proto__', Number.NaN, 5n, undefined);
  const value = fc.oneof(
    item,
    fc.nat().map((seed) => Float64Array.from({ length: 4000 }, (_, at) => Math.sin(seed + at))),
  );
  const agrees = (chosen, cache, list) => {
    const options = { ...chosen, cache, tmpDir: box.spill };
    const model = new Map();
    let map = new SwapMap(options);
    for (const [name, ...args] of list) {
      if (name === 'reopen') map = args[0] === 0 ? reopened(map, box, options) : map;
      else if (name === 'set') for (const each of [map, model]) each.set(...args);
      else deepStrictEqual(map[name](...args), model[name](...args));
      strictEqual(map.size, model.size);
    }
    deepStrictEqual(
      [[...map], [...map.keys()], [...map.values()]],
      [[...model], [...model.keys()], [...model.values()]],
    );
    map.close();
    strictEqual(openFilesIn(box.dir), 0);
  };
  const steps = operations(
    { set: [key, value], get: [key], has: [key], delete: [key], reopen: [fc.nat(5)] },
    120,
  );
  fc.assert(fc.property(storage, fc.constantFrom(undefined, false), steps, agrees), runs(30));
});
