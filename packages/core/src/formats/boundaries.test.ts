import fc from 'fast-check';
import { test } from 'vitest';
import { lastRecordEnd } from './boundaries.js';

/** Reads forwards, one character at a time. */
function lastRowEnd(text) {
  let state = 'field start';
  let end = 0;
  for (const [index, character] of [...text].entries()) {
    if (state === 'quoted') state = character === '"' ? 'just closed' : 'quoted';
    else if (character === '"' && state !== 'plain') state = 'quoted';
    else state = character === ',' || character === '\n' ? 'field start' : 'plain';
    if (character === '\n' && state !== 'quoted') end = index + 1;
  }
  return end;
}

test('searching backwards finds the same last row end as reading from the start', () => {
  const layout = { format: 'csv', lineEnd: '\n', delimiter: 0x2c };
  const text = fc.string({ unit: fc.constantFrom('"', '"', ',', '\n', 'a'), maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(text, (each) => lastRecordEnd(layout, Buffer.from(each), each.length) === lastRowEnd(each)),
    { numRuns: 20_000 },
  );
});
