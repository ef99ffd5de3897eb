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

/** Whether accents count from the end of a text. It is known once there is a cluster. */
export let isBackwards = false;
let steps: usize = 0;
let used: usize = 0;
let timesForgotten: u32 = 0;

export function resetClusters(): void {
  steps = 0;
}

export function openClusters(): void {
  if (!steps) steps = allocate(STEPS_SIZE + CLUSTERS_SIZE);
  forget();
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
export function addCluster(size: usize, readsBackwards: bool): usize {
  const cluster = steps + STEPS_SIZE + used;
  used += (size + 1) & ~1;
  isBackwards = readsBackwards;
  return cluster;
}

/** Returns the cluster that `codePoint` is part of, plus CLUSTER_JOINS if that takes the place of `previous`. */
export function step(previous: usize, codePoint: u32): usize {
  const hash = (<u32>(previous - select(steps, 0, previous)) * 0x85ebca6b + codePoint * 0x9e3779b1) >> (32 - STEP_BITS);
  const slot = steps + hash * STEP;
  const question = (<u64>previous << 32) | codePoint;
  return load<u64>(slot) === question ? load<u32>(slot, 8) : ask(slot, previous, codePoint);
}

function ask(slot: usize, previous: usize, codePoint: u32): usize {
  const before = timesForgotten;
  const answer = nextCluster(previous, codePoint);
  if (timesForgotten === before) {
    store<u64>(slot, (<u64>previous << 32) | codePoint);
    store<u32>(slot, <u32>answer, 8);
  }
  return answer;
}
