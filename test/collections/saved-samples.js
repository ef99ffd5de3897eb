// One small sample of each kind of saved file. golden/ has them as format 1 wrote them, and they must always open.
import { loadObject, SwapMap, Swapper, SwapQueue, SwapVec, storeObject } from 'spillway/core';

export const VALUES = [
  { id: 1, at: new Date(1e12), tags: ['é', null] },
  -0,
  'again and again and again and again and again',
  new Map([[1n, Float32Array.of(0.5)]]),
  Buffer.from('bytes'),
];

function using(collection, use) {
  try {
    return use(collection);
  } finally {
    collection.close();
  }
}

const vecSample = (values, compression) => ({
  save: (path) => using(SwapVec.from(values, { compression, maxItems: 2 }), (vec) => vec.save(path)),
  read: (path) => using(SwapVec.open(path), (vec) => vec.toArray()),
});

export const samplesOf = (values) => ({
  vec: vecSample(values, 'none'),
  'vec-lz4': vecSample(values, 'lz4'),
  'vec-gzip': vecSample(values, 'gzip'),
  queue: {
    save: (path) =>
      using(new SwapQueue(), (queue) => {
        for (const value of ['gone', ...values]) queue.push(value);
        queue.shift();
        queue.save(path);
      }),
    read: (path) =>
      using(SwapQueue.open(path), (queue) => Array.from({ length: queue.length }, () => queue.shift())),
  },
  map: {
    save: (path) =>
      using(new SwapMap(), (map) =>
        values.reduce((all, value, index) => all.set(`key ${index}`, value), map).save(path),
      ),
    read: (path) =>
      using(SwapMap.open(path), (map) =>
        Array.from({ length: map.size }, (_, index) => map.get(`key ${index}`)),
      ),
  },
  object: { save: (path) => storeObject(path, values), read: loadObject },
  swapper: {
    save: (path) =>
      using(new Swapper(), (swapper) => {
        const refs = values.map((value) => swapper.put(value));
        swapper.save(path, refs.slice(0, 2));
        swapper.save(path, { rest: refs.slice(2) });
      }),
    read: (path) =>
      using(new Swapper(), (swapper) =>
        [...swapper.load(path, 1), ...swapper.load(path).rest].map((ref) => ref.get()),
      ),
  },
});

export const SAMPLES = samplesOf(VALUES);
