// Finds out from a filter's source what it asks of a row's fields, as far as that is a matter of comparing them with
// constants. A constant is a literal, a Date of one, or a value in the task's `data`.

import type * as Acorn from 'acorn';
import {
  type Condition,
  type Constant,
  comparisonsOf,
  type FieldComparison,
  type Relation,
} from '#core/types';
import { FunctionTree, type SyntaxNode, staticName } from './syntax-tree.js';

const UNKNOWN: Condition = { kind: 'unknown' };
/** Each relation, and the one that says the same with its sides swapped. */
const SWAPPED: Readonly<Record<string, Relation>> = {
  '===': '===',
  '==': '==',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

/** Takes a function's `toString`. `data` is its `job.data`, if nothing can change that. */
export function conditionOf(source: string, data: unknown): Condition {
  const tree = FunctionTree.parse(source);
  if (!tree || tree.root.generator) return UNKNOWN;
  const { body, params } = tree.root;
  const [only] = body.type === 'BlockStatement' ? body.body : [];
  const result = only?.type === 'ReturnStatement' ? only.argument : body;
  const reader = new ConditionReader(tree, data);
  const areSimple = params.every((pattern, index) => reader.bind(pattern, [index]));
  return result && areSimple ? reader.condition(result) : UNKNOWN;
}

/**
 * The comparisons of a row's fields with constants, anywhere in a function that does not set those fields. Only the types
 * of the constants are sure, since any `new Date(…)` counts as one.
 */
export function comparisonsIn(source: string, data: unknown): FieldComparison[] {
  const tree = FunctionTree.parse(source);
  if (!tree) return [];
  const reader = new ConditionReader(tree, data, true);
  for (const [index, pattern] of tree.root.params.entries()) reader.bind(pattern, [index]);
  const set = tree.nodes.map((node) => node.type === 'AssignmentExpression' && reader.field(node.left));
  return tree.nodes
    .flatMap((node) => (node.type === 'BinaryExpression' ? comparisonsOf(reader.condition(node)) : []))
    .filter((each): each is FieldComparison => each.kind !== 'truthy' && !set.includes(each.field));
}

/** The number of an argument, and then the names of members. */
type ArgumentPath = readonly [number, ...string[]];

class ConditionReader {
  readonly #data: unknown;
  readonly #tree: FunctionTree;
  readonly #takesAnyDate: boolean;
  /** By the names that read them. */
  readonly #variables = new Map<SyntaxNode, ArgumentPath>();

  constructor(tree: FunctionTree, data: unknown, takesAnyDate = false) {
    this.#takesAnyDate = takesAnyDate;
    this.#tree = tree;
    this.#data = data;
  }

  /** Returns false if taking the argument apart might throw or run code. */
  bind(pattern: SyntaxNode, place: ArgumentPath): boolean {
    if (pattern.type === 'Identifier')
      for (const name of this.#tree.readsOf(pattern) ?? []) this.#variables.set(name, place);
    if (pattern.type !== 'ObjectPattern') return pattern.type === 'Identifier';
    if (place.length > 1 && !isPlain(this.#dataAt(place))) return false;
    return pattern.properties.every((property) => {
      const name = property.type === 'Property' ? staticName(property.key, property.computed) : undefined;
      return name !== undefined && this.bind((property as Acorn.Property).value, [...place, name]);
    });
  }

  condition(node: SyntaxNode): Condition {
    if (node.type === 'LogicalExpression' && node.operator !== '??')
      return { kind: node.operator, parts: [this.condition(node.left), this.condition(node.right)] };
    if (node.type === 'UnaryExpression' && node.operator === '!')
      return { kind: '!', part: this.condition(node.argument) };
    if (node.type === 'BinaryExpression') return this.#comparison(node);
    if (node.type === 'CallExpression') return this.#membership(node);
    const field = this.field(node);
    return field === undefined ? UNKNOWN : { kind: 'truthy', field };
  }

  #comparison({ operator, left, right }: Acorn.BinaryExpression): Condition {
    const relation = operator.replace('!', '=') as Relation;
    const isSwapped = this.field(left) === undefined;
    const field = this.field(isSwapped ? right : left);
    const constant = this.#constant(isSwapped ? left : right);
    if (field === undefined || !constant || !SWAPPED[relation]) return UNKNOWN;
    const part = { kind: isSwapped ? SWAPPED[relation] : relation, field, value: constant[0] };
    return operator === relation ? part : { kind: '!', part };
  }

  /** As in `['a', 'b'].includes(row.k)`. */
  #membership({ callee, arguments: [sought, ...more] }: Acorn.CallExpression): Condition {
    const field = sought && more.length === 0 ? this.field(sought) : undefined;
    if (field === undefined || callee.type !== 'MemberExpression') return UNKNOWN;
    if (staticName(callee.property, callee.computed) !== 'includes') return UNKNOWN;
    const { object } = callee;
    const list =
      object.type === 'ArrayExpression'
        ? object.elements.map((element) => ((element && this.#constant(element)) ?? [Number.NaN])[0])
        : this.#dataAt(this.#place(object));
    if (!Array.isArray(list) || !Array.from(list).every(isConstant)) return UNKNOWN;
    return { kind: '||', parts: list.map((value: Constant) => ({ kind: '===', field, value })) };
  }

  field(node: SyntaxNode): string | undefined {
    const place = this.#place(node);
    return place?.[0] === 0 && place.length === 2 ? place[1] : undefined;
  }

  #constant(node: SyntaxNode): [Constant] | undefined {
    if (this.#isGlobal(node, 'undefined')) return [undefined];
    let value: unknown;
    if (node.type === 'Literal') value = node.value;
    else if (node.type === 'TemplateLiteral') value = staticName(node, true);
    else if (node.type === 'UnaryExpression' && node.operator === '-') {
      const [size] = this.#constant(node.argument) ?? [];
      if (typeof size === 'number' || typeof size === 'bigint') value = -size;
    } else if (node.type === 'NewExpression' && this.#isGlobal(node.callee, 'Date')) {
      const [time] = (node.arguments.length === 1 && this.#constant(node.arguments[0] as SyntaxNode)) || [];
      // Any other text is read in the time zone of the machine that runs the function.
      if (typeof time === 'number' || (typeof time === 'string' && /^[\d-]{10}(T.*Z)?$/.test(time)))
        value = new Date(time);
      else if (this.#takesAnyDate) value = new Date(0);
    } else value = this.#dataAt(this.#place(node));
    return isConstant(value) ? [value] : undefined;
  }

  #isGlobal(node: SyntaxNode, name: string): boolean {
    return node.type === 'Identifier' && node.name === name && !this.#variables.has(node);
  }

  #place(node: SyntaxNode): ArgumentPath | undefined {
    if (node.type === 'Identifier') return this.#variables.get(node);
    if (node.type !== 'MemberExpression') return undefined;
    const [outer, name] = [this.#place(node.object), staticName(node.property, node.computed)];
    return outer && name !== undefined ? [...outer, name] : undefined;
  }

  #dataAt(place: ArgumentPath | undefined): unknown {
    const [argument, member, ...path] = place ?? [];
    if (argument !== 1 || member !== 'data') return undefined;
    return path.reduce((value, name) => (isPlain(value) ? value[name] : undefined), this.#data);
  }
}

function isPlain(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function isConstant(value: unknown): value is Constant {
  if (value instanceof Date || typeof value === 'number') return !Number.isNaN(Number(value));
  return value === null || /^(string|bigint|boolean)$/.test(typeof value);
}
