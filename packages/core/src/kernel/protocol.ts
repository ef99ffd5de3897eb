// The numbers that TypeScript and the kernel agree on. Both compilers read this file.

// A record, in the arena and in every block of a run:
//
//   u32  key length
//   u32  payload length, and the two flags below
//   ...  key: bytes whose order is the wanted order
//   ...  payload: the record as it came in
export const RECORD_HEADER = 8;
export const PAYLOAD_LENGTH_MASK = 0x1fffffff;
/** The payload, less its last byte, is also the end of the key. So a line that is its own key is stored once. */
export const KEY_OVERLAPS = 0x20000000;
/** Part of the key is missing or unreadable, so `unique` takes the record for a duplicate of no other. */
export const NEVER_DUPLICATE = 0x40000000;

/** The size of a block's header: a checksum and two lengths. See ../blocks/block.ts. */
export const BLOCK_HEADER = 12;
/** The size of the payload of a fence, the index entry that marks a block of a run. See ../runs/run.ts. */
export const FENCE_PAYLOAD = 16;
/** No fence stands between keys that share this many bytes. */
export const LONGEST_FENCE = 0x200000;
/** A merge of bare keys looks at this many bytes of each run or more. With fewer, a round would take hardly a key. */
export const LEAST_SHARE = 64;

/** SIMD loops read and write up to this many bytes past the end of a region. */
export const PADDING = 192;
export const MAX_JSON_DEPTH = 1000;

export const FORMAT_LINES = 0;
export const FORMAT_CSV = 1;
export const FORMAT_JSON = 2;
export const FORMAT_NUMBERS = 3;
export const FORMAT_VALUES = 4;
export const FORMAT_BARE_NUMBERS = 5;

export const NUMBER_UNSIGNED = 0;
export const NUMBER_SIGNED = 1;
export const NUMBER_FLOAT = 2;

export const KEY_OWN_TYPE = 0;
export const KEY_TEXT = 1;
export const KEY_FOLD = 2;
export const KEY_NATURAL = 3;
export const KEY_NUMBER = 4;
export const KEY_DATE = 5;
// GNU sort's orders in the C locale: plain, -f and -n. None of them knows a missing value.
export const KEY_GNU_BYTES = 6;
export const KEY_GNU_UPPER = 7;
export const KEY_GNU_NUMBER = 8;

/** In place of a column: the key is the whole line or, in CSV, every column in turn. */
export const WHOLE_RECORD = -1;
/** In place of a delimiter: a field starts where blanks follow other characters. */
export const BLANKS = -1;

/** How the text of a key is read: as it is; as Windows-1252 if it is not UTF-8; always as Windows-1252. */
export const CHARSET_UTF8 = 0;
export const CHARSET_MIXED = 1;
export const CHARSET_LEGACY = 2;
/** The characters from 0x80 to 0x9f. The others are those of Latin-1. */
export const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

// The two questions in inferring the format of numbers and dates, and their answers. The first answer to each is the
// assumed one.
export const QUESTION_DECIMAL = 0;
export const QUESTION_DATE_ORDER = 1;
export const DECIMAL_POINT = 0;
export const DECIMAL_COMMA = 1;
export const DAY_FIRST = 0;
export const MONTH_FIRST = 1;
export const YEAR_FIRST = 2;
/** A date such as `03/04/21` is not read at all. */
export const NO_DATE_ORDER = 3;

// What a value says about a question. Zero and above: it can only be read with that answer.
/** It reads both ways, but custom favours the assumed answer: `1.234`, `03.04.2021`. */
export const EVIDENCE_CUSTOMARY = -1;
/** It reads both ways: `1,234`, `03/04/2021`. */
export const EVIDENCE_AMBIGUOUS = -2;

export const FAULT_JSON_CUT_SHORT = 0;
export const FAULT_JSON_UNEXPECTED = 1;
export const FAULT_JSON_TOO_DEEP = 2;
export const FAULT_CSV_STRAY_QUOTE = 3;

// A cluster, a piece of text with its weights in a locale. See ../collation/collation.ts.
//
//   u16  four lengths in bytes, of the four parts below
//   i16  its value if it is a digit and digits count as numbers, or else -1
//   ...  primary weights as bytes, secondary and tertiary weights as u16
//   ...  its text as UTF-16, unless no character can join it
export const CLUSTER_HEADER = 10;
/** Added to a cluster's address: it is the cluster before, with one more character. */
export const CLUSTER_JOINS = 1;
export const WEIGHT_BELOW = 1;
/** The secondary and tertiary weight of a plain letter. */
export const WEIGHT_COMMON = 2;

// A value on its way to the arena, with the fields to sort by beside it:
//
//   u32  length of the fields
//   u32  length of the payload
//   ...  one field for each key: a kind, and what that kind is followed by
//   ...  payload
export const VALUE_HEADER = 8;
export const FIELD_UNDEFINED = 0;
export const FIELD_BLANK = 1;
export const FIELD_FALSE = 2;
export const FIELD_TRUE = 3;
/** An f64. */
export const FIELD_NUMBER = 4;
/** An f64 of milliseconds since 1970. */
export const FIELD_INSTANT = 5;
/** Fields up to a FIELD_END. */
export const FIELD_LIST = 6;
export const FIELD_END = 7;
/** FIELD_TEXT and the kinds after it are followed by a u32 length and that many bytes. */
export const FIELD_TEXT = 8;
/** A whole number of any size, in decimal. */
export const FIELD_DIGITS = 9;
/** The printed form of a value that is not of its key's type, for warnings. */
export const FIELD_UNREADABLE = 10;
