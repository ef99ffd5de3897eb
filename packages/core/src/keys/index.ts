// The keys layer: parses the `by` option into sort keys.

export { type By, type KeyType, kernelType, type ParsedKey, parseBy } from './by.js';
