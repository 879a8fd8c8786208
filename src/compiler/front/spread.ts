// Lists of values that may hold a spread, as arguments and array literals do.
import type { AnyNode } from 'acorn';
import { MEDIUM_LIST, elementsOf, knownLength, newList, push } from './arrays.js';
import type { Context } from './context.js';
import { toArray } from './iteration.js';
import { pushAll } from './portable/array-changes.js';
import type { Value } from './values.js';

/** The values one by one, or else an array of them. `isShared` is true if that is the very array that was spread. */
export type Values = Value[] | { array: Value; isShared: boolean };

/** A longer array that is not a list is gone through by a loop. */
const MAX_SPREAD = MEDIUM_LIST / 2;

export function evaluateAll(cx: Context, nodes: (AnyNode | null)[]): Values {
  const values: Value[] = [];
  let array: Value | undefined;
  for (const node of nodes) {
    if (node?.type !== 'SpreadElement') {
      const value = node ? cx.evaluate(node) : cx.refuse('has a hole');
      if (array) push(cx, array, value);
      else values.push(value);
      continue;
    }
    const source = cx.at(node, () => toArray(cx, cx.evaluate(node.argument)));
    const length = knownLength(cx, source) ?? Infinity;
    if (!array && (source.kind === 'list' || length <= (cx.setting.unrolls ? 2048 : MAX_SPREAD)))
      values.push(...elementsOf(cx, source));
    else if (nodes.length === 1) return { array: source, isShared: true };
    else {
      const all = (array ??= cx.apart('spread', () => newList(cx, values)));
      cx.at(node, () => cx.inline(pushAll, [all, source]));
    }
  }
  return array ? { array, isShared: false } : values;
}
