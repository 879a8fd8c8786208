// How the compiler writes out the steps of portable/intrinsics.ts.
import { itemAt } from '../../../support/item.js';
import { constant, isNotANumber, select } from '../../ir/build.js';
import * as arrays from '../arrays.js';
import type { Context, Native } from '../context.js';
import { isNumeralText } from '../equality.js';
import { poolsOf, wasEmpty } from '../heap.js';
import { findKey, tabulate } from '../lookup.js';
import { binary } from '../operators.js';
import { pack, packedText } from '../packed-text.js';
import { checkNoHoles } from '../portable/array-searches.js';
import * as steps from '../portable/intrinsics.js';
import { digitsPrecede } from '../portable/sorting.js';
import { encode, hasTag } from '../scalars.js';
import { TAGS, isTextTag } from '../tags.js';
import { type Known, UNDEFINED, type Value, computed, isVirtual, known, readCell } from '../values.js';

export function withoutHoles(cx: Context, array: Value): Value {
  if (arrays.mayHaveHoles(cx, array)) cx.inline(checkNoHoles, [array]);
  return array;
}

function search(cx: Context, keys: Value, key: Value): ReturnType<typeof findKey> {
  if (keys.kind === 'known') {
    const items = keys.value as unknown[];
    const exact = cx.inputs.once(items, 'keys', () => cx.inputs.read((now) => now(items), true));
    return findKey(cx, exact.first as unknown[], key);
  }
  if (keys.kind !== 'list') cx.refuseUnknown('looks in one of several maps or sets from outside the sample');
  const items = arrays.elementsOf(cx, keys);
  if (!items.every((each) => each.kind === 'known') || isVirtual(key)) cx.needMemory(keys);
  return findKey(
    cx,
    items.map(({ value }) => value),
    key,
  );
}

/** Engines differ in which pairs they compare, and in what order. */
function comparePurely(cx: Context, [compare, a, b, items]: Value[]): Value {
  const { flow, draws, stores, arraysRead, plan } = cx;
  const readBefore = arraysRead.length;
  const [before, mark, storesBefore] = [new Map(flow.state), flow.clock, stores.length];
  const order = cx.call(compare, UNDEFINED, [a, b]);
  if (cx.draws > draws)
    cx.refuse(
      'sorts by a comparator that draws, which is biased and differs between engines',
      'use `rng.shuffle(array)`, or draw a key for each element first',
    );
  const changesCell = [...flow.state].some(
    ([cell, value]) => cell.born < mark && cell.role !== 'counter' && value !== readCell(cell, before),
  );
  if (changesCell || stores.slice(storesBefore).some(([pool]) => !wasEmpty(cx, pool, before)))
    cx.refuse('sorts by a comparator that changes something', 'compute what it needs before the sort');
  const sorted = [items, ...poolsOf(cx, items)];
  if (arraysRead.slice(readBefore).some((array) => sorted.includes(array)))
    plan.learn(plan.traits, 'sortsCopies');
  return order;
}

function hashOf(cx: Context, [key]: Value[]): Value {
  if (isVirtual(key)) cx.needAllInMemory(key);
  const tagged = encode(cx.flow.share(key), cx.tags);
  const { tag, tags } = tagged;
  // The same text may come packed or not.
  const expr =
    cx.plan.alphabet.size > 0
      ? select(hasTag(tagged, isTextTag), pack(cx, tagged), tagged.expr)
      : tagged.expr;
  const isConstant = tags.every((each) => each < 0 && !cx.tags.hasPayload(each));
  // The text "NaN" may come with either of two tags.
  const kind = select(isNumeralText(cx, tagged), constant(TAGS.numeral), tag);
  return computed(isConstant ? tag : select(isNotANumber(expr), kind, expr));
}

const item: Native = (cx, [array, index]) => arrays.item(cx, array, index);
const done: (nothing: void) => Value = () => UNDEFINED;

export function intrinsicNatives(): [unknown, Native][] {
  return [
    [steps.item, item],
    [itemAt, item],
    [steps.put, (cx, [array, index, value]) => done(arrays.put(cx, array, index, value))],
    [steps.grow, (cx, [array, length]) => done(arrays.resize(cx, array, length, 'grow'))],
    [steps.shrink, (cx, [array, length]) => done(arrays.resize(cx, array, length, 'shrink'))],
    [steps.dropFirst, (cx, [array]) => done(arrays.dropFirst(cx, array))],
    [steps.blank, (cx, [like, length]) => arrays.newArray(cx, arrays.typeOfArray(cx, like), length)],
    [steps.blankPlain, (cx, [length]) => arrays.newArray(cx, Array, length)],
    [steps.emptyInMemory, (cx) => arrays.newInMemory(cx, Array, constant(0))],
    [
      steps.isGone,
      (cx, [array, index]) => {
        // A list whose length changes in a loop is moved to memory when that length is read.
        const length = arrays.lengthOf(cx, array);
        const mayShrink =
          array.kind === 'list'
            ? index.kind === 'known'
            : poolsOf(cx, array).some(({ traits }) => traits.has('shrinks'));
        return mayShrink ? binary(cx, '>=', index, length) : known(false);
      },
    ],
    [steps.isInMemory, (cx, [array]) => known(poolsOf(cx, array).length > 0)],
    [steps.withoutHoles, (cx, [array]) => withoutHoles(cx, array)],
    [
      steps.moveToMemory,
      (cx, [array]) => (arrays.checkWritable(cx, array), isVirtual(array) ? cx.needMemory(array) : array),
    ],
    [steps.indexAmong, (cx, [keys, key]) => search(cx, keys, key).index],
    [
      steps.isAmong,
      (cx, [keys, key]) => {
        const { index, isCertain } = search(cx, keys, key);
        return isCertain ? known(true) : binary(cx, '>=', index, known(0));
      },
    ],
    [steps.hashOf, hashOf],
    [steps.asText, (cx, [code]) => packedText(cx, code)],
    [steps.comparePurely, comparePurely],
    [steps.sortsCopies, (cx) => known(cx.plan.traits.has('sortsCopies'))],
    [
      steps.precedesAsText,
      (cx, pair) => tabulate(cx, pair, steps.precedesAsText) ?? cx.inline(digitsPrecede, pair),
    ],
    [
      steps.giveUp,
      (cx, [problem, remedy]) =>
        cx.giveUp((problem as Known).value as string, (remedy as Known).value as string),
    ],
  ];
}
