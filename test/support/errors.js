import { expect } from 'vitest';

/** Matches a SpillwayError by the end of its code and a pattern of its message. */
export const coded = (code, message) =>
  expect.objectContaining({ code: `SPILLWAY_${code}`, message: expect.stringMatching(message) });
