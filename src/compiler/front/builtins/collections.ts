// `Map`, `Set` and iterators.
import type { HostFunction } from '../../source/parse.js';
import { checkWritable } from '../arrays.js';
import type { Context, Native } from '../context.js';
import { kindsOf } from '../dispatch.js';
import { isNullish } from '../equality.js';
import { ITERATOR, asTable, newIterator } from '../iteration.js';
import { next, visitEntries } from '../portable/iterators.js';
import * as tables from '../portable/tables.js';
import { newTable } from '../records.js';
import { UNDEFINED, type Value, hostObjectOf } from '../values.js';
import { callback } from './arrays.js';

function maker(prototype: object, addAll: HostFunction): Native {
  return (cx, [source = UNDEFINED]) => {
    const table = newTable(cx, prototype);
    cx.branch(
      isNullish(source),
      () => UNDEFINED,
      () => cx.inline(addAll, [table, source]),
    );
    return table;
  };
}

export function collectionConstructors(): [unknown, Native][] {
  return [
    [Map, maker(Map.prototype, tables.addEntries)],
    [Set, maker(Set.prototype, tables.addKeys)],
  ];
}

function checkKind(cx: Context, self: Value, prototype: object): void {
  if (kindsOf(cx, self).some((kind) => kind !== prototype))
    cx.refuse('calls a method of a `Map` or `Set` on something else');
}

function methodsOf(
  prototype: object,
  changing: Record<string, HostFunction>,
  reading: Record<string, HostFunction>,
): [unknown, Native][] {
  const natives: Record<string, Native> = {
    forEach: (cx, [visit, ...rest], self) =>
      rest.length > 0
        ? cx.refuse('passes `this` to a callback')
        : cx.inline(visitEntries, [self, callback(cx, visit)]),
  };
  for (const kind of ['keys', 'values', 'entries'] as const)
    natives[kind] = (cx, _, self) => newIterator(cx, self, kind);
  for (const [name, fn] of Object.entries({ ...changing, ...reading })) {
    natives[name] = (cx, [key = UNDEFINED, value = UNDEFINED], self) => {
      if (name in changing && hostObjectOf(self)) checkWritable(cx, self);
      return cx.inline(fn, [asTable(cx, self), key, value]);
    };
  }
  return Object.entries(natives).map(([name, native]) => {
    const { value, get } = Object.getOwnPropertyDescriptor(prototype, name) as PropertyDescriptor;
    return [value ?? get, (cx, args, self) => (checkKind(cx, self, prototype), native(cx, args, self))];
  });
}

export function collectionNatives(): [unknown, Native][] {
  const { add, clear, get, has, remove, set, size } = tables;
  return [
    ...methodsOf(Map.prototype, { set, clear, delete: remove }, { get, has, size }),
    ...methodsOf(Set.prototype, { add, clear, delete: remove }, { has, size }),
    [Reflect.get(ITERATOR, 'next'), (cx, _, self) => cx.inline(next, [self])],
  ];
}
