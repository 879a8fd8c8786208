// What `for…of`, spread and destructuring can visit: arrays, text, maps, sets and their iterators.
import { isArray, item, knownLength, lengthOf, newList } from './arrays.js';
import type { Context } from './context.js';
import { kindsOf, present, split } from './dispatch.js';
import { tabulate } from './lookup.js';
import { readMember, writeMember } from './members.js';
import { binary } from './operators.js';
import { collect, hasNext, next, startIterator, takeNext } from './portable/iterators.js';
import { newRecord } from './records.js';
import { mayBeText } from './scalars.js';
import { type Cell, UNDEFINED, type Value, hidden, hostObjectOf, known } from './values.js';

/** The prototype of the compiler's own iterators. */
export const ITERATOR: object = /* @__PURE__ */ Object.getPrototypeOf([].values());

/** A `Map` or `Set` from outside, in the form of one that a sample makes. */
export function asTable(cx: Context, value: Value): Value {
  const host = hostObjectOf(value) as Map<unknown, unknown> | undefined;
  if (!host) return value;
  const { inputs } = cx;
  return newRecord(cx, Object.getPrototypeOf(host) as object, (table) => {
    for (const part of host instanceof Map ? (['keys', 'values'] as const) : (['keys'] as const)) {
      const items = inputs.once(host, part, () => inputs.value((now) => [...now(host)[part]()]));
      writeMember(cx, table, known(hidden(`$${part}`)), items);
    }
  });
}

export function newIterator(cx: Context, source: Value, kind: 'keys' | 'values' | 'entries'): Value {
  const parts = isArray(cx, source)
    ? [source, UNDEFINED]
    : [UNDEFINED, split(cx, source, (one) => asTable(cx, one))];
  return newRecord(cx, ITERATOR, (iterator) => cx.inline(startIterator, [iterator, ...parts, known(kind)]));
}

/** An array or an iterator. */
function iterableOf(cx: Context, given: Value): Value {
  const value = present(cx, given);
  if (isArray(cx, value)) return value;
  if (mayBeText(value)) {
    const letters = tabulate(cx, [value], (text: string) => [...text]);
    return (
      letters ??
      cx.refuseUnknown(
        'goes through a text that cannot be listed before the run',
        'keep its parts in an array',
      )
    );
  }
  const [kind, other] = kindsOf(cx, value);
  if (kind === ITERATOR && !other && !hostObjectOf(value)) return value;
  if (other || (kind !== Map.prototype && kind !== Set.prototype))
    cx.refuseUnknown(
      'goes through something other than an array, a text, a `Map` or a `Set`',
      'put the items in an array',
    );
  return newIterator(cx, value, kind === Map.prototype ? 'entries' : 'values');
}

export interface Walk {
  hasNext(): Value;
  takeNext(): Value;
  finish?(): void;
  /** How many items there are at the start, or Infinity if that is not known. */
  turns: number;
  /** A cell that each turn changes. */
  counter?: Cell;
}

export function walk(cx: Context, given: Value): Walk {
  const { flow } = cx;
  const source = flow.share(iterableOf(cx, given));
  if (!isArray(cx, source)) {
    return {
      hasNext: () => cx.inline(hasNext, [source]),
      takeNext: () => cx.inline(takeNext, [source]),
      finish: () => writeMember(cx, source, known(hidden('$isDone')), known(true)),
      turns: knownLength(cx, readMember(cx, source, known(hidden('$items')))) ?? Infinity,
      counter: source.kind === 'struct' ? source.fields.get(hidden('$at')) : undefined,
    };
  }
  const counter = flow.newCell(known(0));
  return {
    counter,
    turns: knownLength(cx, source) ?? Infinity,
    hasNext: () => binary(cx, '<', flow.read(counter), lengthOf(cx, source)),
    takeNext() {
      const index = flow.read(counter);
      flow.write(counter, binary(cx, '+', index, known(1)));
      return item(cx, source, index);
    },
  };
}

/** The items as an array, which may be the value itself. An iterator gives up at most `count`. */
export function toArray(cx: Context, given: Value, count = Infinity): Value {
  const source = iterableOf(cx, given);
  if (isArray(cx, source)) return source;
  if (count === Infinity) return cx.inline(collect, [source]);
  return newList(
    cx,
    Array.from({ length: count }, () => readMember(cx, cx.inline(next, [source]), known('value'))),
  );
}
