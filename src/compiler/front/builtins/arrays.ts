// The built-in functions of arrays.
import { constant, isIndex } from '../../ir/build.js';
import type { HostFunction } from '../../source/parse.js';
import { TYPED_ARRAYS } from '../array-types.js';
import { isArray, lengthOf, newArray, newList, push } from '../arrays.js';
import type { Context, Native } from '../context.js';
import { kindsOf, narrow, present, split } from '../dispatch.js';
import { newIterator, toArray } from '../iteration.js';
import { fixedKeys, hostsOf } from '../keys.js';
import { readMember } from '../members.js';
import { numberExpr, toNumber } from '../operators.js';
import type { ArrayType } from '../pools.js';
import * as changes from '../portable/array-changes.js';
import * as copies from '../portable/array-copies.js';
import * as searches from '../portable/array-searches.js';
import { collect } from '../portable/iterators.js';
import { sort, toSorted } from '../portable/sorting.js';
import { isDictionary } from '../records.js';
import { mayBeText } from '../scalars.js';
import { TAGS, isNumeral } from '../tags.js';
import { UNDEFINED, type Value, hasType, hostObjectOf, isPrimitive, known } from '../values.js';
import { withoutHoles } from './intrinsics.js';

/** JavaScript checks a callback even if it never calls it. */
export function callback(cx: Context, value: Value = UNDEFINED): Value {
  const isFunction = (each: Value | undefined): boolean =>
    !!each && (each.kind === 'closure' || hasType(each, 'function'));
  const all = value.kind === 'union' ? value.tags.map((tag) => cx.tags.constantOf(tag)) : [value];
  return all.every(isFunction) ? value : cx.refuseUnknown('needs a known function');
}

function method(maxArgs: number, native: Native): Native {
  return (cx, args, self) => {
    if (!isArray(cx, self) || args.length > maxArgs) cx.refuse('calls an array method in an unsupported way');
    return native(cx, args, present(cx, self));
  };
}

const plain = (fn: HostFunction, maxArgs: number): Native =>
  method(maxArgs, (cx, args, self) => cx.inline(fn, [self, ...args]));

/** For a method that would skip or keep a hole. */
const whole = (fn: HostFunction, maxArgs: number): Native =>
  method(maxArgs, (cx, args, self) => cx.inline(fn, [withoutHoles(cx, self), ...args]));

const calling =
  (native: Native): Native =>
  (cx, [fn, ...rest], self) =>
    native(cx, [callback(cx, fn), ...rest], self);

const sorting =
  (fn: HostFunction): Native =>
  (cx, [compare = UNDEFINED], self) =>
    whole(fn, 1)(cx, [compare === UNDEFINED ? compare : callback(cx, compare)], self);

function checkedLength(cx: Context, size: Value): Value {
  const length = cx.flow.share(size);
  if (length.kind !== 'known')
    cx.require(isIndex(numberExpr(cx, length), constant(2 ** 32)), () => cx.throws());
  else if ((length.value as number) >>> 0 !== length.value) cx.throws();
  return length;
}

/** True for `{ length: n }`. */
function isBareLength(cx: Context, source: Value): boolean {
  const isPlain = kindsOf(cx, source).every((kind) => kind === Object.prototype);
  if (!isPlain && !isDictionary(source)) return false;
  const keys = fixedKeys(cx, source);
  return keys && !keys.some(isNumeral)
    ? true
    : cx.refuse('needs an array, something to go through, or `{ length }`');
}

function from(cx: Context, type: ArrayType, [source = UNDEFINED, transform = UNDEFINED]: Value[]): Value {
  const isBare = isBareLength(cx, source);
  // The callback may change a `Map` or `Set` while it is gone through.
  if (type === Array && transform !== UNDEFINED && !isBare && !isArray(cx, source) && !mayBeText(source))
    return cx.inline(collect, [source, callback(cx, transform)]);
  const items = isBare ? undefined : toArray(cx, source);
  const length = items
    ? lengthOf(cx, items)
    : checkedLength(cx, cx.inline(copies.toLength, [readMember(cx, source, known('length'))]));
  const args = [
    newArray(cx, type, length),
    items ?? UNDEFINED,
    transform === UNDEFINED ? transform : callback(cx, transform),
  ];
  return cx.inline(copies.collectInto, args);
}

/** True if `new Array` would take this argument as a length. */
export function isLength(args: Value[]): boolean {
  return (
    args.length === 1 &&
    (hasType(args[0], 'number') || ('tags' in args[0] && args[0].tags.includes(TAGS.number)))
  );
}

/** `new Array(length)`, with a `filling` if `fill` is called on it at once. */
export function newSizedArray(cx: Context, size: Value, filling?: Value): Value {
  const problem = 'makes an array from something that is not a number';
  const length = narrow(
    cx,
    cx.flow.share(size),
    (tag) => tag === TAGS.number,
    () => cx.giveUp(problem),
  );
  return newArray(cx, Array, checkedLength(cx, length), filling ?? 'holes');
}

function newTypedArray(cx: Context, type: ArrayType, args: Value[]): Value {
  const [size = known(0)] = args;
  if (args.length > 1 || mayBeText(size)) cx.refuse('makes a typed array in an unsupported way');
  if (!isPrimitive(size)) return from(cx, type, [size]);
  return newArray(cx, type, checkedLength(cx, cx.inline(copies.toWhole, [toNumber(cx, size)])), known(0));
}

const newPlainArray: Native = (cx, args) => (isLength(args) ? newSizedArray(cx, args[0]) : newList(cx, args));

export function arrayConstructors(): [unknown, Native][] {
  return [
    [Array, newPlainArray],
    ...TYPED_ARRAYS.map((type): [unknown, Native] => [type, (cx, args) => newTypedArray(cx, type, args)]),
  ];
}

const typedStatic =
  (make: (cx: Context, type: ArrayType, args: Value[]) => Value): Native =>
  (cx, args, self) => {
    const type = hostObjectOf(self) as ArrayType;
    return TYPED_ARRAYS.includes(type)
      ? make(cx, type, args)
      : cx.refuse('makes an unsupported kind of array');
  };

/** These take their arguments as one array, so that it may be of any length. */
export function spreadNatives(): [unknown, Native][] {
  return [
    [Array.prototype.push, plain(changes.pushAll, 1)],
    // A copy, since the argument may be the array itself.
    [
      Array.prototype.unshift,
      (cx, [added], self) => whole(changes.unshiftAll, 1)(cx, [cx.inline(copies.copyOf, [added])], self),
    ],
    [Array.prototype.concat, whole(copies.concatAll, 1)],
    [Array.prototype.splice, whole(copies.spliceAll, 1)],
    [Math.min, (cx, args) => cx.inline(searches.least, args)],
    [Math.max, (cx, args) => cx.inline(searches.greatest, args)],
  ];
}

export function arrayNatives(): [unknown, Native][] {
  const iterating = (kind: 'keys' | 'values' | 'entries'): Native =>
    method(0, (cx, _, self) => newIterator(cx, self, kind));
  const listing =
    (fn: HostFunction): Native =>
    (cx, args, self) =>
      whole(fn, 1)(cx, [newList(cx, args)], self);
  const methods: Record<string, Native> = {
    at: plain(searches.at, 1),
    concat: listing(copies.concatAll),
    entries: iterating('entries'),
    every: calling(whole(searches.every, 1)),
    fill: plain(changes.fill, 3),
    filter: calling(whole(copies.filter, 1)),
    find: calling(plain(searches.find, 1)),
    findIndex: calling(plain(searches.findIndex, 1)),
    findLast: calling(plain(searches.findLast, 1)),
    findLastIndex: calling(plain(searches.findLastIndex, 1)),
    flat: whole(copies.flat, 1),
    flatMap: calling(whole(copies.flatMap, 1)),
    forEach: calling(whole(searches.forEach, 1)),
    includes: plain(searches.includes, 2),
    indexOf: whole(searches.indexOf, 2),
    join: plain(searches.join, 1),
    keys: iterating('keys'),
    lastIndexOf: whole(searches.lastIndexOf, 1),
    map: calling(whole(copies.map, 1)),
    pop: plain(changes.pop, 0),
    push: method(
      Infinity,
      (cx, args, self) => (args.forEach((value) => push(cx, self, value)), lengthOf(cx, self)),
    ),
    reduce: calling(whole(searches.reduce, 2)),
    reduceRight: calling(whole(searches.reduceRight, 2)),
    reverse: plain(changes.reverse, 0),
    set: plain(changes.set, 2),
    shift: plain(changes.shift, 0),
    slice: whole(copies.slice, 2),
    some: calling(whole(searches.some, 1)),
    sort: sorting(sort),
    splice: (cx, [start, count = known(start ? Infinity : 0), ...added], self) =>
      whole(changes.splice, 3)(cx, [start ?? known(0), count, newList(cx, added)], self),
    toReversed: whole(copies.toReversed, 0),
    toSorted: sorting(toSorted),
    unshift: listing(changes.unshiftAll),
    values: iterating('values'),
  };
  const byName = (prototype: object): [unknown, Native][] =>
    Object.entries(methods).flatMap(([name, native]) =>
      name in prototype ? [[Reflect.get(prototype, name), native]] : [],
    );
  return [
    ...byName(Array.prototype),
    ...byName(Float64Array.prototype),
    [Array, newPlainArray],
    [Array.of, newList],
    [Array.from, (cx, args) => from(cx, Array, args)],
    [Float64Array.from, typedStatic(from)],
    [Float64Array.of, typedStatic((cx, type, args) => from(cx, type, [newList(cx, args)]))],
    [
      Array.isArray,
      (cx, [given = UNDEFINED]) =>
        split(cx, given, (value) =>
          known(kindsOf(cx, value)[0] === Array || hostsOf(value).some(Array.isArray)),
        ),
    ],
  ];
}
