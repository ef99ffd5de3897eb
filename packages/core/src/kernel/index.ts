// The kernel layer: loads the WebAssembly sort kernel, and defines the constants shared with it.

export { Kernel } from './kernel.js';
export {
  BLANKS,
  BLOCK_HEADER,
  CHARSET_LEGACY,
  CHARSET_MIXED,
  CHARSET_UTF8,
  EVIDENCE_CUSTOMARY,
  FIELD_KEY,
  KEY_CELL,
  KEY_DATE,
  KEY_DURATION,
  KEY_GNU_BYTES,
  KEY_GNU_NUMBER,
  KEY_GNU_UPPER,
  KEY_IP,
  KEY_NUMBER,
  KEY_OWN_TYPE,
  LONG_CELL,
  NEVER_DUPLICATE,
  PAYLOAD_LENGTH_MASK,
  QUESTION_DATE_ORDER,
  QUESTION_DECIMAL,
  RECORD_HEADER,
  RIGHT_SIDE,
  TAG_CLONE_CELL,
  VALUE_HEADER,
  WHOLE_RECORD,
} from './protocol.js';
export { TAG_ABSENT } from './tags.js';
