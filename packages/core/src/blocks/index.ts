// The blocks layer: checksummed, optionally compressed blocks of bytes, and the stores that hold them.

export { readBlock, sealBlock } from './block.js';
export { BlockQueue, type BlockQueueHandle } from './block-queue.js';
export { type Compressor, checkCompression, compressorFor, freeResult } from './compression.js';
export { charge, type DiskQuota, diskQuota } from './disk-quota.js';
export { blocksOf, type Extent } from './extent.js';
export { Store, type StoreHandle, sourceOfFile } from './store.js';
