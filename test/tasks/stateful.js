// A task with a setup and a teardown, which note each call in a file.
import { appendFileSync, existsSync } from 'node:fs';
import { threadId } from 'node:worker_threads';

export async function open({ log, needs }) {
  if (needs && !existsSync(needs)) throw new Error('no model yet');
  appendFileSync(log, 'open\n');
  return { log, uses: 0 };
}

export async function close({ log }) {
  await new Promise((resolve) => setTimeout(resolve, 5));
  appendFileSync(log, 'close\n');
}

export const use = (_, { state }) => ({ threadId, uses: ++state.uses });

export function setup() {
  throw new Error('An export is not called because of its name');
}

export const stateOf = (_, { state }) => state;
