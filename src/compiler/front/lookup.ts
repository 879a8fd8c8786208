// Tables of values that are the same in every sample.
import { constant, isIndex, isNotANumber, load, lookUp, op, plus, select, times } from '../ir/build.js';
import type { Expr, Table } from '../ir/program.js';
import type { Context } from './context.js';
import { familyOf } from './dispatch.js';
import { type Reading, fixedReading } from './inputs.js';
import { packKnown, readable } from './packed-text.js';
import { byTag, decode, encode, hasTag, payload } from './scalars.js';
import { TAGS, isNumeral, unionOf } from './tags.js';
import { type Value, computed, isObject, known, peek } from './values.js';

const tables = /* @__PURE__ */ new WeakMap<Reading, Table>();

const payloadOf = (value: unknown): number => (isObject(value) ? NaN : Number(value));

function tableOf(cx: Context, reading: Reading, areNumbers: boolean): Table {
  if (!tables.has(reading)) {
    const numbers = areNumbers ? reading : cx.inputs.follow(() => Array.from(reading.latest, payloadOf));
    tables.set(reading, {
      kind: 'data',
      length: reading.first.length,
      get values() {
        return numbers.latest as ArrayLike<number>;
      },
    });
  }
  return tables.get(reading) as Table;
}

/** One of these values. The index must be in bounds. */
export function readData(cx: Context, reading: Reading, index: Expr): Value {
  const items = reading.first as unknown[];
  if (items.length === 0) cx.unreachable();
  cx.flow.spend(items.length >> 8);
  if (items.every((item) => typeof item === 'number'))
    return computed(cx.flow.hold(load(tableOf(cx, reading, true), index)));
  if (items.every((item) => item === items[0])) return known(items[0], isObject(items[0]));
  const family = familyOf(items[0]);
  if (family && items.every((item) => familyOf(item) === family))
    return { kind: 'pick', options: items as object[], index };
  if (items.some((item) => typeof item === 'bigint' || typeof item === 'symbol'))
    cx.refuse('chooses among values that include a bigint or a symbol');
  const all = items.map((item) => cx.tags.of(item));
  const hasPayloads = items.some((item) => !Number.isNaN(payloadOf(item)) || typeof item === 'number');
  const expr = hasPayloads ? cx.flow.hold(load(tableOf(cx, reading, false), index)) : constant(NaN);
  return decode({ expr, tag: cx.flow.hold(lookUp(all, index)), tags: unionOf([all, []]) }, cx.tags);
}

/** All that a value can be, and which of those it is. */
export interface Domain {
  readonly options: readonly unknown[];
  readonly index: Expr;
}

/** Undefined if the value may be any number, or something that the sample made. */
export function domainOf(cx: Context, value: Value): Domain | undefined {
  if (value.kind === 'known') return { options: [value.value], index: constant(0) };
  if (value.kind === 'boolean') return { options: [false, true], index: payload(value) };
  if (value.kind !== 'mixed' || value.tags.some((tag) => cx.tags.hasPayload(tag))) return undefined;
  return {
    options: value.tags.map((tag) => (cx.tags.constantOf(tag) as { value: unknown }).value),
    index: byTag(value, (_, position) => position),
  };
}

const MAX_CASES = 4096;

/** Computes a pure function now, for all that its arguments can be. Undefined if those cannot be listed. */
export function tabulate(
  cx: Context,
  args: (Value | Domain)[],
  compute: (...args: never[]) => unknown,
): Value | undefined {
  let cases: unknown[][] = [[]];
  let index = constant(0);
  for (const arg of args) {
    const domain = 'kind' in arg ? domainOf(cx, arg) : arg;
    if (!domain || domain.options.some(isObject) || cases.length * domain.options.length > MAX_CASES)
      return undefined;
    cases = cases.flatMap((before) => domain.options.map((option) => [...before, option]));
    index = plus(times(index, constant(domain.options.length)), domain.index);
  }
  index = cx.flow.hold(index);
  let hasFailures = false;
  const results = cases.map((values) => {
    try {
      const result = compute(...(values as never[]));
      cx.flow.spend(1 + (typeof result === 'string' ? result.length >> 2 : 0));
      return result;
    } catch (thrown) {
      if (!(thrown instanceof Error)) throw thrown;
      hasFailures = true;
    }
  });
  if (hasFailures) cx.refuseUnknown('may fail for some of the values that it can be given');
  return results.length === 1 ? known(results[0]) : readData(cx, fixedReading(results), index);
}

const MAX_COMPARED = 8;
const MAX_DENSE = 4096;

/** The place of `number` among these, or -1. */
function findNumber(cx: Context, places: Map<number, number>, number: Expr): Expr {
  const { flow } = cx;
  const keys = [...places.keys()].filter((key) => !Number.isNaN(key)).sort((a, b) => a - b);
  const none = select(isNotANumber(number), constant(places.get(NaN) ?? -1), constant(-1));
  const placeOf = (key: number): number => places.get(key) ?? -1;
  if (keys.length <= MAX_COMPARED)
    return keys.reduce(
      (rest, key) => flow.hold(select(op('equal', number, constant(key)), constant(placeOf(key)), rest)),
      none,
    );
  const span = keys[keys.length - 1] + 1;
  if (keys[0] >= 0 && span <= MAX_DENSE && keys.every(Number.isInteger))
    return select(
      isIndex(number, constant(span)),
      lookUp(
        Array.from({ length: span }, (_, key) => placeOf(key)),
        number,
      ),
      none,
    );
  // A binary search, with as many steps for every key.
  let low = constant(0);
  for (let size = keys.length; size > 1; size -= size >> 1) {
    const middle = flow.hold(plus(low, constant(size >> 1)));
    low = flow.hold(select(op('lessOrEqual', lookUp(keys, middle), number), middle, low));
  }
  return select(op('equal', lookUp(keys, low), number), lookUp(keys.map(placeOf), low), none);
}

/** Where a key is among known ones, or -1, as a `Map` would find it. `isCertain` is true if it is always there. */
export function findKey(
  cx: Context,
  keys: readonly unknown[],
  given: Value,
): { index: Value; isCertain: boolean } {
  const places = new Map(keys.map((key, i) => [key, i]));
  const placeOf = (key: unknown): number => places.get(key) ?? -1;
  if (given.kind === 'known')
    return { index: known(placeOf(given.value)), isCertain: places.has(given.value) };
  if ('sites' in given) return { index: known(-1), isCertain: false };
  const key = encode(cx.flow.share(given), cx.tags);
  const placeOfTag = (tag: number): number => {
    const value = cx.tags.constantOf(tag);
    return value?.kind === 'known' ? placeOf(peek(value)) : -1;
  };
  const numbered = (
    test: (key: unknown) => boolean,
    toNumber: (key: unknown) => number = Number,
  ): Map<number, number> =>
    new Map(keys.flatMap((each, i) => (test(each) ? [[toNumber(each), i] as const] : [])));
  // A long text may well be among the keys.
  cx.flow.branch(
    hasTag(key, (tag) => tag === TAGS.packed),
    () => computed(readable(cx, key.expr)),
    () => known(0),
  );
  let index = byTag(key, placeOfTag);
  const packed = (each: unknown): number => packKnown(cx, each);
  for (const [tag, test, toNumber] of [
    [TAGS.number, (each: unknown) => typeof each === 'number'],
    [TAGS.boolean, (each: unknown) => typeof each === 'boolean'],
    [TAGS.numeral, isNumeral],
    [TAGS.packed, (each: unknown) => packed(each) >= 0, packed],
  ] as const) {
    if (key.tags.includes(tag))
      index = select(
        hasTag(key, (each) => each === tag),
        findNumber(cx, numbered(test, toNumber), key.expr),
        index,
      );
  }
  const isFound = (tag: number): boolean =>
    tag === TAGS.boolean ? places.has(true) && places.has(false) : placeOfTag(tag) >= 0;
  return { index: computed(cx.flow.hold(index)), isCertain: key.tags.every(isFound) };
}
