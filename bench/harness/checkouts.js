// A contender that is Spillway has a `checkout`: the folder whose bin/ and dist/ it runs.

import { basename, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const OWN_CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** With --against, each contender that is Spillway is followed by the same from the other checkout. */
export function withOtherCheckout(contenders, { against }) {
  return contenders.flatMap((own) =>
    against && own.checkout
      ? [own, { ...own, label: `${own.label}, in ${basename(against)}`, checkout: against }]
      : own,
  );
}

export const importCheckout = (checkout) => import(pathToFileURL(join(checkout, 'dist/index.js')));
