// A file system that fails at the n-th operation, counted across all threads. Each thread loads this module.

import { constants } from 'node:os';
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
import { nodeFileSystem, useFileSystem } from '#core';
import { EFFORT, IS_FULL_SWEEP } from './effort.js';

const FAULTS = ['ENOSPC', 'EIO', 'short', 'flip', 'cut', 'exit'];
const OPERATIONS = Object.keys(nodeFileSystem);
const [LEFT, FAULT, STRUCK, ONLY] = [0, 1, 2, 3];
const PLAN = 'faulty-disk';

const plan = getEnvironmentData(PLAN) ?? new Int32Array(new SharedArrayBuffer(16));
const isCoordinator = !getEnvironmentData(PLAN);
setEnvironmentData(PLAN, plan);
setEnvironmentData('spillway.preload', import.meta.url);

/** Whether a kind of fault can strike an operation. Only a nameless file is damaged, since only that is checked. */
function appliesTo(fault, name, fd) {
  if (plan[ONLY] >= 0 && name !== OPERATIONS[plan[ONLY]]) return false;
  const isRead = name === 'read' || name === 'readAsync';
  if (fault === 'flip' || fault === 'cut') return isRead && nodeFileSystem.stat(fd).nlink === 0;
  if (fault === 'short') return isRead || name.startsWith('write');
  return fault !== 'exit' || !(isCoordinator || isMainThread);
}

function strike(fault, name, [fd, bytes, position]) {
  if (fault === 'exit') process.exit(3);
  if (fault === 'short')
    return nodeFileSystem[name](fd, bytes.subarray(0, (bytes.length + 1) >> 1), position);
  if (fault === 'cut') return 0;
  if (fault === 'flip') {
    const count = nodeFileSystem.read(fd, bytes, position);
    bytes[(position * 7 + 3) % count] ^= 1 << (position % 8);
    return count;
  }
  // The system releases a descriptor even when closing it fails.
  if (name.startsWith('close')) nodeFileSystem.close(fd);
  throw Object.assign(new Error(fault), { code: fault, errno: -constants.errno[fault], syscall: name });
}

function faulty(name) {
  const operate = (...args) => {
    const fault = FAULTS[plan[FAULT]];
    const isDue = plan[LEFT] > 0 && appliesTo(fault, name, args[0]) && Atomics.sub(plan, LEFT, 1) === 1;
    if (!isDue) return nodeFileSystem[name](...args);
    plan[STRUCK] = OPERATIONS.indexOf(name);
    return strike(fault, name, args);
  };
  return name.endsWith('Async') || name === 'rm' ? async (...args) => operate(...args) : operate;
}

useFileSystem(Object.fromEntries(OPERATIONS.map((name) => [name, faulty(name)])));

/** Runs `work` with a fault at the n-th operation. Gives its `value` or `error`, and the `operation` struck, if any. */
export async function withFault(fault, n, work, only = undefined) {
  plan.set([n, FAULTS.indexOf(fault), -1, OPERATIONS.indexOf(only)]);
  const outcome = await (async () => work())().then(
    (value) => ({ value }),
    (error) => ({ error }),
  );
  plan[LEFT] = 0;
  return { ...outcome, hasStruck: plan[STRUCK] >= 0, operation: OPERATIONS[plan[STRUCK]] };
}

/** A stride at which ENOSPC and EIO between them strike every operation. An odd one meets both halves of a pair. */
export const wideStride = (fault) => (fault === 'ENOSPC' || fault === 'EIO' ? 2 : 3);

/**
 * Fails one operation in each run of `work`, `stride` later each time, until it has no more. With `only`, it counts just
 * the operations of that name. Returns the errors.
 */
export async function sweep(fault, work, check, stride = 1, only = undefined) {
  const errors = [];
  const step = IS_FULL_SWEEP ? 1 : Math.ceil(stride / EFFORT);
  // EIO strikes half way between the operations that ENOSPC does.
  const first = fault === 'EIO' ? 1 + (step >> 1) : 1;
  for (let n = first; ; n += step) {
    const outcome = await withFault(fault, n, work, only);
    await check(outcome, `${fault} at operation ${n} (${outcome.operation})`);
    if (outcome.error) errors.push(outcome.error);
    if (outcome.hasStruck) continue;
    if (n === first) throw new Error(`${fault} had no operation to strike`);
    return errors;
  }
}

/** The one code that each fault may end in. A short read or write is no fault at all. */
export const CODES = {
  ENOSPC: 'SPILLWAY_DISK_FULL',
  EIO: 'SPILLWAY_IO',
  short: undefined,
  flip: 'SPILLWAY_CORRUPT',
  cut: 'SPILLWAY_CORRUPT',
  exit: 'SPILLWAY_WORKER',
};
