// Code for a value that may be one of several kinds is written once for each kind.
import { isList } from '../../support/check.js';
import { constant, op } from '../ir/build.js';
import type { Context } from './context.js';
import { arrayTypeOf } from './array-types.js';
import { Pool } from './pools.js';
import { byTag, decode, hasTag } from './scalars.js';
import { isNullishTag } from './tags.js';
import { type Mixed, type Union, type Value, hostObjectOf } from './values.js';

/** Known objects of one family can share a `Pick`. Undefined for an object that cannot be in one. */
export function familyOf(object: unknown): unknown {
  if (typeof object !== 'object' || object === null || object instanceof Map || object instanceof Set)
    return undefined;
  return isList(object) ? object.constructor : (Object.getPrototypeOf(object) ?? 'bare');
}

/** The type of an array, or the prototype of another object. */
function kindOfOne(value: Value | Pool | undefined): unknown {
  const object =
    value instanceof Pool || !value
      ? undefined
      : value.kind === 'pick'
        ? value.options[0]
        : hostObjectOf(value);
  if (object) return isList(object) ? arrayTypeOf(object) : Object.getPrototypeOf(object);
  if (value instanceof Pool) return value.type ?? value.prototype;
  if (value?.kind === 'reference') return kindOfOne(value.pool);
  return value?.kind === 'list' ? Array : value?.kind === 'struct' ? value.prototype : undefined;
}

/** `kindOfOne` for each thing that the value may be. In a union, null and undefined are left out. */
export function kindsOf(cx: Context, value: Value): unknown[] {
  if (value.kind !== 'union') return [kindOfOne(value)];
  const tags = value.tags.filter((tag) => !isNullishTag(tag));
  return [...new Set(tags.map((tag) => kindOfOne(cx.tags.poolOf(tag) ?? cx.tags.constantOf(tag))))];
}

/** The value, where it is known to have one of these tags. */
function narrowed(cx: Context, value: Mixed | Union, tags: readonly number[]): Value {
  return decode({ expr: value.expr, tag: tags.length === 1 ? constant(tags[0]) : value.tag, tags }, cx.tags);
}

/** Goes on only where the value's tag passes the test. Without `otherwise`, the path has already made sure of that. */
export function narrow(
  cx: Context,
  value: Value,
  test: (tag: number) => boolean,
  otherwise?: () => never,
): Value {
  if (!('tags' in value)) return value;
  if (otherwise) cx.require(hasTag(value, test), otherwise);
  const tags = value.tags.filter(test);
  return tags.length === value.tags.length
    ? value
    : tags.length > 0
      ? narrowed(cx, value, tags)
      : cx.unreachable();
}

/** Fails the sample if the value is undefined or null, as reading a member of it would. */
export function present(cx: Context, value: Value): Value {
  if (value.kind === 'known' && !value.mayChange && (value.value ?? null) === null) cx.throws();
  return narrow(
    cx,
    cx.flow.share(value),
    (tag) => !isNullishTag(tag),
    () => cx.throws(),
  );
}

function groupsOf(cx: Context, { tags }: Union): number[][] {
  const groups = new Map<unknown, number[]>();
  cx.flow.spend(tags.length >> 4);
  for (const tag of tags) {
    const constant = cx.tags.constantOf(tag);
    const key = tag >= 0 ? 'primitive' : (familyOf(constant && hostObjectOf(constant)) ?? tag);
    if (!groups.get(key)?.push(tag)) groups.set(key, [tag]);
  }
  return [...groups.values()];
}

/** Calls `use` with a value that is not a union, once for each kind that the given one may be. */
export function split(cx: Context, given: Value, use: (value: Value) => Value): Value {
  if (given.kind !== 'union') return use(given);
  const value = cx.flow.share(given) as Union;
  const groups = groupsOf(cx, value);
  cx.plan.meet(value.tags.flatMap((tag) => cx.tags.poolOf(tag) ?? []));
  const arm = (tags: number[]): Value => {
    if (tags[0] < 0 && tags.length > 1) {
      const index = cx.flow.hold(byTag({ ...value, tags }, (_, position) => position));
      return use({ kind: 'pick', options: cx.tags.objectsOf(tags), index });
    }
    const one = narrowed(cx, value, tags);
    // It is still a union only if the tag belongs to a closure that this attempt has not made.
    return one.kind === 'union' ? cx.unreachable() : use(one);
  };
  const from = (i: number): Value => {
    if (i === groups.length - 1) return arm(groups[i]);
    const group = new Set(groups[i]);
    return cx.flow.branch(
      hasTag(value, (tag) => group.has(tag)),
      () => arm(groups[i]),
      () => from(i + 1),
    );
  };
  return from(0);
}

/** One of `count` values. Each is computed only where it is chosen, unless that is cheaper than a branch. */
export function choose(cx: Context, index: Value, count: number, valueAt: (place: number) => Value): Value {
  if (index.kind === 'known') return valueAt(index.value as number);
  const at = cx.flow.hold((index as Mixed).expr);
  const among = (from: number, to: number): Value => {
    const middle = (from + to) >> 1;
    if (middle === from) return valueAt(from);
    return cx.flow.branch(
      op('less', at, constant(middle)),
      () => among(from, middle),
      () => among(middle, to),
    );
  };
  return among(0, count);
}
