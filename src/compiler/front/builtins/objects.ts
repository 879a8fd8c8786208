// The built-in functions of records and of functions.
import { isRecord } from '../../../support/check.js';
import { keepName } from '../../parcel/parcel.js';
import { newList } from '../arrays.js';
import type { Context, Native } from '../context.js';
import { present } from '../dispatch.js';
import { isNullish } from '../equality.js';
import { copyFields } from '../fields.js';
import { fixedKeys, hostsOf, keyArray } from '../keys.js';
import { hasMember, readMember } from '../members.js';
import * as records from '../portable/records.js';
import { newRecord } from '../records.js';
import { UNDEFINED, type Value, known } from '../values.js';

function listing(withKeys: boolean): Native {
  return (cx, [given = UNDEFINED]) => {
    const object = present(cx, given);
    const keys = fixedKeys(cx, object)?.map((key) => known(key));
    if (!keys) return cx.inline(withKeys ? records.entries : records.values, [object]);
    const entry = (key: Value): Value => {
      const value = readMember(cx, object, key);
      return withKeys ? cx.apart('entry', () => newList(cx, [key, value])) : value;
    };
    return newList(cx, keys.map(entry));
  };
}

/** True of data that JSON keeps whole, in which no object appears twice. */
function isPlainTree(value: unknown, seen = new Set<unknown>()): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object' || value === null)
    return value === null || ['string', 'boolean'].includes(typeof value);
  if (seen.has(value) || !(Array.isArray(value) || isRecord(value))) return false;
  seen.add(value);
  return (Array.isArray(value) ? Array.from(value) : Object.values(value)).every((part) =>
    isPlainTree(part, seen),
  );
}

/** `structuredClone(value)` and `JSON.parse(JSON.stringify(value))`. */
export function copyDeeply(cx: Context, [value = UNDEFINED]: Value[]): Value {
  const hosts = hostsOf(value);
  if (hosts.length === 0 || !cx.inputs.fact((now) => hosts.every((host) => isPlainTree(now(host)))))
    cx.refuseUnknown(
      'copies something other than plain data from outside the sample',
      'copy it with `map` and `{ ...record }`',
    );
  return cx.inline(records.deepCopy, [value]);
}

export function objectNatives(): [unknown, Native][] {
  const { call, apply, bind } = Function.prototype;
  return [
    [Object.keys, (cx, [object = UNDEFINED]) => keyArray(cx, object)],
    [Object.values, listing(false)],
    [Object.entries, listing(true)],
    [
      Object.fromEntries,
      (cx, [source = UNDEFINED]) =>
        newRecord(cx, Object.prototype, (record) => cx.inline(records.addEntries, [record, source])),
    ],
    [
      Object.assign,
      (cx, [target = UNDEFINED, ...sources]) => (
        sources.forEach((source) => copyFields(cx, target, source)),
        target
      ),
    ],
    [
      Object.create,
      (cx, [prototype = UNDEFINED, more]) =>
        prototype.kind === 'known' && typeof prototype.value === 'object' && !more
          ? newRecord(cx, prototype.value, () => undefined)
          : cx.refuse('needs a prototype from outside the sample, or null'),
    ],
    [Object.hasOwn, (cx, [object = UNDEFINED, key = UNDEFINED]) => hasMember(cx, object, key, 'own')],
    [Object.prototype.hasOwnProperty, (cx, [key = UNDEFINED], self) => hasMember(cx, self, key, 'own')],
    [Object.is, (cx, [a = UNDEFINED, b = UNDEFINED]) => cx.inline(records.isSameValue, [a, b])],
    [globalThis.structuredClone ?? copyDeeply, copyDeeply],
    [keepName, (_, [fn]) => fn],
    [call, (cx, [self = UNDEFINED, ...args], fn) => cx.call(fn, self, args)],
    [
      apply,
      (cx, [self = UNDEFINED, args = UNDEFINED], fn) =>
        cx.branch(
          isNullish(args),
          () => cx.call(fn, self, []),
          () => cx.apply(fn, self, args),
        ),
    ],
    [bind, (cx, [self = UNDEFINED, ...args], fn) => cx.inline(records.bind, [fn, self, ...args])],
  ];
}
