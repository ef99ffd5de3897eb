export { type By, type KeyType, kernelType, type ParsedKey, parseBy } from './by.js';
