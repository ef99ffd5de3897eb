// Never run: types.test.js has the compiler check it.
import { dataset, type Job, run, task } from 'spillway';
import { expectTypeOf } from 'vitest';

const names = new Map<number, string>();
const expose = { name: (id: number) => names.get(id), count: async () => names.size };

const named = task((id: number, job) => job.caller.name(id), { expose });
expectTypeOf(run(named, 1)).toEqualTypeOf<Promise<string | undefined>>();

const inline = task(async (id: number, { caller, data }) => (await caller.twice(id)) * data, {
  data: 2,
  expose: { twice: (id: number) => id * 2 },
});
expectTypeOf(
  dataset({ values: [1] })
    .map(inline)
    .toArray(),
).toEqualTypeOf<Promise<number[]>>();

type Count = (id: number, job: Job<unknown, unknown, typeof expose>) => Promise<number>;
expectTypeOf(run(task<Count>('count.js', 'count', { expose }), 1)).toEqualTypeOf<Promise<number>>();
task('untyped.js', 'default', { expose: { anything: () => 1 } });

// @ts-expect-error The module's function needs `count` too.
task<Count>('count.js', 'count', { expose: { name: expose.name } });
// @ts-expect-error There is no such function.
task((id: number, job) => job.caller.nmae(id), { expose });
// @ts-expect-error It takes a number.
task((id: string, job) => job.caller.name(id), { expose });
// @ts-expect-error Only functions can be exposed.
task((id: number) => id, { expose: { names } });
