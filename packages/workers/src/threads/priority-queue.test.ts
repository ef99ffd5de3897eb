import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PriorityQueue, type QueueEntry } from './priority-queue.js';

test('items leave as from a stably sorted array, whatever is added and removed between', () => {
  const step = fc.tuple(fc.constantFrom('add', 'add', 'add', 'shift', 'remove'), fc.nat(4), fc.nat());
  const agrees = (steps: [string, number, number][]): void => {
    const queue = new PriorityQueue<number>();
    const model: QueueEntry<number>[] = [];
    for (const [item, [name, priority, place]] of steps.entries()) {
      if (name === 'add') model.push(queue.add(priority, item));
      if (name === 'remove') for (const entry of model.splice(place % model.length, 1)) queue.remove(entry);
      model.sort((a, b) => b.priority - a.priority);
      if (name === 'shift') expect(queue.shift()).toBe(model.shift()?.item);
    }
    expect(Array.from({ length: queue.size }, () => queue.shift())).toEqual(model.map(({ item }) => item));
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 80, size: 'max' }), agrees));
});
