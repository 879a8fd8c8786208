// Keys that are computed as the sample runs, and lists of an object's keys.
import { FALSE, constant, plus, select } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { chainOf } from '../source/classes.js';
import { isArrayType } from './array-types.js';
import { isArray, newList } from './arrays.js';
import type { Context } from './context.js';
import { kindsOf, present, split } from './dispatch.js';
import { isNumeralText } from './equality.js';
import { fixedReading } from './inputs.js';
import { domainOf, findKey, readData } from './lookup.js';
import { numberExpr, toText } from './operators.js';
import { requireWord } from './packed-text.js';
import { copyOf, indexNames } from './portable/array-copies.js';
import { dictionaryKeys } from './portable/records.js';
import { hostNames } from './properties.js';
import { isDictionary, isLocalRecord, ownNames, possibleNames, prototypeOf } from './records.js';
import { decode, encode, hasTag, mayBePacked } from './scalars.js';
import { TAGS, isNumeral, unionOf } from './tags.js';
import {
  LocalPrototype,
  type Prototype,
  UNDEFINED,
  type Value,
  hasType,
  hostObjectOf,
  isHidden,
  isPrimitive,
  known,
} from './values.js';

/** The known objects that a value may be. */
export function hostsOf(object: Value): readonly object[] {
  const host = hostObjectOf(object);
  return object.kind === 'pick' ? object.options : host ? [host] : [];
}

/** Whether the test holds for any of those. */
export function anyHost(cx: Context, object: Value, test: (host: object) => boolean): boolean {
  const hosts = hostsOf(object);
  return hosts.length > 0 && cx.inputs.fact((now) => hosts.some((host) => test(now(host))));
}

function inheritsKeys(cx: Context, object: Value): boolean {
  return kindsOf(cx, object).some((kind) => {
    let link = (isArrayType(kind) ? null : kind) as Prototype;
    while (link instanceof LocalPrototype) link = link.parent;
    return cx.inputs.fact(() => chainOf(link ?? undefined).some((each) => Object.keys(each).length > 0));
  });
}

/** The names that a key may have in this object, and the index of the actual one. Undefined means any missing name. */
export function namesFor(
  cx: Context,
  object: Value,
  key: Value,
): { names: (string | undefined)[]; index: Expr } {
  const domain = domainOf(cx, key);
  if (domain) return { names: domain.options.map(String), index: cx.flow.hold(domain.index) };
  if (mayBePacked(key) && kindsOf(cx, object).some((kind) => kind !== Object.prototype && kind !== null))
    cx.refuseUnknown('puts together the name of a member as the sample runs', 'name the member');
  if (inheritsKeys(cx, object))
    cx.refuseUnknown('may choose an inherited key as the sample runs', 'use a `Map`');
  const own = isLocalRecord(object)
    ? possibleNames(object)
    : hostNames(cx, hostsOf(object), Object.getOwnPropertyNames).flat();
  const { tags } = encode(key, cx.tags);
  const numerals = [...new Set(own.filter(isNumeral))];
  const keys = new Set([
    ...(tags.includes(TAGS.number) ? numerals.map(Number) : []),
    ...(tags.includes(TAGS.numeral) ? numerals : []),
    ...(tags.includes(TAGS.packed) ? own : []),
    ...(tags.includes(TAGS.boolean) ? [false, true] : []),
    ...tags.flatMap((tag) =>
      cx.tags.hasPayload(tag) ? [] : [domainOf(cx, cx.tags.constantOf(tag) as Value)?.options[0]],
    ),
  ]);
  const { index } = findKey(cx, [...keys], key);
  return {
    names: [undefined, ...[...keys].map(String)],
    index: cx.flow.hold(plus(numberExpr(cx, index), constant(1))),
  };
}

/** A dictionary holds the text of a number as that number, and all other keys as text. */
export function dictionaryKey(cx: Context, key: Value): Value {
  if (hasType(key, 'number')) return key;
  const text = encode(cx.flow.share(toText(cx, key)), cx.tags);
  const isWord = (tag: number): boolean => isNumeralText(cx, { ...text, tags: [tag] }) === FALSE;
  const words = text.tags.filter(isWord);
  cx.flow.branch(
    hasTag(text, (tag) => tag === TAGS.packed),
    () => (requireWord(cx, text.expr), UNDEFINED),
    () => UNDEFINED,
  );
  for (const tag of words.filter((each) => each !== TAGS.packed)) {
    const word = domainOf(cx, cx.tags.constantOf(tag) as Value)?.options[0] as string;
    if (word in Object.prototype)
      cx.refuse(`may use the key "${word}", which every record inherits`, 'use a `Map`');
  }
  const tag = select(isNumeralText(cx, text), constant(TAGS.number), text.tag);
  const tags = words.length < text.tags.length ? unionOf([words, [TAGS.number]]) : words;
  return cx.flow.share(decode({ expr: text.expr, tag, tags }, cx.tags));
}

/** In JavaScript's order, which puts integer keys first. Undefined if they are settled only as the sample runs. */
export function fixedKeys(cx: Context, object: Value): string[] | undefined {
  if (isDictionary(object) || object.kind === 'union' || isArray(cx, object)) return undefined;
  if (isLocalRecord(object)) {
    const prototype = prototypeOf(object);
    if (prototype instanceof LocalPrototype && prototype.isLiteral)
      cx.refuse('lists the keys of a record that has a getter or setter', 'make that a method');
    return Object.keys(
      Object.fromEntries(
        ownNames(cx, object)
          .filter((name) => !isHidden(name))
          .map((name) => [name, 0]),
      ),
    );
  }
  if (isPrimitive(object)) present(cx, object);
  if (hostsOf(object).length === 0) cx.refuseUnknown('lists the keys of something that is not a record');
  const lists = hostNames(cx, hostsOf(object), Object.keys);
  return lists.every((list) => JSON.stringify(list) === JSON.stringify(lists[0])) ? lists[0] : undefined;
}

/** `Object.keys`. */
export function keyArray(cx: Context, given: Value): Value {
  return split(cx, present(cx, given), (object) => {
    const keys = fixedKeys(cx, object);
    if (keys)
      return newList(
        cx,
        keys.map((key) => known(key)),
      );
    const hasNames = (host: object): boolean => !Object.keys(host).every(isNumeral);
    if (isArray(cx, object) && anyHost(cx, object, hasNames))
      cx.refuse('lists the keys of an array that has named properties', 'keep those in a record');
    if (object.kind !== 'pick' || isArray(cx, object))
      return cx.inline(isDictionary(object) ? dictionaryKeys : indexNames, [object]);
    return cx.inline(copyOf, [
      readData(cx, fixedReading(hostNames(cx, object.options, Object.keys)), object.index),
    ]);
  });
}

/** What `for…in` visits. It would also find the keys that an object inherits. */
export function visitedKeys(cx: Context, object: Value): Value {
  if (inheritsKeys(cx, object)) cx.refuse('visits keys that an object inherits', 'use `Object.keys`');
  return keyArray(cx, object);
}
