// Lines of text. A row is a string, and any other value is written as JSON.

import { SpillwayError, show } from '#core/base';
import { textOf } from '#core/rows';
import { rowByRow, textFormat, wellFormed } from '../text/text-format.js';

const LF = 0x0a;

export const lines = textFormat({
  layout: ({ format }) => ({ format }),
  encoder: (_, out, report) =>
    rowByRow(out, (row, origin) => {
      out.text(checkLine(wellFormed(textOf(row), origin, report)));
      out.byte(LF);
    }),
});

function checkLine(text: string): string {
  if (!text.includes('\n')) return text;
  const message = `the row ${show(text)} has a line break, and would be read back as several lines. Write JSON Lines or CSV instead.`;
  throw new SpillwayError('SPILLWAY_INPUT', message);
}
