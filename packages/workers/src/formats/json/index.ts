// JSON Lines, and files that are one JSON array.

import type { ByteWriter } from '#core/base';
import { inputOf } from '#core/formats';
import { elementsAsLines, JsonWriter, noteAlteration } from '#core/rows';
import { readerOf } from '../../storage/bytes/split-bytes.js';
import type { BatchEncoder, EncodingReport } from '../base/file-format.js';
import { rowByRow, textFormat } from '../text/text-format.js';
import { decodeJson } from './batches.js';
import { listJsonFields } from './field-names.js';

const LF = 0x0a;
/** In an array, this comes before every element. The frame has the first comma left out. */
const ELEMENT_START = ',\n';

export const jsonLines = textFormat({
  decode: (split, context) => decodeJson(split, readerOf(split.content, context.request), context),
  listFields: ({ content }, { request }) => listJsonFields(readerOf(content, request)),
  layout: ({ format }) => ({ format }),
  encoder: (_, out, report) => jsonEncoder(out, report, false),
});

export const jsonArray = textFormat({
  /** A split holds whole elements, each followed by a comma or by the closing bracket. */
  *decode(split, context) {
    const elements = elementsAsLines(readerOf(split.content, context.request));
    yield* decodeJson(split, inputOf(elements.text), context, elements);
  },
  layout: ({ format }) => ({ format }),
  encoder: (_, out, report) => jsonEncoder(out, report, true),
  frame: () => ({ top: Buffer.from('['), separator: 1, bottom: () => Buffer.from('\n]\n') }),
});

function jsonEncoder(out: ByteWriter, { alterations }: EncodingReport, isArray: boolean): BatchEncoder {
  const json = new JsonWriter(out);
  return rowByRow(out, (row, origin) => {
    if (isArray) out.text(ELEMENT_START);
    json.write(row);
    if (!isArray) out.byte(LF);
    if (json.infinity) noteAlteration(alterations, { kind: 'overflow', text: String(json.infinity), origin });
    json.infinity = undefined;
  });
}
