import { dirname, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SpillwayError } from '#core/base';

/** Where the nearest code on the stack stands that is not Spillway's or Node's, as `file:line:column`. */
export function callSite(): string | undefined {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 12;
  // Unlike V8's own frames, the text follows source maps.
  const frames = String(new Error().stack).split('\n').slice(1);
  Error.stackTraceLimit = stackTraceLimit;
  const sites = frames.flatMap((frame) => {
    const [, inParentheses, bare] = /^\s*at (?:.*? \((.*)\)|(?:async )?(.*))$/.exec(frame) ?? [];
    const [, file = '', place] = /^(.*)(:\d+:\d+)$/.exec(inParentheses ?? bare ?? '') ?? [];
    const path = file.startsWith('file:') ? fileURLToPath(file) : file;
    return isAbsolute(path) ? path + place : [];
  });
  return sites.find((site) => dirname(site) !== dirname(sites[0] as string));
}

/** Checks the arguments of a step. The refusal of a function among them names the step, and where it was given. */
export function givenTo<Checked>(step: string, check: () => Checked): Checked {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof SpillwayError && error.message.includes('cannot cross threads'))) throw error;
    const site = callSite();
    const message = `${site ? `${step} at ${site}` : step}: ${error.message}`;
    throw Object.assign(new SpillwayError(error.code, message), { step });
  }
}
