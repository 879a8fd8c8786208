// What can be assigned to: names, members and destructuring patterns.
import type { AnyNode, Pattern } from 'acorn';
import { newList } from './arrays.js';
import type { Context } from './context.js';
import { present } from './dispatch.js';
import { readElement } from './elements.js';
import { copyFields } from './fields.js';
import { toArray } from './iteration.js';
import { readMember, writeMember } from './members.js';
import { binary } from './operators.js';
import { restOf } from './portable/array-copies.js';
import { newRecord } from './records.js';
import { UNDEFINED, type Value, known } from './values.js';

import { keyOf } from './access.js';
/** Gives a name its value: by declaring it, or by assigning to it. */
export type Binder = (cx: Context, name: string, value: Value) => void;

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

/** A variable or a property, with its object and key already evaluated. */
export function referenceTo(
  cx: Context,
  node: Pattern | AnyNode,
  expectsMissing = false,
): { read(): Value; write(value: Value): void } {
  if (node.type === 'Identifier')
    return { read: () => cx.evaluate(node), write: (value) => assignName(cx, node.name, value) };
  if (node.type !== 'MemberExpression') cx.refuse('cannot be assigned to');
  const [object, key] = [cx.flow.share(cx.evaluate(node.object)), keyOf(cx, node.property, node.computed)];
  return {
    read: () => readMember(cx, object, key, expectsMissing),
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
        () => cx.evaluate(pattern.right),
        () => value,
      ),
      bind,
    );
  }
  cx.at(pattern, () => {
    if (pattern.type === 'ArrayPattern') return bindArray(cx, pattern.elements, cx.usable(value), bind);
    if (pattern.type !== 'ObjectPattern') cx.refuse('is not supported');
    const taken: string[] = [];
    for (const property of pattern.properties) {
      if (property.type === 'RestElement') {
        const rest = newRecord(cx, Object.prototype, (record) =>
          copyFields(cx, record, present(cx, cx.usable(value)), taken),
        );
        return bindPattern(cx, property.argument, rest, bind);
      }
      const key = keyOf(cx, property.key, property.computed);
      if (key.kind === 'known') taken.push(String(key.value));
      else if (pattern.properties.at(-1)?.type === 'RestElement')
        cx.refuseUnknown('unpacks the rest of a record after a field that is chosen as the sample runs');
      bindPattern(cx, property.value, readMember(cx, cx.usable(value), key, true), bind);
    }
  });
}

export function bindList(cx: Context, patterns: (Pattern | null)[], values: Value[], bind: Binder): void {
  patterns.forEach((pattern, i) => {
    if (pattern?.type === 'RestElement')
      bindPattern(
        cx,
        pattern.argument,
        cx.apart(pattern, () => newList(cx, values.slice(i))),
        bind,
      );
    else if (pattern) bindPattern(cx, pattern, values[i] ?? UNDEFINED, bind);
  });
}

export function bindArray(cx: Context, patterns: (Pattern | null)[], source: Value, bind: Binder): void {
  const count = patterns.at(-1)?.type === 'RestElement' ? Infinity : patterns.length;
  const array = cx.flow.share(toArray(cx, source, count));
  patterns.forEach((pattern, i) => {
    if (pattern?.type === 'RestElement')
      bindPattern(
        cx,
        pattern.argument,
        cx.apart(pattern, () => cx.inline(restOf, [array, known(i)])),
        bind,
      );
    else if (pattern) bindPattern(cx, pattern, readElement(cx, array, known(i), true), bind);
  });
}
