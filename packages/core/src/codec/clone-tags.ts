// The clone format holds the values that MessagePack would alter. A value is a tag of one byte, and then its content.
// The tags are those of version 15 of V8's serializer, with which Spillway 0.2.0 wrote such values. Each release of
// Node writes its own variant of V8's format, and cannot read every other variant. docs/saved-files.md has the layout.

export const HEADER = 0xff;
export const VERSION = 15;

const code = (character: string): number => character.charCodeAt(0);

export const Tag = {
  padding: 0,
  undefined: code('_'),
  null: code('0'),
  true: code('T'),
  false: code('F'),
  int32: code('I'),
  double: code('N'),
  bigInt: code('Z'),
  latin1: code('"'),
  utf16: code('c'),
  reference: code('^'),
  object: code('o'),
  objectEnd: code('{'),
  denseArray: code('A'),
  denseArrayEnd: code('$'),
  hole: code('-'),
  sparseArray: code('a'),
  sparseArrayEnd: code('@'),
  map: code(';'),
  mapEnd: code(':'),
  set: code("'"),
  setEnd: code(','),
  date: code('D'),
  regExp: code('R'),
  boxedTrue: code('y'),
  boxedFalse: code('x'),
  boxedNumber: code('n'),
  boxedBigInt: code('z'),
  boxedString: code('s'),
  arrayBuffer: code('B'),
  resizableArrayBuffer: code('~'),
  view: code('\\'),
  error: code('r'),
  /** Not one of V8's. It stands only in the temporary files of datasets. */
  jsonNumber: code('#'),
} as const;

export const ErrorField = { message: code('m'), stack: code('s'), cause: code('c'), end: code('.') } as const;

/** An error with none of these tags is a plain Error. */
export const ERROR_CLASSES: readonly (readonly [tag: number, type: ErrorConstructor])[] = [
  [code('E'), EvalError],
  [code('R'), RangeError],
  [code('F'), ReferenceError],
  [code('S'), SyntaxError],
  [code('T'), TypeError],
  [code('U'), URIError],
];

/** The flags of a RegExp, from the lowest bit. */
export const REGEXP_FLAGS = [...'gimyusldv'];

/** The views of an ArrayBuffer, by their number. They are named, since not every Node has each of them. */
// biome-ignore format: a table
export const VIEWS: readonly string[] = [
  'Int8Array', 'Uint8Array', 'Uint8ClampedArray', 'Int16Array', 'Uint16Array', 'Int32Array', 'Uint32Array',
  'Float32Array', 'Float64Array', 'DataView', 'Buffer', 'BigInt64Array', 'BigUint64Array', 'Float16Array',
];
