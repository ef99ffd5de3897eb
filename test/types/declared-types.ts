// Never run: types.test.js has the compiler check it.
import { type AnyRow, type Dataset, dataset, Pool } from 'spillway';
import { expectTypeOf } from 'vitest';

const types = { n: 'integer', day: 'day', price: 'decimal(18,2)', amount: 'number' } as const;
for (const row of await new Pool().dataset('a.csv', { types }).toArray()) {
  expectTypeOf(row.n).toEqualTypeOf<number | null>();
  expectTypeOf(row.day).toEqualTypeOf<string | null>();
  expectTypeOf(row.price).toEqualTypeOf<string | null>();
  expectTypeOf(row.amount).toBeAny();
  expectTypeOf(row.other).toBeAny();
}
expectTypeOf(dataset('a.csv', { types: { at: 'timestamp' } }).map((row) => row.at)).toEqualTypeOf<
  Dataset<string | null>
>();
expectTypeOf(dataset('a.csv', { types: { amount: 'number' } })).toEqualTypeOf<Dataset<AnyRow>>();
expectTypeOf(dataset('a.csv', { types: 'infer', nulls: ['NA'] })).toEqualTypeOf<Dataset<AnyRow>>();
expectTypeOf(dataset<{ n: number }>('a.csv', { types })).toEqualTypeOf<Dataset<{ n: number }>>();
// @ts-expect-error
dataset('a.csv', { types: { price: 'decimal' } });

for (const { count, mean } of await dataset('a.csv').describe()) {
  expectTypeOf(count).toEqualTypeOf<number>();
  expectTypeOf(mean).toEqualTypeOf<number | null>();
}
