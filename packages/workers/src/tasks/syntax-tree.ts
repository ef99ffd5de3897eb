// The syntax tree of one function, with the parent of each node and the variables that it declares.

import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import type * as EslintScope from 'eslint-scope';

export type SyntaxNode = Acorn.AnyNode;
export type FunctionNode = Acorn.FunctionExpression | Acorn.ArrowFunctionExpression;

/** Loaded on first use, since most programs need neither. */
export function parsers(): Pick<typeof Acorn, 'parse'> & Pick<typeof EslintScope, 'analyze'> {
  const require = createRequire(import.meta.url);
  return {
    parse: (require('acorn') as typeof Acorn).parse,
    analyze: (require('eslint-scope') as typeof EslintScope).analyze,
  };
}

export class FunctionTree {
  readonly root: FunctionNode;
  readonly #parents = new Map<SyntaxNode, SyntaxNode>();
  readonly #variables = new Map<unknown, EslintScope.Variable>();

  private constructor(program: Acorn.Program, root: FunctionNode) {
    this.root = root;
    this.#link(root);
    const { scopes } = parsers().analyze(program as never, { ecmaVersion: 2022, ignoreEval: true });
    for (const variable of scopes.flatMap(({ variables }) => variables))
      for (const identifier of variable.identifiers) this.#variables.set(identifier, variable);
  }

  /** Takes a function's `toString`. Returns undefined for a class, a bound or native function, and all that is not strict. */
  static parse(source: string): FunctionTree | undefined {
    // The source of a method is valid only inside an object.
    for (const text of [`(${source})`, `({${source}})`]) {
      let program: Acorn.Program;
      try {
        const options = { ecmaVersion: 'latest', ranges: true, allowImportExportEverywhere: true } as const;
        program = parsers().parse(`'use strict';${text}`, options);
      } catch (error) {
        if (error instanceof SyntaxError) continue;
        throw error;
      }
      const { expression } = program.body[1] as Acorn.ExpressionStatement;
      const root =
        expression.type === 'ObjectExpression'
          ? (expression.properties[0] as Acorn.Property).value
          : expression;
      const isFunction = root.type === 'FunctionExpression' || root.type === 'ArrowFunctionExpression';
      return isFunction ? new FunctionTree(program, root) : undefined;
    }
    return undefined;
  }

  get nodes(): SyntaxNode[] {
    return [...this.#parents.keys()];
  }

  /** The node that uses a node's value, and the child of it that has that value: `(0, a?.b)` has the value of `a?.b`. */
  useOf(node: SyntaxNode): [user: SyntaxNode, child: SyntaxNode] {
    const parent = this.#parents.get(node) as SyntaxNode;
    const isSame =
      parent.type === 'ChainExpression' ||
      (parent.type === 'SequenceExpression' && parent.expressions.at(-1) === node);
    return isSame ? this.useOf(parent) : [parent, node];
  }

  /** Whether a node belongs to the function itself, and not to a function or class inside it. */
  isOwn(node: SyntaxNode): boolean {
    const parent = this.#parents.get(node) as SyntaxNode;
    return parent === this.root || (!/Function|Class/.test(parent.type) && this.isOwn(parent));
  }

  /** Where the variable that this name declares is read. Returns undefined if it may ever hold another value. */
  readsOf(name: Acorn.Identifier): SyntaxNode[] | undefined {
    const { defs = [], references = [] } = this.#variables.get(name) ?? {};
    const isVar = (defs[0]?.parent as Acorn.VariableDeclaration | undefined)?.kind === 'var';
    const isSet = references.some((each) => each.isWrite() && (each.identifier as unknown) !== name);
    if (defs.length !== 1 || isVar || isSet) return undefined;
    return references
      .filter((each) => each.isRead())
      .map(({ identifier }) => identifier as unknown as SyntaxNode);
  }

  #link(parent: SyntaxNode): void {
    for (const child of Object.values(parent).flat() as (SyntaxNode | null)[]) {
      if (typeof child?.type !== 'string') continue;
      this.#parents.set(child, parent);
      this.#link(child);
    }
  }
}

/** The name of a member or a property, if the source spells it out. */
export function staticName(key: SyntaxNode, isComputed: boolean): string | undefined {
  if (key.type === 'Identifier') return isComputed ? undefined : key.name;
  if (key.type === 'TemplateLiteral' && key.expressions.length === 0)
    return key.quasis[0]?.value.cooked ?? undefined;
  return key.type === 'Literal' && /string|number/.test(typeof key.value) ? String(key.value) : undefined;
}
