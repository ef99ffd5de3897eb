// Parses the source of a function, to find the names that it takes from outside itself.

import type * as Acorn from 'acorn';
import { parsers } from './syntax-tree.js';

export interface FreeVariable {
  readonly name: string;
  /** The source after the name, which tells how it is used. */
  readonly rest: string;
}

/** What a function calls in place of `import()`. */
export const IMPORT = '__spillway_import__';

interface ParsedFunction {
  /** An expression whose value is the function, with IMPORT for each `import()`. */
  readonly expression: string;
  /** One for each use. `this` counts, if it is the function's own or an outer one. */
  readonly free: readonly FreeVariable[];
}

/** Throws a SyntaxError for source that means nothing by itself, as with `import.meta`, `super` or a private field. */
export function parseFunction(source: string): ParsedFunction {
  try {
    return parseExpression(`(${source})`);
  } catch (error) {
    // The source of a method, `name() {}`, is valid only inside an object.
    if (!/^[^=]*?\(/.test(source) || /^(async\s+)?(function\b|\()/.test(source)) throw error;
    return parseExpression(`Object.values({${source}})[0]`);
  }
}

function parseExpression(expression: string): ParsedFunction {
  const { parse, analyze } = parsers();
  const prologue = "'use strict';";
  const text = prologue + expression;
  const tree = parse(text, { ecmaVersion: 'latest', ranges: true });
  const { scopes, globalScope } = analyze(tree as never, { ecmaVersion: 2022, ignoreEval: true });
  const free = (globalScope?.through ?? []).map(({ identifier: { name, range } }) => ({
    name,
    rest: text.slice(range?.[1]),
  }));
  const outermost = scopes.find(({ type }) => type === 'function')?.block;
  if (usesThis(outermost?.type === 'FunctionExpression' ? [outermost.params, outermost.body] : outermost))
    free.push({ name: 'this', rest: '' });
  const renamed = importStarts(tree)
    .sort((a, b) => b - a)
    .reduce((code, start) => code.slice(0, start) + IMPORT + code.slice(start + 'import'.length), text);
  return { expression: renamed.slice(prologue.length), free };
}

function importStarts(node: unknown): number[] {
  if (typeof node !== 'object' || node === null) return [];
  const { type, start } = node as Acorn.Node;
  return [...(type === 'ImportExpression' ? [start] : []), ...Object.values(node).flatMap(importStarts)];
}

/** Looks through a syntax tree, but not into the functions and classes that have a `this` of their own. */
function usesThis(node: unknown): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const { type = '' } = node as { type?: string };
  if (/^(Function(Expression|Declaration)|ClassBody)$/.test(type)) return false;
  return type === 'ThisExpression' || Object.values(node).some(usesThis);
}
