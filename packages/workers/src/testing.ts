// The entry of dist/internal.js, through which tests reach internals in the same bundle as the public names.

export { ByteQueue, SwapVec } from '#core';
export { compressorFor, freeResult, readBlock, Store, sealBlock } from '#core/blocks';
export { deserialize, serializeExactly } from '#core/codec';
export { destinationOf, nodeFileSystem, useFileSystem } from '#core/io';
export { Kernel } from '#core/kernel';
export { planPass } from '#core/runs';
export { waits } from './cluster/waits.js';
export * from './internal.js';

export { STORAGES } from './storage/backends/table.js';
