import { Notify } from '../runtime/notify.js';
import type { Operation } from '../runtime/operation.js';

/** Turns work that hands items on into a generator of them. `deliver` settles when the next item is asked for. */
export async function* pulled<Item>(
  operation: Operation,
  work: (deliver: (item: Item) => Promise<void>) => Promise<unknown>,
): AsyncGenerator<Item> {
  const news = new Notify();
  const waiting: { item: Item; resume(): void }[] = [];
  let hasEnded = false;
  const deliver = (item: Item): Promise<void> =>
    operation.until(
      new Promise((resume) => {
        waiting.push({ item, resume });
        news.notify();
      }),
    );
  const ended = work(deliver);
  const end = (): void => {
    hasEnded = true;
    news.notify();
  };
  operation.watch(ended.then(end, end));

  while (!hasEnded) {
    const next = waiting.shift();
    if (next) {
      yield next.item;
      next.resume();
    } else await news.wait();
  }
  await ended;
}
