// A cache of what the host knows about a locale. A cluster is a piece of text whose weights do not depend on its
// neighbours. For a cluster and the next character, the cache tells whether that joins it or starts another.
//
//   steps: cluster, code point, answer │ clusters, as src/kernel/protocol.ts lays them out
//
// When the clusters fill their region, everything is forgotten and asked for again.

import { CLUSTER_HEADER } from '../../src/kernel/protocol';
import { nextCluster } from '../host';
import { allocate } from '../regions';

const STEP: usize = 16;
const STEP_BITS: u32 = 16;
const STEPS_SIZE: usize = STEP << STEP_BITS;
const CLUSTERS_SIZE: usize = 1 << 19;

@unmanaged
export class Cluster {
  primaryLength: u16;
  secondaryLength: u16;
  tertiaryLength: u16;
  /** Zero if no character can join the cluster. */
  textLength: u16;
  digit: i16;

  get weights(): usize {
    return changetype<usize>(this) + CLUSTER_HEADER;
  }
}

let steps: usize = 0;
let used: usize = 0;
let timesForgotten: u32 = 0;

export function resetClusters(): void {
  steps = 0;
}

/** Returns false if the cache was open already. */
export function openClusters(): bool {
  if (steps) return false;
  steps = allocate(STEPS_SIZE + CLUSTERS_SIZE);
  forget();
  return true;
}

function forget(): void {
  memory.fill(steps, 0xff, STEPS_SIZE);
  used = 0;
  timesForgotten++;
}

/** Returns whether the earlier clusters had to go. */
export function makeRoomForCluster(size: usize): bool {
  const isFull = used + size > CLUSTERS_SIZE;
  if (isFull) forget();
  return isFull;
}

/** Returns an even address, at which the host writes the cluster. */
export function addCluster(size: usize): usize {
  const cluster = steps + STEPS_SIZE + used;
  used += (size + 1) & ~1;
  return cluster;
}

/**
 * Returns the cluster that `codePoint` is part of, plus CLUSTER_JOINS if that takes the place of `previous`, which is
 * zero at the start of a text.
 */
export function step(key: i32, previous: usize, codePoint: u32): usize {
  // Each key has clusters of its own, so either number tells the key. An odd one is no address.
  const state = select<u32>(<u32>previous, 2 * key + 1, previous);
  const slot = steps + ((state * 0x85ebca6b + codePoint * 0x9e3779b1) >> (32 - STEP_BITS)) * STEP;
  const question = ((<u64>state) << 32) | codePoint;
  if (load<u64>(slot) === question) return load<u32>(slot, 8);

  const before = timesForgotten;
  const answer = nextCluster(key, previous, codePoint);
  if (timesForgotten === before) {
    store<u64>(slot, question);
    store<u32>(slot, <u32>answer, 8);
  }
  return answer;
}
