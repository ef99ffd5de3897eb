// Never run: types.test.js has the compiler check it.
import { type Job, map, Pool, produce, type Results, run, type Settled, task, tasks } from 'spillway';
import { expectTypeOf } from 'vitest';

const url = new URL('../tasks/typed.js', import.meta.url);
const module = tasks<typeof import('../tasks/typed.js')>(url);
const square = (number: number) => number * number;
const pool = new Pool({ threads: undefined });

expectTypeOf(run(module.length, 'a')).toEqualTypeOf<Promise<number>>();
expectTypeOf(produce(module.words, ['a b'])).toEqualTypeOf<Results<{ word: string }>>();
expectTypeOf(run(square, 7, { timeout: undefined })).toEqualTypeOf<Promise<number>>();
expectTypeOf(run(async () => 'no input')).toEqualTypeOf<Promise<string>>();
expectTypeOf(pool.run(() => 1)).toEqualTypeOf<Promise<number>>();
expectTypeOf(run(square, 7, { onProgress: (share: number) => share })).toEqualTypeOf<Promise<number>>();
expectTypeOf(map(square, [1]).toArray()).toEqualTypeOf<Promise<number[]>>();
expectTypeOf(map(square, [1], { settle: undefined })).toEqualTypeOf<Results<number>>();
expectTypeOf(pool.map(square, [1], { settle: true })).toEqualTypeOf<Results<Settled<number, number>>>();
expectTypeOf(map((number) => number * 2, [1])).toEqualTypeOf<Results<number>>();
expectTypeOf(run((number) => number * 2, 1)).toEqualTypeOf<Promise<number>>();
expectTypeOf(
  produce(
    function* (count: number) {
      yield count;
    },
    [1],
  ),
).toEqualTypeOf<Results<number>>();

const scale = task((amount: number, job) => amount * job.data.rate, { data: { rate: 2 } });
expectTypeOf(run(scale, 1)).toEqualTypeOf<Promise<number>>();
const lookUp = task((key: string, job) => job.state.get(key), {
  data: { size: 1 },
  setup: async ({ size }: { size: number }) => new Map([['size', size]]),
  teardown: (state) => state.clear(),
});
expectTypeOf(run(lookUp, 'size')).toEqualTypeOf<Promise<number | undefined>>();
const embed = task<(text: string, job: Job<{ model: string }, Date>) => number>(url, 'embed', {
  setup: 'open',
});
expectTypeOf(map(embed, ['a'])).toEqualTypeOf<Results<number>>();

const paint = task<(colour: 'red' | 'blue') => void>(url);
run(paint, 'red');
map(paint, ['red', 'blue']);
run(task<(box: { width: number; height?: number }) => void>(url), { width: 1 });
map(task<(ids: number[]) => void>(url), [[]]);

// @ts-expect-error The module has no such export.
module.lenght;
// @ts-expect-error The function needs an input.
run(square);
// @ts-expect-error The input is a number.
run(square, '7');
// @ts-expect-error The data has no such field.
task((amount: number, job) => amount * job.data.rat, { data: { rate: 2 } });
