// The public interface as one list. Whatever is on it has to keep working, so change it only on purpose.

import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ROOT, runScript } from '../support/command.js';

const words = (text) => text.trim().split(/\s+/);

const CORE = {
  values: words(`
    AsyncByteReader
    ByteQueue ByteReader createCache FileArray iterateArray loadArray loadObject SegmentedReader SpillwayError
    storeArray storeObject SwapBuffer SwapMap Swapper SwapQueue SwapVec`),
  types: words(`
    ArrayType By ByteQueueOptions ByteReaderOptions ByteSource Codec CollectionOptions CollectionStats Compare
    Compression Compressor ElementOf Endian ErrorCode FileArrayOptions Key KeyFunction KeyOptions KeyType LineEnd
    LoadArrayOptions NumberArray ObjectOptions Segment SharedFileArray Size SortWarning Source StoreArrayOptions
    SwapBufferOptions SwapCache SwapperOptions SwapRef SwapVecOptions ToSortedOptions WriteJSONOptions`),
};
const ENTRIES = {
  'spillway/core': { index: 'core/src/index.ts', ...CORE },
  spillway: {
    index: 'workers/src/index.ts',
    values: [...CORE.values, ...words('dataset map merge Pool produce run sort sortFile task tasks')],
    types: [
      ...CORE.types,
      ...words(`
        AnyRow BatchOptions Dataset DatasetFormat DatasetOptions DatasetSource DatasetStats JoinOptions StepOptions
        WriteOptions WritePartsOptions FileInput FileOutput Format Job MapOptions PoolOptions PoolStats ProduceOptions Results ResultStats
        RunOptions Settled SortFileOptions SortOptions SortProgress Task TaskFunction TaskOptions`),
    ],
  },
  'spillway/bullmq': { index: 'workers/src/bullmq.ts', values: ['Cluster'], types: ['ClusterOptions'] },
};

const MEMBERS = {
  AsyncByteReader: 'position read readByte readLine skip close',
  ByteQueue:
    'create open length enqueue dequeue enqueueInt dequeueInt clear trim enlargeBuffer suspend freeze close',
  ByteReader: 'length position read readByte readLine skip dropBuffer close',
  Cluster: 'dataset sortFile run map produce close',
  FileArray:
    'open create from length get set push pop resize read write subarray indexOf lastIndexOf share flush close',
  Pool: 'stats ready whenFree dataset sortFile sort merge produce map run close',
  SegmentedReader: 'addBlock hasNextSegment hasNextBlock nextSegment nextBlock close',
  SwapBuffer: 'length head position write read skip mark reset truncate clear writable readable close',
  SwapMap: 'open size stats has get set delete clear keys values entries forEach save close',
  Swapper: 'stats put save load close',
  SwapQueue: 'open length stats push shift peek save clear close',
  SwapVec: `from open length stats push pushAll unshift at slice toArray batches forEach find findIndex some every reduce
    includes indexOf set pop filter map toSorted removeAll retainAll readable writable writeJSON save flush clear close`,
};

const source = ['core', 'workers']
  .flatMap((name) =>
    readdirSync(`${ROOT}packages/${name}/src`, { recursive: true }).map(
      (path) => `${ROOT}packages/${name}/src/${path}`,
    ),
  )
  .filter((path) => path.endsWith('.ts'))
  .map((path) => readFileSync(path, 'utf8'))
  .join('');

test.each(Object.keys(ENTRIES))(
  '%s exports what is listed, each with a doc comment, to import and to require',
  async (entry) => {
    const { index, values, types } = ENTRIES[entry];
    const named = readFileSync(`${ROOT}packages/${index}`, 'utf8')
      .replace(/\/\/.*|from '.*'|\b(export|type)\b/g, '')
      .match(/\w+/g);
    expect(named.toSorted()).toEqual([...values, ...types].toSorted());
    expect(
      named.filter(
        (name) => !new RegExp(`\\*/\\nexport (class|function|interface|type) ${name}\\b`).test(source),
      ),
    ).toEqual([]);

    expect(Object.keys(await import(entry)).toSorted()).toEqual(values.toSorted());
    const required = runScript(`import { createRequire } from 'node:module';
    console.log(Object.keys(createRequire(process.cwd() + '/')('${entry}')).join(' '));`);
    expect([words(required.stdout), required.stderr]).toEqual([values.toSorted(), '']);
  },
);

test.each(Object.keys(MEMBERS))('%s has the members that are listed', async (name) => {
  const Class = { ...(await import('spillway')), ...(await import('spillway/bullmq')) }[name];
  const own = (holder, usual) =>
    Object.getOwnPropertyNames(holder).filter((member) => !usual.includes(member));
  const members = [
    ...own(Class, ['length', 'name', 'prototype']),
    ...own(Class.prototype, ['constructor']),
    ...own(Object.getPrototypeOf(Class.prototype), Object.getOwnPropertyNames(Object.prototype)),
  ];
  expect([Class.name, members.toSorted()]).toEqual([name, words(MEMBERS[name]).toSorted()]);
});
