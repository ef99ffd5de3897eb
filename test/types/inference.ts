// Never run: types.test.js has the compiler check it.
import { map, merge, Pool, produce, type Results, run, sort, task } from 'spillway';
import { expectTypeOf } from 'vitest';
import type * as typed from '../tasks/typed.js';

const url = new URL('../tasks/typed.js', import.meta.url);
const length = task<typeof typed.length>(url, 'length');
const words = task<typeof typed.words>(url, 'words');

expectTypeOf(run(length, 'a')).toEqualTypeOf<Promise<number>>();
expectTypeOf(run(task<(n: number) => Promise<string>>(url), 1)).toEqualTypeOf<Promise<string>>();
expectTypeOf(run(task(url), 1)).toEqualTypeOf<Promise<unknown>>();
expectTypeOf(map(length, ['a'], { onProgress: (_, input) => input.trim() })).toEqualTypeOf<Results<number>>();
expectTypeOf(produce(words, ['a b'], { by: 'word' })).toEqualTypeOf<Results<{ word: string }>>();
expectTypeOf(produce(task<(n: number) => Generator<Date>>(url), [1])).toEqualTypeOf<Results<Date>>();
expectTypeOf(produce(task(url), [1])).toEqualTypeOf<Results<unknown>>();
expectTypeOf(
  sort([{ n: 1 }], { by: ['n', (row) => row.n, { field: (row) => row.n, desc: true }] }),
).toEqualTypeOf<Results<{ n: number }>>();
expectTypeOf(merge([['a'], sort(['b'])], { compare: (a, b) => a.localeCompare(b) })).toEqualTypeOf<
  Results<string>
>();

await using pool = new Pool();
expectTypeOf(pool.produce(words, ['a'])).toEqualTypeOf<Results<{ word: string }>>();

// @ts-expect-error The input is text.
run(length, 1);
// @ts-expect-error The inputs are text.
pool.map(length, [1]);
// @ts-expect-error The inputs are text.
produce(words, [1]);
// @ts-expect-error A number is not a list of items.
produce(length, ['a']);
// @ts-expect-error The items have no such field.
produce(words, ['a'], { by: (row) => row.text });
// @ts-expect-error The rows have no such field.
sort([{ n: 1 }], { by: (row) => row.m });
