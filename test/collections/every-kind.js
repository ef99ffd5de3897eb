// Every kind of value, in every kind of saved file. golden-by-node/ has these files as 0.2.0 saved them on each
// version of Node, and they must always open. So the values here must not change.
import { deepStrictEqual, strictEqual, throws } from 'node:assert';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { loadObject, Swapper, storeObject } from 'spillway/core';
import { samplesOf } from './saved-samples.js';

const withStack = (error) =>
  Object.assign(error, { stack: `${error.name}: ${error.message}\n    at sample` });
const failure = (Type, ...rest) => withStack(new Type(...rest));

function cycles() {
  const [object, array, map, set, error] = [
    {},
    [],
    new Map(),
    new Set(),
    failure(Error, 'own cause', { cause: 0 }),
  ];
  object.self = object;
  error.cause = error;
  array.push(array);
  return [object, array, map.set(map, map), set.add(set), error];
}

const bytes = () => Uint8Array.from({ length: 16 }, (_, at) => at * 15).buffer;
const ERRORS = [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
// biome-ignore format: a table
const VIEWS = [
  Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array,
  Float32Array, Float64Array, BigInt64Array, BigUint64Array, DataView,
];
const PLAIN = [
  [undefined, null, true, false, 0, -0, -1, 2 ** 31 - 1, -(2 ** 31), 2 ** 32, 0.1, Number.NaN, -Infinity],
  [0n, -1n, 2n ** 63n - 1n, '', 'café', 'a€', '😀', 'long '.repeat(9), new Date(1e12), new Date(-1)],
  { 7: 'index', 4294967294: 'last index', nested: { list: [1.5, 2.5] }, '€': 1 },
  [Buffer.from('bytes'), ...VIEWS.slice(0, -1).map((View) => new View(bytes()))],
];
const shared = { shared: true };
const view = Uint8Array.of(1);

/** The first two are checked further by `checkValues`. A Set takes the plain values out of MessagePack. */
const VALUES = [
  [failure(Error, 'first', { cause: shared }), view, shared, view],
  new ArrayBuffer(2, { maxByteLength: 300 }),
  ...PLAIN,
  new Set(PLAIN),
  new Map([[{ key: 1 }, new Map([[Number.NaN, 'x€']])]]),
  [
    '\ud800',
    '\ufeffmark',
    2n ** 64n,
    -(2n ** 200n),
    new Date(Number.NaN),
    JSON.parse('{"__proto__":{"a":1}}'),
  ],
  [Object(true), Object(false), Object(-0), Object(5n), Object('a'), Object('€')],
  [Object.assign([1, 2], { name: 'x' }), Object.assign(Array(5), { 1: 'a', name: 'y' }), Array(2 ** 32 - 1)],
  [/a\/b/dgimsuy, /€/, /[\p{L}--a]/v],
  [bytes(), new DataView(bytes())],
  ERRORS.map((Type) => failure(Type, 'café €')),
  failure(TypeError, 'outer', { cause: failure(RangeError, 'inner', { cause: undefined }) }),
  failure(Error),
  ...cycles(),
];

const FILES = {
  ...samplesOf(VALUES),
  structure: {
    save: (path) => withSwapper((swapper) => swapper.save(path, VALUES)),
    read: (path) => withSwapper((swapper) => swapper.load(path)),
  },
};

function withSwapper(use) {
  const swapper = new Swapper();
  try {
    return use(swapper);
  } finally {
    swapper.close();
  }
}

/** What only Node 24 has, by the word that names it in the error of an older one. */
const NEWER = {
  Float16Array: () => Float16Array.of(0.5, -2),
  RegExp: () => new RegExp(['(?i:a)', 'b'].join('')),
};
const IS_NEWER = 'Float16Array' in globalThis;

export function saveAll(folder) {
  mkdirSync(folder, { recursive: true });
  for (const [name, { save }] of Object.entries(FILES)) save(join(folder, `${name}.spill`));
  if (!IS_NEWER) return;
  for (const [name, make] of Object.entries(NEWER)) storeObject(join(folder, `${name}.spill`), make());
}

/** Unlike deepStrictEqual on some versions of Node, this shows causes, stacks, cycles and invalid dates. */
const describe = (value) => inspect(value, { depth: null });

function checkValues(values) {
  strictEqual(describe(values), describe(VALUES));
  const [[error, firstView, cause, secondView], resizable] = values;
  deepStrictEqual(
    [error.cause === cause, firstView === secondView, resizable.maxByteLength],
    [true, true, 300],
  );
}

/** Throws unless each file gives what was saved, or names what this Node lacks. */
export function checkAll(folder) {
  for (const [name, { read }] of Object.entries(FILES)) checkValues(read(join(folder, `${name}.spill`)));
  for (const [name, make] of Object.entries(NEWER)) {
    const path = join(folder, `${name}.spill`);
    if (!existsSync(path)) continue;
    const message = new RegExp(`${name}\\.spill.* holds a ${name}.*newer Node`);
    if (IS_NEWER) deepStrictEqual(loadObject(path), make());
    else throws(() => loadObject(path), { code: 'SPILLWAY_INPUT', message });
  }
}
