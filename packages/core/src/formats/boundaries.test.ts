import fc from 'fast-check';
import { test } from 'vitest';
import { lastRecordEnd } from './boundaries.js';
import { RFC_4180 } from './layout.js';

/** Reads forwards, one character at a time. */
function lastRowEnd(text, { quote, hasBackslashes, skipsSpaces, escapesOnlyInQuotes }) {
  let state = 'field start';
  let end = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (hasBackslashes && character === '\\' && (state === 'quoted' || !escapesOnlyInQuotes)) {
      if (state !== 'quoted') state = 'plain';
      index++;
    } else if (state === 'quoted') state = character === quote ? 'just closed' : 'quoted';
    else if (character === quote && state !== 'plain') state = 'quoted';
    else if (character === ',' || character === '\n') state = 'field start';
    else if (!(skipsSpaces && character === ' ' && state === 'field start')) state = 'plain';
    if (character === '\n' && state !== 'quoted') end = index + 1;
  }
  return end;
}

test.each([
  {},
  { quote: 'none' },
  { quote: 'none', hasBackslashes: true },
  { hasBackslashes: true },
  { hasBackslashes: true, escapesOnlyInQuotes: true },
  { skipsSpaces: true },
  { hasBackslashes: true, skipsSpaces: true },
])('searching backwards finds the same last row end as reading from the start, with %j', (changes) => {
  const quoting = { ...RFC_4180, ...changes };
  const layout = { format: 'csv', lineEnd: '\n', delimiter: 0x2c, quoting };
  const unit = fc.constantFrom('"', '"', ',', '\n', 'a', ' ', '\\');
  const agrees = (text) =>
    lastRecordEnd(layout, Buffer.from(text), text.length) === lastRowEnd(text, quoting);
  fc.assert(fc.property(fc.string({ unit, maxLength: 30, size: 'max' }), agrees), { numRuns: 5000 });
});
