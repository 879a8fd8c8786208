import type {
  AnyNode,
  AssignmentExpression,
  BinaryOperator,
  CallExpression,
  LogicalOperator,
  MemberExpression,
  ObjectExpression,
  Pattern,
} from 'acorn';
import { STANDARD_GLOBALS } from '../parcel/parcel.js';
import { homeOf } from '../source/classes.js';
import type { FunctionNode } from '../source/parse.js';
import { unlistedIn } from '../source/uses.js';
import { construct } from './array-natives.js';
import { elementsOf, newList } from './arrays.js';
import type { Context } from './context.js';
import { keysOf, newStruct, readHost, readMember, writeMember } from './members.js';
import { GLOBALS } from './natives.js';
import { binary, isNullish, toNumber, unary } from './operators.js';
import { type Closure, UNDEFINED, type Value, fromHost, gapsOf, known } from './values.js';

/** Gives a name its value: by declaring it, or by assigning to it. */
export type Binder = (cx: Context, name: string, value: Value) => void;

function lookUp(cx: Context, name: string): Value {
  const { scope, source } = cx.frame;
  const binding = scope.find(name);
  if (binding) return binding.cell ? cx.flow.read(binding.cell) : cx.refuse('is used before its declaration');
  const { fn, outer } = scope.origin;
  if (outer.has(name))
    return { ...fromHost(outer.get(name), !source.isLibrary), isLibrary: source.isLibrary };
  if (GLOBALS.has(name)) return known(GLOBALS.get(name));
  if (['arguments', 'process', ...STANDARD_GLOBALS].includes(name))
    cx.refuse('is not available in compiled code');
  throw unlistedIn(fn, name, cx.site, cx.subject);
}

export const assignName: Binder = (cx: Context, name, value) => {
  const binding = cx.frame.scope.find(name);
  if (!binding)
    cx.refuse(
      'changes a variable outside the sample, which breaks repeatability',
      'return the value as an output',
    );
  if (!binding.cell || binding.isConstant) cx.refuse('assigns to a constant');
  cx.flow.write(binding.cell, value);
};

export function makeClosure(cx: Context, node: FunctionNode): Closure {
  cx.closuresMade++;
  return { kind: 'closure', node, source: cx.frame.source, scope: cx.frame.scope };
}

function keyOf(cx: Context, key: AnyNode, isComputed: boolean): Value {
  if (key.type === 'PrivateIdentifier')
    cx.refuse('is private, so it cannot be read from outside', 'make it an ordinary field');
  return !isComputed && key.type === 'Identifier' ? known(key.name) : cx.flow.share(evaluate(cx, key));
}

function thisValue(cx: Context): Value {
  return (
    cx.frame.scope.self ??
    cx.refuse('belongs to the code around the function', 'pass the value as a parameter')
  );
}

/** A variable or a property, with its object and key already evaluated. */
function referenceTo(cx: Context, node: Pattern | AnyNode): { read(): Value; write(value: Value): void } {
  if (node.type === 'Identifier')
    return { read: () => evaluate(cx, node), write: (value) => assignName(cx, node.name, value) };
  if (node.type !== 'MemberExpression') cx.refuse('cannot be assigned to');
  const [object, key] = [evaluate(cx, node.object), keyOf(cx, node.property, node.computed)];
  return {
    read: () => cx.usable(readMember(cx, object, key)),
    write: (value) => writeMember(cx, object, key, value),
  };
}

export function bindPattern(cx: Context, pattern: Pattern, given: Value, bind: Binder): void {
  const value = cx.flow.share(given);
  if (pattern.type === 'Identifier') return bind(cx, pattern.name, value);
  if (pattern.type === 'MemberExpression') return referenceTo(cx, pattern).write(value);
  if (pattern.type === 'AssignmentPattern') {
    const isMissing = binary(cx, '===', cx.usable(value), UNDEFINED);
    return bindPattern(
      cx,
      pattern.left,
      cx.branch(
        isMissing,
        () => evaluate(cx, pattern.right),
        () => value,
      ),
      bind,
    );
  }
  cx.at(pattern, () => {
    if (pattern.type === 'ArrayPattern')
      return bindList(cx, pattern.elements, elementsOf(cx, cx.usable(value)), bind);
    if (pattern.type !== 'ObjectPattern') cx.refuse('is not supported');
    const taken: string[] = [];
    for (const property of pattern.properties) {
      if (property.type === 'RestElement') {
        const rest = newStruct(cx);
        copyFields(
          cx,
          rest,
          value,
          keysOf(cx, cx.usable(value)).filter((name) => !taken.includes(name)),
        );
        return bindPattern(cx, property.argument, rest, bind);
      }
      const key = keyOf(cx, property.key, property.computed);
      taken.push(
        key.kind === 'known'
          ? String(key.value)
          : cx.refuseUnknown('unpacks a field that is chosen as the sample runs'),
      );
      bindPattern(cx, property.value, readMember(cx, cx.usable(value), key, UNDEFINED), bind);
    }
  });
}

export function bindList(cx: Context, patterns: (Pattern | null)[], values: Value[], bind: Binder): void {
  patterns.forEach((pattern, i) => {
    if (pattern?.type === 'RestElement')
      bindPattern(cx, pattern.argument, newList(cx, values.slice(i)), bind);
    else if (pattern) bindPattern(cx, pattern, values[i] ?? UNDEFINED, bind);
  });
}

function copyFields(cx: Context, target: Value, source: Value, names: string[]): void {
  for (const name of names)
    writeMember(cx, target, known(name), cx.usable(readMember(cx, source, known(name))));
}

function shortCircuit(cx: Context, operator: LogicalOperator, given: Value, right: () => Value): Value {
  const left = cx.flow.share(given);
  if (operator === '||') return cx.branch(left, () => left, right);
  return cx.branch(operator === '&&' ? left : isNullish(left), right, () => left);
}

function assign(cx: Context, { operator, left, right }: AssignmentExpression): Value {
  if (left.type === 'ArrayPattern' || left.type === 'ObjectPattern') {
    const value = evaluate(cx, right);
    bindPattern(cx, left, value, assignName);
    return value;
  }
  const reference = referenceTo(cx, left);
  const store = (given: Value): Value => {
    const value = cx.flow.share(given);
    reference.write(value);
    return value;
  };
  const combining = operator.slice(0, -1);
  if (combining === '') return store(evaluate(cx, right));
  if (combining === '&&' || combining === '||' || combining === '??') {
    return shortCircuit(cx, combining, reference.read(), () => store(evaluate(cx, right)));
  }
  return store(binary(cx, combining as BinaryOperator, reference.read(), evaluate(cx, right)));
}

function evaluateAll(cx: Context, nodes: (AnyNode | null)[]): Value[] {
  return nodes.flatMap((node) => {
    if (node?.type === 'SpreadElement') return cx.at(node, () => elementsOf(cx, evaluate(cx, node.argument)));
    return node ? evaluate(cx, node) : cx.refuse('has a hole');
  });
}

function makeStruct(cx: Context, { properties }: ObjectExpression): Value {
  const struct = newStruct(cx);
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      const source = evaluate(cx, property.argument);
      const isNothing = source.kind === 'known' && !source.value;
      copyFields(cx, struct, source, isNothing ? [] : keysOf(cx, source));
    } else if (property.kind !== 'init') cx.refuse('has a getter or setter');
    else writeMember(cx, struct, keyOf(cx, property.key, property.computed), evaluate(cx, property.value));
  }
  return struct;
}

/** Ends an optional chain early. */
const SKIPPED: Value = known(undefined);

function skips(cx: Context, value: Value, isOptional: boolean): boolean {
  if (isOptional && (value.kind === 'mixed' || gapsOf(value).length > 0))
    cx.refuseUnknown('may skip the rest of a chain as the sample runs');
  return value === SKIPPED || (isOptional && value.kind === 'known' && (value.value ?? null) === null);
}

function member(cx: Context, node: MemberExpression, fallback?: Value): { object: Value; value: Value } {
  if (node.object.type === 'Super') {
    const [object, key] = [thisValue(cx), keyOf(cx, node.property, node.computed)];
    const home =
      object.kind === 'known' ? homeOf(cx.frame.scope.origin.fn, object.value as object) : undefined;
    if (!home || key.kind !== 'known') cx.refuse('is not in a method of the model');
    return { object, value: readHost(cx, Object.getPrototypeOf(home), String(key.value), object) };
  }
  const object = evaluate(cx, node.object);
  if (skips(cx, object, node.optional)) return { object, value: SKIPPED };
  return {
    object,
    value: cx.usable(readMember(cx, object, keyOf(cx, node.property, node.computed), fallback)),
  };
}

function call(cx: Context, { callee, arguments: args, optional }: CallExpression): Value {
  const { object, value } =
    callee.type === 'MemberExpression'
      ? cx.at(callee, () => member(cx, callee))
      : { object: UNDEFINED, value: evaluate(cx, callee) };
  return skips(cx, value, optional) ? SKIPPED : cx.call(value, object, evaluateAll(cx, args));
}

function evaluateNode(cx: Context, node: AnyNode): Value {
  switch (node.type) {
    case 'Literal':
      return node.regex || node.bigint ? cx.refuse('is not a number, a boolean or text') : known(node.value);
    case 'TemplateLiteral':
      return node.expressions.reduce(
        (text: Value, part, i) =>
          binary(cx, '+', binary(cx, '+', text, evaluate(cx, part)), known(node.quasis[i + 1].value.cooked)),
        known(node.quasis[0].value.cooked),
      );
    case 'Identifier':
      return lookUp(cx, node.name);
    case 'ThisExpression':
      return thisValue(cx);
    case 'ArrayExpression':
      return newList(cx, evaluateAll(cx, node.elements));
    case 'ObjectExpression':
      return makeStruct(cx, node);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return makeClosure(cx, node);
    case 'UnaryExpression':
      return unary(cx, node.operator, evaluate(cx, node.argument));
    case 'UpdateExpression': {
      const reference = referenceTo(cx, node.argument);
      const before = cx.flow.share(toNumber(cx, reference.read()));
      const after = cx.flow.share(binary(cx, node.operator === '++' ? '+' : '-', before, known(1)));
      reference.write(after);
      return node.prefix ? after : before;
    }
    case 'BinaryExpression':
      return binary(cx, node.operator, evaluate(cx, node.left), evaluate(cx, node.right));
    case 'LogicalExpression': {
      const { operator, left, right } = node;
      const hasDefault = left.type === 'MemberExpression' && operator !== '&&';
      const first = hasDefault ? cx.at(left, () => member(cx, left, UNDEFINED).value) : evaluate(cx, left);
      return shortCircuit(cx, operator, first, () => evaluate(cx, right));
    }
    case 'ConditionalExpression':
      return cx.branch(
        evaluate(cx, node.test),
        () => evaluate(cx, node.consequent),
        () => evaluate(cx, node.alternate),
      );
    case 'AssignmentExpression':
      return assign(cx, node);
    case 'SequenceExpression':
      for (const part of node.expressions.slice(0, -1)) discard(cx, part);
      return evaluateNode(cx, node.expressions[node.expressions.length - 1]);
    case 'MemberExpression':
      return member(cx, node).value;
    case 'ChainExpression': {
      const value = evaluate(cx, node.expression);
      return value === SKIPPED ? UNDEFINED : value;
    }
    case 'CallExpression':
      return call(cx, node);
    case 'NewExpression': {
      const type = evaluate(cx, node.callee);
      return construct(cx, type.kind === 'known' && type.value, evaluateAll(cx, node.arguments));
    }
    default:
      cx.refuse('is not supported in compiled code');
  }
}

export function evaluate(cx: Context, node: AnyNode): Value {
  return cx.at(node, () => cx.usable(evaluateNode(cx, node)));
}

/** Evaluates for the effects alone. Minifiers write `if` as `&&` and `?:`, whose values need not merge. */
export function discard(cx: Context, node: AnyNode): Value {
  return cx.at(node, () => {
    const nothing = (): Value => UNDEFINED;
    if (node.type === 'ConditionalExpression') {
      cx.branch(
        evaluate(cx, node.test),
        () => discard(cx, node.consequent),
        () => discard(cx, node.alternate),
      );
    } else if (node.type === 'LogicalExpression' && node.operator === '&&') {
      cx.branch(evaluate(cx, node.left), () => discard(cx, node.right), nothing);
    } else if (node.type === 'SequenceExpression') node.expressions.forEach((part) => discard(cx, part));
    else evaluateNode(cx, node);
    return UNDEFINED;
  });
}
