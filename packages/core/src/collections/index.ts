// The collections layer: a vector, a queue, a map and a value store that spill to disk.

export { canShare, receiveList, releaseList, type SharedList, shareList } from './storage/shared-list.js';
export { SwapQueue } from './swap-queue.js';
export { SwapVec, type SwapVecOptions, vecOf } from './swap-vec.js';
export { listOf } from './vec-reader.js';
