// JSON Lines, and JSON whose rows are not its lines: the elements of an array, or values that follow each other.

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
  layout: ({ format, order }) => ({ format, order }),
  encoder: ({ order }, out, report) => jsonEncoder(out, report, order, false),
});

export const jsonArray = textFormat({
  /** A split holds whole values. In an array, each is followed by a comma or by the closing bracket. */
  decode: (split, context) =>
    decodeJson(
      split,
      new ElementLines(
        context.use(Kernel.borrow('rows')),
        readerOf(split.content, context.request),
        split.json === 'values',
      ),
      context,
    ),
  layout: ({ format, order }) => ({ format, order }),
  encoder: ({ order }, out, report) => jsonEncoder(out, report, order, true),
  frame: () => ({ top: Buffer.from('['), separator: 1, bottom: () => Buffer.from('\n]\n') }),
});
