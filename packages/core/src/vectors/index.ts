// Vectors: the values of one field for many rows, in the layout that the kernel and the columnar formats share.

export { arrayOf, valueReader, valuesOf } from './values.js';
export { INDEX_WIDTH, type Vector, widthOf } from './vector.js';
export { VectorRegion } from './vector-region.js';
