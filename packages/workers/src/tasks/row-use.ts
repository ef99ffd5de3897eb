// Finds out from a function's source what it does with its first argument, a row.
//
// The row is followed through members, patterns and constants. Where a value inside it is used in any other way, the
// path to that value is read. Where the row itself is, the function needs all of it.

import type * as Acorn from 'acorn';
import { type FieldPath, fewestPaths } from '#core/types';
import { FunctionTree, type SyntaxNode, staticName } from './syntax-tree.js';

/** How the fields that a function passes on differ from the row's, apart from those that it sets at the end or in place. */
export interface FieldMoves {
  /** Those that come before all others, as in `{ id, ...row }`. */
  readonly first: readonly string[];
  /** Those that lose their place, as by a rest pattern or `delete`. They may be set again. */
  readonly dropped: readonly string[];
}

const NO_MOVES: FieldMoves = { first: [], dropped: [] };

export interface PartialUse {
  readonly reads: readonly FieldPath[];
  /** Whether it always returns the row, or a copy of it, with some fields set. Each path then has one name. */
  readonly passes: boolean;
  readonly moves?: FieldMoves;
  /** The paths whose values it may change, if they are objects. */
  readonly exposes: readonly FieldPath[];
}

/** `reason` ends the sentence "It reads the whole row, since". */
export type RowUse = PartialUse | { readonly reads: 'all'; readonly reason: string };

/** Methods of text, numbers, dates and arrays that neither change an object nor give out one that it holds. */
const HARMLESS_METHOD =
  /^(includes|(lastI|i)ndexOf|join|(start|end)sWith|split|trim|get[A-Z]\w+|to\w*(String|Case))$/;
/** These make a primitive of a value, or only test it. */
const HARMLESS_USER = /^(BinaryExpression|UnaryExpression|IfStatement|SwitchStatement|ExpressionStatement)$/;

const MOST_SOURCES = 1000;
const known = new Map<string, RowUse>();

/** Takes a function's `toString`. */
export function rowUseOf(source: string): RowUse {
  const use = known.get(source) ?? analyse(source);
  if (known.size === MOST_SOURCES) known.clear();
  known.set(source, use);
  return use;
}

class NeedsWholeRow extends Error {}

function analyse(source: string): RowUse {
  const tree = FunctionTree.parse(source);
  if (!tree) return { reads: 'all', reason: 'the function is bound, native or not valid in strict mode' };
  try {
    return new RowTracer(tree).trace();
  } catch (thrown) {
    if (thrown instanceof NeedsWholeRow) return { reads: 'all', reason: `the function ${thrown.message}` };
    throw thrown;
  }
}

class RowTracer {
  readonly #tree: FunctionTree;
  readonly #reads: FieldPath[] = [];
  readonly #exposes: FieldPath[] = [];
  /** The expressions that are the row or a copy of it, and that the function returns. */
  readonly #returned = new Map<SyntaxNode, FieldMoves>();
  #setsFields = false;

  constructor(tree: FunctionTree) {
    this.#tree = tree;
  }

  trace(): PartialUse {
    const { root, nodes } = this.#tree;
    for (const node of nodes) {
      if (node.type === 'ThisExpression' || node.type === 'Super') throw new NeedsWholeRow('uses this');
      if (node.type === 'Identifier' && /^(arguments|eval)$/.test(node.name))
        throw new NeedsWholeRow(`uses ${node.name}`);
    }
    if (root.params[0]) this.#bind(root.params[0], [], NO_MOVES, true);
    const passes = this.#returned.size > 0;
    if (passes && !this.#alwaysReturnsRow()) throw new NeedsWholeRow('returns the row only at times');
    if (this.#setsFields && !passes) throw new NeedsWholeRow('changes the row and does not return it');
    // A field that goes on with the result has to be whole.
    const reads = fewestPaths(passes ? this.#reads.map((path) => path.slice(0, 1)) : this.#reads);
    const [moves = NO_MOVES, ...others] = this.#returned.values();
    if (others.some((each) => JSON.stringify(each) !== JSON.stringify(moves)))
      throw new NeedsWholeRow('drops or moves fields only at times');
    return { reads, passes, exposes: fewestPaths(this.#exposes), ...(moves !== NO_MOVES && { moves }) };
  }

  /** The value at `path` is used whole. `how` is the reason to give if that is the row. */
  #read(path: FieldPath, how: string, isHarmless = false): void {
    if (path.length === 0) throw new NeedsWholeRow(how);
    this.#reads.push(path);
    if (!isHarmless) this.#exposes.push(path);
  }

  /**
   * Follows the value at `path` into a parameter or a declaration. If that is the row or a copy, `moves` tells how it
   * differs, and `isOnlyName` that no other variable holds it.
   */
  #bind(pattern: SyntaxNode, path: FieldPath, moves = NO_MOVES, isOnlyName = false): void {
    if (pattern.type === 'AssignmentPattern') this.#bind(pattern.left, path, moves, isOnlyName);
    else if (pattern.type === 'Identifier') {
      const uses = this.#tree.readsOf(pattern);
      if (!uses) this.#read(path, 'keeps the row in a variable that may change');
      else if (uses.length === 0 && path.length > 0) this.#reads.push(path);
      else if (isOnlyName) this.#followOnlyName(uses, moves);
      else for (const use of uses) this.#follow(use, path, moves);
    } else if (pattern.type === 'ObjectPattern') {
      if (pattern.properties.length === 0 && path.length > 0) this.#reads.push(path);
      for (const property of pattern.properties) {
        const name = nameOf(property);
        if (property.type === 'RestElement' && path.length === 0)
          this.#bind(
            property.argument,
            [],
            without(
              moves,
              pattern.properties.flatMap((each) => nameOf(each) ?? []),
            ),
            true,
          );
        else if (property.type === 'RestElement' || name === undefined)
          this.#read(path, 'computes the name of a field');
        else this.#bind(property.value, [...path, name]);
      }
    } else this.#read(path, 'takes the row as part of a list');
  }

  /** A field may be deleted by a statement of the function's own body, before the row is copied or returned. */
  #followOnlyName(uses: readonly SyntaxNode[], moves: FieldMoves): void {
    const deletions = uses.filter((use) => this.#deletedBy(use) !== undefined);
    const last = Math.max(-1, ...deletions.map(({ end }) => end));
    const after = without(
      moves,
      deletions.map((use) => this.#deletedBy(use) as string),
    );
    this.#setsFields ||= deletions.length > 0;
    for (const use of uses.filter((each) => !deletions.includes(each))) {
      const [user] = this.#tree.useOf(use);
      const takesFields =
        user.type === 'MemberExpression' ||
        (user.type === 'VariableDeclarator' &&
          user.id.type === 'ObjectPattern' &&
          user.id.properties.every(({ type }) => type === 'Property'));
      if (last >= 0 && !takesFields && (use.start < last || !this.#tree.isOwn(use)))
        throw new NeedsWholeRow('deletes a field');
      this.#follow(use, [], after);
    }
  }

  #deletedBy(row: SyntaxNode): string | undefined {
    const [member, object] = this.#tree.useOf(row);
    if (member.type !== 'MemberExpression' || member.object !== object) return undefined;
    const [user] = this.#tree.useOf(member);
    if (user.type !== 'UnaryExpression' || user.operator !== 'delete') return undefined;
    const [statement] = this.#tree.useOf(user);
    const isSure =
      statement.type === 'ExpressionStatement' && this.#tree.useOf(statement)[0] === this.#tree.root.body;
    return isSure ? staticName(member.property, member.computed) : undefined;
  }

  /** Follows an expression that has the value at `path`. */
  #follow(expression: SyntaxNode, path: FieldPath, moves = NO_MOVES): void {
    const [user, node] = this.#tree.useOf(expression);
    if (user.type === 'MemberExpression' && user.object === node) this.#followMember(user, path);
    else if (user.type === 'VariableDeclarator' && user.init === node)
      this.#bind(user.id, path, moves, expression.type === 'ObjectExpression');
    else if (path.length === 0) this.#followRow(expression, user, node, moves);
    else
      this.#read(
        path,
        '',
        HARMLESS_USER.test(user.type) || isTest(user, node) || this.#isReturned(expression),
      );
  }

  #followMember(member: Acorn.MemberExpression, path: FieldPath): void {
    const name = staticName(member.property, member.computed);
    const [user, node] = this.#tree.useOf(member);
    const isCalled =
      (user.type === 'CallExpression' && user.callee === node) || user.type === 'TaggedTemplateExpression';
    if (name === undefined) this.#read(path, 'computes the name of a field');
    else if (name === '__proto__') this.#read(path, 'uses the prototype of the row');
    else if (isCalled) this.#read(path, 'calls a method of the row', HARMLESS_METHOD.test(name));
    else if (user.type === 'UnaryExpression' && user.operator === 'delete')
      this.#read(path, 'deletes a field');
    else if (!this.#isTarget(user, node)) this.#follow(member, [...path, name]);
    else if (path.length > 0 || !this.#tree.isOwn(member))
      this.#read(path, 'changes the row in an inner function');
    else {
      this.#setsFields = true;
      if (user.type !== 'AssignmentExpression' || user.operator !== '=') this.#read([name], '');
    }
  }

  #followRow(expression: SyntaxNode, user: SyntaxNode, node: SyntaxNode, moves: FieldMoves): void {
    if (isTest(user, node)) return;
    const isIn = user.type === 'BinaryExpression' && user.operator === 'in' && user.right === node;
    const sought = isIn ? staticName(user.left, true) : undefined;
    const [outer] = user.type === 'SpreadElement' ? this.#tree.useOf(user) : [];
    if (sought !== undefined) this.#read([sought], '', true);
    else if (this.#isReturned(expression)) this.#returned.set(expression, moves);
    else if (outer?.type !== 'ObjectExpression')
      throw new NeedsWholeRow(
        /^(Call|New)/.test(user.type) ? 'hands the row to another' : 'uses the row as a value',
      );
    else this.#followCopy(outer, user, moves);
  }

  /** The copy has the fields of the row, and is followed like it. */
  #followCopy(copy: Acorn.ObjectExpression, spread: SyntaxNode, moves: FieldMoves): void {
    if (!copy.properties.every(isData)) throw new NeedsWholeRow('gives the row an accessor or a prototype');
    const first = copy.properties.filter(({ start }) => start < spread.start).map(nameOf);
    if (!first.every((name) => name !== undefined))
      throw new NeedsWholeRow('spreads the row after fields whose names it computes');
    // A field of the row replaces one of these.
    for (const name of first) this.#read([name], '', true);
    this.#follow(copy, [], first.length > 0 ? { ...moves, first: [...first, ...moves.first] } : moves);
  }

  #isTarget(user: SyntaxNode, node: SyntaxNode): boolean {
    if (user.type === 'Property')
      return user.value === node && this.#tree.useOf(user)[0].type === 'ObjectPattern';
    if (/^(Assignment|ForIn|ForOf)/.test(user.type)) return 'left' in user && user.left === node;
    return /^(UpdateExpression|ArrayPattern|RestElement)$/.test(user.type);
  }

  #isReturned(expression: SyntaxNode): boolean {
    const { root } = this.#tree;
    const [user, node] = this.#tree.useOf(expression);
    if (user.type === 'ConditionalExpression') return user.test !== node && this.#isReturned(user);
    if (user.type === 'ReturnStatement') return !root.generator && this.#tree.isOwn(user);
    return user === root && root.body === node;
  }

  #alwaysReturnsRow(): boolean {
    const isRow = (node: SyntaxNode | null | undefined): boolean => {
      if (node?.type === 'ConditionalExpression') return isRow(node.consequent) && isRow(node.alternate);
      if (node?.type === 'SequenceExpression') return isRow(node.expressions.at(-1));
      return this.#returned.has(node as SyntaxNode);
    };
    const { root, nodes } = this.#tree;
    if (root.body.type !== 'BlockStatement') return isRow(root.body);
    return (
      /^(Return|Throw)Statement$/.test(root.body.body.at(-1)?.type ?? '') &&
      nodes.every(
        (node) => node.type !== 'ReturnStatement' || !this.#tree.isOwn(node) || isRow(node.argument),
      )
    );
  }
}

function nameOf(
  property: Acorn.Property | Acorn.AssignmentProperty | Acorn.SpreadElement | Acorn.RestElement,
): string | undefined {
  return property.type === 'Property' ? staticName(property.key, property.computed) : undefined;
}

function without(moves: FieldMoves, names: readonly string[]): FieldMoves {
  if (names.length === 0) return moves;
  return {
    first: moves.first.filter((name) => !names.includes(name)),
    dropped: [...moves.dropped, ...names],
  };
}

/** Whether `user` learns no more of an object than that it is one. */
function isTest(user: SyntaxNode, node: SyntaxNode): boolean {
  if (user.type === 'UnaryExpression') return user.operator === '!' || user.operator === 'typeof';
  if (user.type === 'LogicalExpression') return user.operator === '&&' && user.left === node;
  if (user.type !== 'BinaryExpression')
    return 'test' in user && user.test === node && user.type !== 'SwitchCase';
  const other = user.left === node ? user.right : user.left;
  const isNothing =
    other.type === 'Literal'
      ? other.raw === 'null'
      : other.type === 'Identifier' && other.name === 'undefined';
  return isNothing && /^[=!]==?$/.test(user.operator);
}

function isData(property: Acorn.Property | Acorn.SpreadElement): boolean {
  return (
    property.type === 'SpreadElement' ||
    (property.kind === 'init' && staticName(property.key, property.computed) !== '__proto__')
  );
}
