// Members, optional chains and calls, as the source writes them.
import type { AnyNode, CallExpression, MemberExpression } from 'acorn';
import { elementsOf, isArray } from './arrays.js';
import type { Context } from './context.js';
import { kindsOf, narrow, present, split } from './dispatch.js';
import { isNullish } from './equality.js';
import type { Label } from './flow.js';
import { poolsOf } from './heap.js';
import { fusedCall } from './idioms.js';
import { parentOf } from './instance-of.js';
import { readMember } from './members.js';
import { homeOfMethod, inheritedProperty, valueOf } from './properties.js';
import { type Values, evaluateAll } from './spread.js';
import { isNullishTag } from './tags.js';
import { UNDEFINED, type Value, hidden, known } from './values.js';

export function keyOf(cx: Context, key: AnyNode, isComputed: boolean): Value {
  if (key.type === 'PrivateIdentifier') return known(hidden(key.name));
  if (isComputed || key.type !== 'Identifier') return cx.flow.share(cx.evaluate(key));
  return known(cx.frame.source.isLibrary && key.name[0] === '$' ? hidden(key.name) : key.name);
}

export function thisValue(cx: Context): Value {
  return (
    cx.frame.scope.self ??
    cx.refuse('belongs to the code around the function', 'pass the value as a parameter')
  );
}

/** Ends an optional chain early where the value is undefined or null. */
function skipIfNullish(cx: Context, given: Value, isOptional: boolean): Value {
  if (!isOptional) return given;
  const value = cx.flow.share(given);
  cx.branch(
    isNullish(value),
    () => cx.flow.exit(cx.frame.chain as Label),
    () => UNDEFINED,
  );
  return narrow(cx, value, (tag) => !isNullishTag(tag));
}

export function inChain(cx: Context, read: () => Value): Value {
  const { frame } = cx;
  const outer = frame.chain;
  try {
    return cx.flow.block((end) => ((frame.chain = end), read()));
  } finally {
    frame.chain = outer;
  }
}

function objectOf(cx: Context, node: MemberExpression): Value {
  return skipIfNullish(
    cx,
    node.optional ? evaluateTested(cx, node.object) : cx.evaluate(node.object),
    node.optional,
  );
}

function readSuper(cx: Context, node: MemberExpression): Value {
  const [self, key] = [thisValue(cx), keyOf(cx, node.property, node.computed)];
  const { home = homeOfMethod(cx, cx.frame.scope.origin, self) } = cx.frame.scope;
  if (!home || key.kind !== 'known' || self.kind === 'class')
    cx.refuse('is not in an ordinary method of a class');
  return valueOf(cx, inheritedProperty(cx, parentOf(home), String(key.value)), self);
}

export function member(cx: Context, node: MemberExpression, expectsMissing = false): Value {
  if (node.object.type === 'Super') return readSuper(cx, node);
  return readMember(cx, objectOf(cx, node), keyOf(cx, node.property, node.computed), expectsMissing);
}

/** For a value that is only tested, where `a[i]` is plainly meant to be undefined outside the array. */
export function evaluateTested(cx: Context, node: AnyNode): Value {
  if (node.type === 'ChainExpression')
    return cx.at(node, () => cx.usable(inChain(cx, () => evaluateTested(cx, node.expression))));
  return node.type === 'MemberExpression' ? cx.at(node, () => member(cx, node, true)) : cx.evaluate(node);
}

export function fixedArgumentsOf(cx: Context, nodes: AnyNode[]): Value[] {
  const values = evaluateAll(cx, nodes);
  return Array.isArray(values) ? values : elementsOf(cx, values.array);
}

function invoke(cx: Context, callee: Value, self: Value, args: Values): Value {
  return Array.isArray(args) ? cx.call(callee, self, args) : cx.apply(callee, self, args.array);
}

export function call(cx: Context, node: CallExpression): Value {
  const { callee, optional } = node;
  if (callee.type === 'Super') {
    const { callSuper = () => cx.refuse('is not in a constructor') } = cx.frame.scope;
    callSuper(fixedArgumentsOf(cx, node.arguments));
    return thisValue(cx);
  }
  const fused = fusedCall(cx, node);
  if (fused) return fused;
  if (callee.type !== 'MemberExpression' || callee.object.type === 'Super') {
    const fn = skipIfNullish(cx, cx.evaluate(callee), optional);
    return invoke(
      cx,
      fn,
      callee.type === 'MemberExpression' ? thisValue(cx) : UNDEFINED,
      evaluateAll(cx, node.arguments),
    );
  }
  const object = cx.at(callee, () => present(cx, objectOf(cx, callee)));
  const key = cx.at(callee, () => keyOf(cx, callee.property, callee.computed));
  const methodOf = (self: Value): Value =>
    skipIfNullish(
      cx,
      cx.at(callee, () => readMember(cx, self, key)),
      optional,
    );
  // Arrays of one type share their methods. Other objects may each have their own.
  const isOfOneType = isArray(cx, object) && kindsOf(cx, object).length === 1;
  if (object.kind !== 'union' || isOfOneType || optional)
    return invoke(cx, methodOf(object), object, evaluateAll(cx, node.arguments));
  const storesBefore = cx.stores.length;
  const args = evaluateAll(cx, node.arguments);
  // The method is looked up only after the arguments.
  const replacesMethod = ([pool, , field]: Context['stores'][number]): boolean =>
    poolsOf(cx, object).includes(pool) && (key.kind !== 'known' || field === key.value);
  if (cx.stores.slice(storesBefore).some(replacesMethod))
    cx.refuse('may replace the method that it calls', 'compute the arguments first');
  return split(cx, object, (self) => invoke(cx, methodOf(self), self, args));
}
