// Common pairs of calls that compile as one, where the first alone would be slow or would not compile.
import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { isLength, newSizedArray } from './builtins/arrays.js';
import { copyDeeply } from './builtins/objects.js';
import { roundToDigits } from './builtins/texts.js';
import type { Context } from './context.js';
import { UNDEFINED, type Value, hostObjectOf } from './values.js';

const hasPlainArguments = (node: CallExpression | NewExpression, most: number): boolean =>
  node.arguments.length <= most && node.arguments.every(({ type }) => type !== 'SpreadElement');

/** For `object.name(…)` with up to one argument. */
function methodCall(
  node: AnyNode | undefined,
  name: string,
): { object: AnyNode; argument?: AnyNode } | undefined {
  if (node?.type !== 'CallExpression' || node.optional || !hasPlainArguments(node, 1)) return undefined;
  const { callee } = node;
  if (callee.type !== 'MemberExpression' || callee.computed || callee.optional) return undefined;
  const isNamed = callee.property.type === 'Identifier' && callee.property.name === name;
  return isNamed && callee.object.type !== 'Super'
    ? { object: callee.object, argument: node.arguments[0] }
    : undefined;
}

const isGlobal = (cx: Context, node: AnyNode, value: unknown): boolean =>
  node.type === 'Identifier' && hostObjectOf(cx.evaluate(node)) === value;

/** The number in `x.toFixed(digits)`. */
export function fusedRounding(cx: Context, node: AnyNode | undefined): Value | undefined {
  const { object, argument } = methodCall(node, 'toFixed') ?? {};
  return object && roundToDigits(cx, cx.evaluate(object), argument && cx.evaluate(argument));
}

/** `new Array(n).fill(x)`, which never has holes. */
function filledArray(cx: Context, node: CallExpression): Value | undefined {
  const { object, argument } = methodCall(node, 'fill') ?? {};
  if (object?.type !== 'NewExpression' && object?.type !== 'CallExpression') return undefined;
  if (object.arguments.length !== 1 || !hasPlainArguments(object, 1) || !isGlobal(cx, object.callee, Array))
    return undefined;
  const size = cx.evaluate(object.arguments[0]);
  if (!isLength([size])) cx.refuse('fills an array that was not given a length');
  return newSizedArray(cx, size, argument ? cx.evaluate(argument) : UNDEFINED);
}

function copyThroughJson(cx: Context, node: CallExpression): Value | undefined {
  const outer = methodCall(node, 'parse');
  const inner = methodCall(outer?.argument, 'stringify');
  const isCopy = outer && inner?.argument && [outer, inner].every(({ object }) => isGlobal(cx, object, JSON));
  return isCopy ? copyDeeply(cx, [cx.evaluate(inner.argument as AnyNode)]) : undefined;
}

/** Undefined if the call is none of these. Nothing but names has then been evaluated. */
export function fusedCall(cx: Context, node: CallExpression): Value | undefined {
  const [only] = hasPlainArguments(node, 1) ? node.arguments : [];
  if (methodCall(only, 'toFixed') && [Number, parseFloat].some((fn) => isGlobal(cx, node.callee, fn)))
    return fusedRounding(cx, only);
  return filledArray(cx, node) ?? copyThroughJson(cx, node);
}
