// The keys layer: parses the `by` option into sort keys.

export { type By, type KeyOptions, type KeyType, kernelType, type ParsedKey, parseBy } from './by.js';
