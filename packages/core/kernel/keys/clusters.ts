// A cache of what the host knows about a locale. A cluster is a piece of text whose weights do not depend on its
// neighbours. For a cluster and the next character, a step tells whether that joins it or starts another.
//
//   a hash table of steps │ clusters, as src/kernel/protocol.ts lays them out
//
// What no longer fits is forgotten, and asked for again.

import { CLUSTER_HEADER } from '../../src/kernel/protocol';
import { nextCluster } from '../base/host';
import { allocate } from '../base/regions';

@unmanaged
export class ClusterWeights {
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

@unmanaged
class ClusterStep {
  key: i32;
  state: u32;
  codePoint: u32;
  /** Zero in a free slot. */
  answer: u32;
}

const STEP: usize = 16;
const SLOT_BITS: u32 = 16;
const SLOTS: u32 = 1 << SLOT_BITS;
/** From a slot that is taken to the next to try. It is odd, and so reaches them all. */
const STRIDE: u32 = 0x9e37;
const CLUSTERS_SIZE: usize = 1 << 19;

let steps: usize = 0;
let stepCount: u32 = 0;
let clustersLength: usize = 0;

export function resetClusters(): void {
  steps = 0;
}

/** Returns false if the cache was open already. */
export function openClusters(): bool {
  if (steps) return false;
  steps = allocate(SLOTS * STEP + CLUSTERS_SIZE);
  clustersLength = 0;
  forgetSteps();
  return true;
}

function forgetSteps(): void {
  memory.fill(steps, 0, SLOTS * STEP);
  stepCount = 0;
}

/** Returns whether the earlier clusters had to go. */
export function makeRoomForCluster(size: usize): bool {
  if (clustersLength + size <= CLUSTERS_SIZE) return false;
  clustersLength = 0;
  forgetSteps();
  return true;
}

/** Returns an even address, at which the host writes the cluster. */
export function addCluster(size: usize): usize {
  const cluster = steps + SLOTS * STEP + clustersLength;
  clustersLength += (size + 1) & ~1;
  return cluster;
}

/**
 * The state after a cluster of one character. Any other cluster's state is its address, which is even. With this, the
 * processor can look up a step before the one before it has arrived.
 */
export function stateAfter(codePoint: u32): u32 {
  return 2 * codePoint + 1;
}

/**
 * Returns the cluster that `codePoint` is part of, plus CLUSTER_JOINS if that takes the place of `previous`. At the
 * start of a text, `previous` and its `state` are zero.
 */
export function step(key: i32, previous: usize, state: u32, codePoint: u32): usize {
  // The steps from one state are neighbours, and share cache lines.
  let index = (((state + (key << 22)) * 0x9e3779b1) >> (32 - SLOT_BITS)) + codePoint;
  while (true) {
    const slot = changetype<ClusterStep>(steps + (index % SLOTS) * STEP);
    if (!slot.answer) return ask(slot, key, previous, state, codePoint);
    if (slot.state === state && slot.codePoint === codePoint && slot.key === key) return slot.answer;
    index += STRIDE;
  }
}

function ask(slot: ClusterStep, key: i32, previous: usize, state: u32, codePoint: u32): usize {
  const lengthBefore = clustersLength;
  const answer = nextCluster(key, previous, codePoint);
  // If the clusters were forgotten meanwhile, the state may be the address of one that is gone.
  if (clustersLength < lengthBefore) return answer;
  slot.key = key;
  slot.state = state;
  slot.codePoint = codePoint;
  slot.answer = <u32>answer;
  if (++stepCount === SLOTS / 2) forgetSteps();
  return answer;
}
