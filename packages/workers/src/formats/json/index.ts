// JSON Lines, and files that are one JSON array.

import { Kernel } from '#core/kernel';
import { ElementLines } from '#core/rows';
import { readerOf } from '../../storage/bytes/split-bytes.js';
import { textFormat } from '../text/text-format.js';
import { decodeJson } from './batches.js';
import { jsonEncoder } from './encoder.js';
import { listJsonFields } from './field-names.js';

export const jsonLines = textFormat({
  decode: (split, context) => decodeJson(split, readerOf(split.content, context.request), context),
  listFields: ({ content }, { request }) => listJsonFields(readerOf(content, request)),
  layout: ({ format }) => ({ format }),
  encoder: (_, out, report) => jsonEncoder(out, report, false),
});

export const jsonArray = textFormat({
  /** A split holds whole elements, each followed by a comma or by the closing bracket. */
  decode: (split, context) =>
    decodeJson(
      split,
      new ElementLines(context.use(Kernel.borrow('rows')), readerOf(split.content, context.request)),
      context,
    ),
  layout: ({ format }) => ({ format }),
  encoder: (_, out, report) => jsonEncoder(out, report, true),
  frame: () => ({ top: Buffer.from('['), separator: 1, bottom: () => Buffer.from('\n]\n') }),
});
