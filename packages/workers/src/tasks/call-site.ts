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
  const sites = frames.map((frame) => {
    const [, inParentheses, bare] = /^\s*at (?:.*? \((.*)\)|(?:async )?(.*))$/.exec(frame) ?? [];
    const [, file = '', place = ''] = /^(.*)(:\d+:\d+)$/.exec(inParentheses ?? bare ?? '') ?? [];
    return [file, place] as const;
  });
  return firstForeign(sites);
}

/** The folder of that code. A source map must not change it, since an `import()` starts from there. */
export function callersFolder(): string {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: 30 });
  Error.captureStackTrace(holder);
  const sites = holder.stack?.map((site) => [site.getFileName() ?? '', ''] as const) ?? [];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const file = firstForeign(sites);
  return file ? dirname(file) : process.cwd();
}

/** The first site of a stack is in Spillway's own folder, and those of Node have no path. */
function firstForeign(sites: readonly (readonly [file: string, place: string])[]): string | undefined {
  const [own = '', ...paths] = sites
    .map(([file, place]) => (file.startsWith('file:') ? fileURLToPath(file) : file) + place)
    .filter(isAbsolute);
  return paths.find((path) => dirname(path) !== dirname(own));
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
