// Finds the place of a syntax error. When `import()` rejects at one in an ES module, Node does not say in which.

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type * as Acorn from 'acorn';

/** Returns `path:line`, if the error came from the module at `url` or from one that it imports. */
export function placeOfSyntaxError(error: unknown, url: string): string | undefined {
  if (!(error instanceof SyntaxError) || !url.startsWith('file:')) return undefined;
  // For CommonJS, TypeScript and a missing export, the stack starts with the place.
  const [, file, line] = /^(\S.*):(\d+)\n/.exec(error.stack ?? '') ?? [];
  if (file && !file.startsWith('SyntaxError'))
    return `${file.startsWith('file:') ? fileURLToPath(file) : file}:${line}`;

  const { parse } = createRequire(import.meta.url)('acorn') as typeof Acorn;
  const paths = new Set([fileURLToPath(url)]);
  for (const path of paths) {
    const source = /\.m?js$/.test(path) && existsSync(path) ? readFileSync(path, 'utf8') : '';
    try {
      for (const node of parse(source, { ecmaVersion: 'latest', sourceType: 'module' }).body) {
        const found = 'source' in node && node.source && resolveImport(String(node.source.value), path);
        if (found) paths.add(found);
      }
    } catch (failure) {
      const { loc } = failure as { loc?: Acorn.Position };
      if (loc && (path.endsWith('.mjs') || !isCommonJs(parse, source))) return `${path}:${loc.line}`;
    }
  }
  return undefined;
}

function resolveImport(specifier: string, parent: string): string | undefined {
  try {
    return specifier.startsWith('file:')
      ? fileURLToPath(specifier)
      : createRequire(parent).resolve(specifier);
  } catch {
    // A package that only `import` can resolve is not searched.
    return undefined;
  }
}

function isCommonJs(parse: typeof Acorn.parse, source: string): boolean {
  try {
    return Boolean(parse(source, { ecmaVersion: 'latest', allowReturnOutsideFunction: true }));
  } catch {
    return false;
  }
}
