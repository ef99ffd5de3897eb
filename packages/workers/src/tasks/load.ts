// Loads what a task refers to, in whichever thread needs it.

import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { codeOf, isReference, messageOf, SpillwayError } from '#core/base';
import { compileFunction } from './plain-function.js';
import { unlessStuck } from './stuck-import.js';
import { placeOfSyntaxError } from './syntax-error.js';
import { type Code, describeTask, type Task } from './task.js';

type Module = Record<string, unknown>;
type Tsx = { tsImport(url: string, parent: string): Promise<Module> };

/** Why Node may fail at TypeScript that tsx can load. */
const NEEDS_TSX = [
  'ERR_UNKNOWN_FILE_EXTENSION',
  'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX',
  'ERR_UNSUPPORTED_NODE_MODULES_TYPE_STRIPPING',
  'ERR_MODULE_NOT_FOUND',
];

const TYPESCRIPT = /\.[cm]?tsx?([?#]|$)/;

const modules = new Map<string, Module>();
/** How often each module has failed to load. */
const failures = new Map<string, number>();

/** Node never loads a module again that has failed, nor one that imports it. Only a new thread starts afresh. */
export function hasFailedImport(): boolean {
  return failures.size > 0;
}

async function loadExport<Export>(task: Task<Export>): Promise<Export> {
  const { url, exportName, source }: Code = task;
  if (source !== undefined) return compileFunction({ url, exportName, source }, importTypeScript) as Export;
  const refuse = (cause: unknown): never => {
    const place = placeOfSyntaxError(cause, url);
    throw loadError(task, messageOf(cause) + (place ? `, at ${place}` : ''), cause);
  };
  const module: Module = modules.get(url) ?? (await importModule(url).catch(refuse));
  modules.set(url, module);
  // CommonJS exports arrive inside `default`, and so does the default export of a module compiled to CommonJS.
  const inner = Object(module.default) as Module;
  const found =
    exportName === 'default' && inner.__esModule
      ? inner.default
      : (module[exportName] ?? ownExport(inner, exportName));
  if (found !== undefined) return found as Export;
  const names = [...new Set([...Object.keys(module), ...Object.keys(inner)])].filter(
    (name) => name !== 'module.exports',
  );
  throw loadError(task, `there is no such export. The module has: ${names.join(', ') || 'none'}`);
}

/** Every object and function inherits names such as `constructor`, which are no exports. */
function ownExport(exports: Module, name: string): unknown {
  return name in Function.prototype && !Object.hasOwn(exports, name) ? undefined : exports[name];
}

export async function loadFunction<Export>(task: Task<Export>): Promise<Export> {
  const found = await loadExport(task);
  if (typeof found === 'function') return found;
  throw loadError(task, `it is not a function. Name the export to run, as in task(url, 'name')`);
}

/** For an option that may be given as itself or as a task. */
export async function resolve<Value>(given: Value | Task<Value>): Promise<Value> {
  return isReference(given) ? loadExport<Value>(given) : (given as Value);
}

function loadError(task: Task<unknown>, reason: string, cause?: unknown): SpillwayError {
  return new SpillwayError(
    'SPILLWAY_WORKER',
    `Cannot load ${describeTask(task)}: ${reason}`,
    cause ? { cause } : {},
  );
}

/** Loads what a plain function imports as a task's module is loaded. Returns undefined unless it is a TypeScript file. */
function importTypeScript(name: string, parent: URL): Promise<Module> | undefined {
  if (!/^(\.{0,2}\/|file:)/.test(name) || !URL.canParse(name, parent.href)) return undefined;
  const url = new URL(name, parent);
  if (!TYPESCRIPT.test(sourceOf(url)?.href ?? '')) return undefined;
  return Promise.resolve(modules.get(url.href) ?? importModule(url.href)).then((module) => {
    modules.set(url.href, module);
    // In a project of CommonJS, the exports arrive inside `default`.
    const inner = Object(module.default) as Module;
    return inner.__esModule ? inner : module;
  });
}

async function importModule(given: string): Promise<Module> {
  const url = given.startsWith('file:') ? locate(new URL(given)) : given;
  const count = failures.get(url) ?? 0;
  try {
    // The calling thread cannot be replaced. To Node, another fragment makes it another module.
    return await unlessStuck(
      importAnyLanguage(count > 0 && url.startsWith('file:') ? `${url}#${count}` : url),
    );
  } catch (error) {
    failures.set(url, count + 1);
    throw error;
  }
}

async function importAnyLanguage(url: string): Promise<Module> {
  try {
    return await import(url);
  } catch (error) {
    if (!TYPESCRIPT.test(url) || !NEEDS_TSX.includes(String(codeOf(error)))) throw error;
    const tsx = findTsx(url);
    if (tsx) return ((await import(tsx)) as Tsx).tsImport(url, url);
    const remedy =
      'Install tsx, compile it to JavaScript, or run Node 22.18 or later with only erasable syntax.';
    throw new Error(`Node cannot load this TypeScript (${messageOf(error)}). ${remedy}`, { cause: error });
  }
}

/** TypeScript sources name each other by the `.js` that they would compile to. */
export function sourceOf(url: URL): URL | undefined {
  const source = new URL(url);
  source.pathname = url.pathname.replace(/\.([cm]?)js$/, '.$1ts');
  return [url, source].find((each) => existsSync(each));
}

export function locate(url: URL): string {
  const found = sourceOf(url);
  if (found) return found.href;
  const message = `there is no such file as ${fileURLToPath(url)}. If this program is bundled, ship the module as a file of its own beside it`;
  throw new SpillwayError('SPILLWAY_WORKER', message);
}

/** Finds the tsx of the user's project. `--import tsx` does not reach threads on Node 20. */
function findTsx(url: string): string | undefined {
  for (const base of [url, pathToFileURL(`${process.cwd()}/`).href]) {
    try {
      // The CommonJS build of this API cannot find its own loader.
      return pathToFileURL(
        createRequire(base)
          .resolve('tsx/esm/api')
          .replace(/\.cjs$/, '.mjs'),
      ).href;
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error;
    }
  }
  return undefined;
}
