// The codec layer: turns JavaScript values into bytes and back.

export { deserialize } from './clone-reader.js';
export { serializeExactly } from './cloning.js';
export { type Codec, checkCodec, Decoder, Encoder } from './codec.js';
export { isRounded, JsonNumber, normalDecimal } from './json-number.js';
export { SERIALIZED, TYPED_ARRAYS } from './msgpack-tags.js';
export { type ObjectMaker, objectMaker } from './object-maker.js';
export { Shapes } from './shapes.js';
