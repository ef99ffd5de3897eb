// The kernel layer: loads the WebAssembly sort kernel, and defines the constants shared with it.

export { Kernel } from './kernel.js';
export {
  BLANKS,
  BLOCK_HEADER,
  CHARSET_LEGACY,
  CHARSET_MIXED,
  CHARSET_UTF8,
  EVIDENCE_CUSTOMARY,
  KEY_DATE,
  KEY_DURATION,
  KEY_GNU_BYTES,
  KEY_GNU_NUMBER,
  KEY_GNU_UPPER,
  KEY_IP,
  KEY_NUMBER,
  KEY_OWN_TYPE,
  NEVER_DUPLICATE,
  QUESTION_DATE_ORDER,
  QUESTION_DECIMAL,
  WHOLE_RECORD,
} from './protocol.js';
