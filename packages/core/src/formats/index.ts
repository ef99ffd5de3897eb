// The formats layer: describes lines, CSV, JSON Lines and raw numbers, and feeds their records to the kernel.

export { type Haystack, lastRecordEnd } from './boundaries.js';
export { type CharsetEvidence, weighCharset } from './charset.js';
export { type Evidence, excerpt, type Findings, oddLengthCause, oversizeFault } from './findings.js';
export { KeyTally, type SortWarning } from './key-tally.js';
export {
  type FieldKey,
  type FileLayout,
  NUMBER_FORMATS,
  type NumbersLayout,
  type Span,
  type TextLayout,
  terminatorOf,
} from './layout.js';
export { inputOf, LINE_END_ROOM, type ScanInput, Scanner, type ScanSettings } from './scanner.js';
export { columnsNamed, examineTable } from './table.js';
