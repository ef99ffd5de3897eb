// Sends a function to other threads as its source, once it is clear that the source needs nothing around it.

import { Module } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { messageOf, SpillwayError } from '#core/base';
import { callersFolder } from './call-site.js';
import { type FreeVariable, IMPORT, parseFunction } from './free-variables.js';
import { isStandardGlobal, shadowedGlobals } from './globals.js';

export interface FunctionCode {
  /** The folder that its `import()` starts from. */
  readonly url: string;
  /** Its name, for messages. */
  readonly exportName: string;
  /** The body of a CommonJS module that exports it. */
  readonly source: string;
}

/** What tools write into a function: a pattern for the name and what follows it, and what stands in for it in a thread. */
const TOOL_HELPERS: readonly (readonly [use: RegExp, standIn: string])[] = [
  // tsx, and esbuild's keepNames.
  [/^__name\d*\(/, "(target, value) => Object.defineProperty(target, 'name', { value, configurable: true })"],
  // Istanbul's counters.
  [/^cov_\w+\(\)\.[sfb]\[/, '() => ({ s: [], f: [], b: new Proxy({}, { get: () => [] }) })'],
  // Vitest, which also rewrites a path to start at the project's root, or with /@fs.
  [
    /^__vite_ssr_dynamic_import__\(/,
    `(name) => ${IMPORT}(name.startsWith('/@fs/') ? name.slice(4)
      : name[0] === '/' && !require('node:fs').existsSync(name) ? process.cwd() + name : name)`,
  ],
];

/** A look at a function's scopes costs more than a job, and an arrow in a loop is a new function each time round. */
const MOST_SCOPE_CHECKS = 16;
const MOST_SOURCES = 1000;

interface CheckedSource {
  readonly source: string;
  readonly globals: readonly string[];
  readonly hasImport: boolean;
  code?: FunctionCode;
  scopeChecks: number;
}

const byFunction = new WeakMap<object, FunctionCode>();
const bySource = new Map<string, CheckedSource>();

/** Throws if the function could not run in another thread as it does here. */
export function functionCode(call: { readonly name: string }): FunctionCode {
  const known = byFunction.get(call);
  if (known) return known;
  // The function's own `toString` could return anything.
  const text = Function.prototype.toString.call(call);
  const name = (typeof call.name === 'string' && call.name) || '(anonymous)';
  const checked = bySource.get(text) ?? checkSource(name, text);
  if (bySource.size === MOST_SOURCES) bySource.clear();
  bySource.set(text, checked);
  const isTrusted = checked.scopeChecks >= MOST_SCOPE_CHECKS;
  if (isTrusted && !checked.hasImport && checked.code?.exportName === name) return checked.code;

  const shadowed = !isTrusted && checked.globals.length > 0 ? shadowedGlobals(call, checked.globals) : [];
  if (shadowed.length > 0) throw outsideError(name, shadowed);
  checked.scopeChecks++;
  const url = pathToFileURL(checked.hasImport ? callersFolder() : process.cwd()).href;
  if (checked.code?.url !== url || checked.code.exportName !== name)
    checked.code = { url, exportName: name, source: checked.source };
  byFunction.set(call, checked.code);
  return checked.code;
}

/**
 * Makes the function again. As a CommonJS module it has an `import()` that resolves from its folder. `importFirst` is
 * asked once for each name, and returns undefined to leave it to that `import()`.
 */
export function compileFunction(
  { url, exportName, source }: FunctionCode,
  importFirst: (name: string, parent: URL) => Promise<unknown> | undefined,
): unknown {
  const path = join(fileURLToPath(url), `[function ${exportName.replace(/[^\w$]/g, '')}]`);
  const module = new Module(path) as Module & { _compile(source: string, path: string): void };
  const imports = new Map<string, Promise<unknown> | undefined>();
  const importOnce = (name: string): Promise<unknown> | undefined => {
    if (!imports.has(name)) imports.set(name, importFirst(name, pathToFileURL(path)));
    return imports.get(name);
  };
  Object.assign(module, { importOnce })._compile(source, path);
  return module.exports;
}

/** The function's own text, out of the `source` of its module. */
export function sourceOfFunction(source: string): string {
  const [, plain, method] =
    /module\.exports = (?:\((.*)\)|Object\.values\(\{(.*)\}\)\[0\]);$/s.exec(source) ?? [];
  return plain ?? method ?? '';
}

function checkSource(name: string, text: string): CheckedSource {
  if (/\{\s*\[native code\]\s*\}$/.test(text))
    throw refusal(
      name,
      'it is bound or native, and so has no source. Wrap the call in a function of your own',
    );
  if (/^class\b(?!\s*\()/.test(text)) throw refusal(name, 'it is a class. Give a function');
  let parsed: ReturnType<typeof parseFunction>;
  try {
    parsed = parseFunction(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw refusal(name, `its source does not stand alone (${messageOf(error)}). Pass what it needs as data`);
  }
  const [globals, outside, helpers] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const variable of parsed.free) {
    const standIn = TOOL_HELPERS.find(([use]) => use.test(variable.name + variable.rest))?.[1];
    if (standIn) helpers.add(`const ${variable.name} = ${standIn.replace(/\s+/g, ' ')};`);
    else if (isStandardGlobal(variable.name)) globals.add(variable.name);
    else outside.add(nameAsWritten(variable));
  }
  if (outside.size > 0) throw outsideError(name, [...outside]);
  const hasImport = /import(__)?\s*\(/.test(text);
  if (hasImport)
    helpers.add(
      `const ${IMPORT} = (name, options) => module.importOnce(String(name)) ?? import(name, options);`,
    );
  return {
    source: `'use strict';${[...helpers].join('')}module.exports = ${parsed.expression};`,
    globals: [...globals],
    hasImport,
    scopeChecks: 0,
  };
}

/** Vitest and esbuild turn an imported name into a property of an object of their own. */
function nameAsWritten({ name, rest }: FreeVariable): string {
  if (name === '__vite_ssr_import_meta__') return 'import.meta';
  const property = /^(__vi(te_ssr)?_import_\d+__|import_\w+)$/.test(name) && /^\.([\w$]+)/.exec(rest)?.[1];
  return property === 'default' ? 'a default import' : property || name;
}

function outsideError(name: string, variables: readonly string[]): SpillwayError {
  const isGenerated = variables.some((variable) => /^(__|[\w$]$)/.test(variable));
  return refusal(
    name,
    `it uses ${variables.join(', ')} from outside itself${isGenerated ? ' (a bundler or compiler may have put that there)' : ''}. ` +
      'Pass values with task(fn, { data }) and read job.data, leave functions on this thread with task(fn, { expose }) ' +
      'and call them through job.caller, load modules inside it with await import()',
  );
}

function refusal(name: string, reason: string): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_OPTION',
    `The function ${name} cannot cross threads: ${reason}, or export it from a module and give task(url, exportName).`,
  );
}
