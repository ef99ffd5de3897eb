import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planPass } from '#core';

const blocksOf = (runs) => runs.map(({ records }) => records.largest);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

test('passes keep the order, stay within memory, and end with what the last merge can take', () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 5000 }), { maxLength: 400, size: 'max' });
  const limits = fc.record({
    memory: fc.integer({ min: 1000, max: 100_000 }),
    runs: fc.oneof(fc.integer({ min: 2, max: 50 }), fc.constant(Infinity)),
    maxFanIn: fc.oneof(fc.integer({ min: 2, max: 20 }), fc.constant(Infinity)),
  });
  fc.assert(
    fc.property(sizes, limits, fc.integer({ min: 1, max: 4 }), (sizes, last, threads) => {
      const memory = last.memory * 2;
      let runs = sizes.map((largest) => ({ records: { largest } }));
      const nextPass = () => planPass(runs, memory, threads, last);
      for (let groups = nextPass(); groups; groups = nextPass()) {
        expect(groups.flat()).toEqual(runs);
        expect(groups.length).toBeLessThan(runs.length);
        expect(groups.filter((group) => group.length > 2 && sum(blocksOf(group)) > memory)).toEqual([]);
        expect(groups.filter((group) => group.length > last.maxFanIn)).toEqual([]);
        runs = groups.map((group) => ({ records: { largest: Math.max(...blocksOf(group)) } }));
      }
      expect(runs.length).toBeLessThanOrEqual(Math.min(last.runs, last.maxFanIn));
      if (runs.length > 2) expect(sum(blocksOf(runs))).toBeLessThanOrEqual(last.memory);
    }),
  );
});
