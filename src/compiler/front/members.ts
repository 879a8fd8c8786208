// Reads and writes `object[key]`, for any object and key.
import { Rng } from '../../random/rng.js';
import { constant, op, plus, times } from '../ir/build.js';
import { checkWritable, isArray, lengthOf } from './arrays.js';
import type { Context } from './context.js';
import { choose, kindsOf, narrow, present, split } from './dispatch.js';
import { readElement, writeElement } from './elements.js';
import { fixedReading } from './inputs.js';
import { anyHost, dictionaryKey, hostsOf, namesFor } from './keys.js';
import { domainOf, readData, tabulate } from './lookup.js';
import { toPrimitive } from './operators.js';
import { readPacked } from './packed-text.js';
import type { ArrayType } from './pools.js';
import { setLength } from './portable/array-changes.js';
import { lengthOfPacked } from './portable/packed-text.js';
import * as tables from './portable/tables.js';
import { hostGrid, hostProperty, inheritedProperty, readHost, valueOf } from './properties.js';
import {
  type LocalRecord,
  deleteOwn,
  isDictionary,
  isLocalRecord,
  needDictionary,
  ownNames,
  prototypeOf,
  readOwn,
  refuseHiding,
  surelyHas,
  writeOwn,
} from './records.js';
import { mayBeText } from './scalars.js';
import { isNumeral, isTextTag } from './tags.js';
import {
  ABSENT,
  type Class,
  LocalPrototype,
  type Pick,
  type Property,
  UNDEFINED,
  type Value,
  computed,
  hasType,
  isHidden,
  isPrimitive,
  known,
} from './values.js';

/** A record with more keys that a draw chooses among is quicker as a hash table. */
const MAX_CHOSEN_KEYS = 24;
const KEEP_PARTS = 'keep the numbers that it is made of, and use those';

const nameOf = (key: Value): string | undefined => (key.kind === 'known' ? String(key.value) : undefined);
const isWord = (key: Value): boolean => hasType(key, 'string') && !isNumeral(nameOf(key));

const isAlwaysWord = (cx: Context, key: Value): boolean =>
  mayBeText(key) &&
  domainOf(cx, key)?.options.every((text) => typeof text === 'string' && !isNumeral(text)) === true;

/** True if the key goes to the record's hash table, and not to one of the hidden fields that make the table. */
const isEntry = (object: Value, key: Value): boolean =>
  isDictionary(object) &&
  !(
    isWord(key) &&
    (isHidden(nameOf(key) as string) ||
      (nameOf(key) as string) in (prototypeOf(object as LocalRecord) as object))
  );

function readOfArray(cx: Context, array: Value, name: string): Value {
  if (name === 'length') return lengthOf(cx, array);
  const [type] = kindsOf(cx, array) as ArrayType[];
  const property = hostProperty(cx, type.prototype, name, false);
  const isReplaced = (host: object): boolean => Reflect.get(host, name) !== Reflect.get(type.prototype, name);
  return property?.value && hasType(property.value, 'function') && !anyHost(cx, array, isReplaced)
    ? property.value
    : cx.refuse(`uses the array property "${name}"`);
}

function readOfPick(cx: Context, pick: Pick, name: string): Value {
  const grid = hostGrid(cx, pick.options, [name]);
  if (grid) return readData(cx, grid, pick.index);
  const properties = pick.options.map((option) => hostProperty(cx, option, name));
  const getterOf = (i: number): unknown => (properties[i]?.get as { value?: unknown } | undefined)?.value;
  if (properties.every((_, i) => getterOf(i) === getterOf(0))) return valueOf(cx, properties[0], pick);
  return choose(cx, computed(pick.index), properties.length, (i) =>
    valueOf(cx, properties[i], known(pick.options[i], true)),
  );
}

function readOfClass(cx: Context, { statics, parent }: Class, name: string): Value {
  const own = readOwn(cx, statics as LocalRecord, name, () => !!parent && refuseHiding(cx, name));
  if (own === ABSENT && !parent && ['name', 'length', 'prototype'].includes(name))
    cx.refuse(`uses the ${name} of a class`);
  return own !== ABSENT ? own : parent ? readNamed(cx, parent, name) : UNDEFINED;
}

function readNamed(cx: Context, object: Value, name: string): Value {
  if (isArray(cx, object)) return readOfArray(cx, object, name);
  if (isLocalRecord(object)) {
    if (name === 'constructor' && cx.setting.plan.hasPlainConstructors)
      cx.refuse('may ask for a constructor function that the sample declares', 'make that a class');
    const inherited = (): Property | undefined => inheritedProperty(cx, prototypeOf(object), name);
    const own = readOwn(cx, object, name, () => inherited() !== undefined);
    return own === ABSENT ? valueOf(cx, inherited(), object) : own;
  }
  if (isHidden(name) && object.kind !== 'class')
    cx.refuse('is private to an object that was made outside the sample', 'make it an ordinary field');
  if (object.kind === 'rng') return known(Reflect.get(Rng.prototype, name));
  if (object.kind === 'pick') return readOfPick(cx, object, name);
  if (object.kind === 'class') return readOfClass(cx, object, name);
  if (object.kind === 'known') return readHost(cx, object, name);
  if (['call', 'apply', 'bind'].includes(name)) return known(Reflect.get(Function.prototype, name));
  cx.refuse('reads a property of a function');
}

function readOfPrimitive(cx: Context, given: Value, key: Value): Value {
  const name = nameOf(key) ?? '';
  if (!mayBeText(given) && isWord(key)) {
    if (!(name in Number.prototype) || !hasType(given, 'number'))
      cx.refuseUnknown('reads a property of something that is not a record or an array');
    return known(Reflect.get(Number.prototype, name));
  }
  const problem = 'reads part of a text that cannot be listed before the run';
  const text = narrow(cx, given, isTextTag, () => cx.giveUp(problem, KEEP_PARTS));
  if (mayBeText(text) && typeof Reflect.get(String.prototype, name) === 'function')
    return known(Reflect.get(String.prototype, name));
  if (name === 'length' && !domainOf(cx, text)) return readPacked(cx, lengthOfPacked, [text]);
  const read = (value: string, at: string): unknown => value[at as 'length'];
  return (
    tabulate(cx, [text, key], read) ??
    readElement(
      cx,
      tabulate(cx, [text], (value: string) => value.split('')) ?? cx.refuseUnknown(problem, KEEP_PARTS),
      key,
      true,
    )
  );
}

function readChosen(cx: Context, object: Value, key: Value): Value {
  const { names, index } = namesFor(cx, object, key);
  const hosts = hostsOf(object);
  const grid = hosts.length > 0 && !isArray(cx, object) ? hostGrid(cx, hosts, names) : undefined;
  if (grid) {
    const row = object.kind === 'pick' ? object.index : constant(0);
    return readData(cx, grid, cx.flow.hold(plus(times(row, constant(names.length)), index)));
  }
  const read = (i: number): Value => (names[i] === undefined ? UNDEFINED : readNamed(cx, object, names[i]));
  return choose(cx, computed(index), names.length, read);
}

/** With `expectsMissing`, an index outside an array gives undefined, as `a[i] ?? 0` means it to. */
export function readMember(cx: Context, given: Value, givenKey: Value, expectsMissing = false): Value {
  const key = cx.flow.share(toPrimitive(cx, givenKey));
  const value = split(cx, present(cx, given), (object) => {
    if (isPrimitive(object)) return readOfPrimitive(cx, object, key);
    if (isArray(cx, object) && !isAlwaysWord(cx, key)) return readElement(cx, object, key, expectsMissing);
    if (isEntry(object, key)) return cx.inline(tables.get, [object, dictionaryKey(cx, key)]);
    const name = nameOf(key);
    return name === undefined ? readChosen(cx, object, key) : readNamed(cx, object, name);
  });
  return cx.usable(value);
}

function writeNamed(cx: Context, record: LocalRecord, name: string, value: Value, defines: boolean): void {
  if (name === '__proto__') cx.refuse('sets a prototype', 'use a class');
  const inherited = surelyHas(cx, record, name)
    ? undefined
    : inheritedProperty(cx, prototypeOf(record), name);
  if (inherited && !inherited.value && !defines)
    return void (inherited.set ? cx.call(inherited.set, record, [value]) : cx.throws());
  if (inherited && (record.kind === 'reference' || isDictionary(record))) refuseHiding(cx, name);
  writeOwn(cx, record, name, value);
}

function writeChosen(cx: Context, record: LocalRecord, key: Value, value: Value): void {
  const { names, index } = namesFor(cx, record, key);
  const isPlain = prototypeOf(record) === Object.prototype;
  const areFields = names.every((name) => name !== undefined && surelyHas(cx, record, name));
  if (!areFields || (isPlain && names.length > MAX_CHOSEN_KEYS)) needDictionary(cx, record);
  names.forEach((name, i) =>
    cx.flow.branch(
      op('equal', index, constant(i)),
      () => (writeOwn(cx, record, name as string, value), UNDEFINED),
      () => UNDEFINED,
    ),
  );
}

/** Runs `change` on each kind of object that the value may be. */
function changing(cx: Context, given: Value, change: (object: Value) => unknown): void {
  split(cx, present(cx, given), (object) => {
    if (given.kind === 'union' && object.kind !== 'reference' && object.kind !== 'class')
      cx.giveUp(
        'changes something outside the sample, which breaks repeatability',
        'change a local copy instead',
      );
    if (!isPrimitive(object)) checkWritable(cx, object);
    change(object.kind === 'class' ? (object.statics as Value) : object);
    return UNDEFINED;
  });
}

/** With `defines`, as for a literal or a class's field, no setter is called. */
export function writeMember(
  cx: Context,
  given: Value,
  givenKey: Value,
  stored: Value,
  defines = false,
): void {
  const [key, value] = [cx.flow.share(toPrimitive(cx, givenKey)), cx.flow.share(stored)];
  changing(cx, given, (object) => {
    if (isArray(cx, object) && !isWord(key)) return writeElement(cx, object, key, value);
    const name = nameOf(key);
    if (kindsOf(cx, object)[0] === Array && name === 'length') return cx.inline(setLength, [object, value]);
    if (!isLocalRecord(object))
      cx.refuse(
        'sets a property of something that is not a record',
        'keep the value in a record or a variable',
      );
    if (isEntry(object, key)) return cx.inline(tables.set, [object, dictionaryKey(cx, key), value]);
    return name === undefined
      ? writeChosen(cx, object, key, value)
      : writeNamed(cx, object, name, value, defines);
  });
}

/** A literal's getters and setters are held apart from its fields. */
function hasAccessor(record: LocalRecord, name: string): boolean {
  const prototype = prototypeOf(record);
  return prototype instanceof LocalPrototype && prototype.isLiteral && prototype.members.has(name);
}

export function deleteMember(cx: Context, given: Value, givenKey: Value): void {
  const key = cx.flow.share(toPrimitive(cx, givenKey));
  changing(cx, given, (object) => {
    if (!isLocalRecord(object))
      cx.refuse('deletes from something that is not a record', 'use `splice` on an array');
    if (isEntry(object, key)) return cx.inline(tables.remove, [object, dictionaryKey(cx, key)]);
    const name = nameOf(key) ?? needDictionary(cx, object);
    if (hasAccessor(object, name)) cx.refuse('deletes a getter or setter');
    return deleteOwn(cx, object, name);
  });
}

/** The `in` operator, or `Object.hasOwn`. */
export function hasMember(cx: Context, given: Value, givenKey: Value, which: 'own' | 'any'): Value {
  const key = cx.flow.share(toPrimitive(cx, givenKey));
  return split(cx, present(cx, given), (object) => {
    if (isEntry(object, key)) return cx.inline(tables.has, [object, dictionaryKey(cx, key)]);
    const hosts = hostsOf(object);
    if (isArray(cx, object) || (!isLocalRecord(object) && hosts.length === 0))
      cx.refuse('looks for a key in something that is not a record');
    const { names, index } = namesFor(cx, object, key);
    const inRecord = (record: LocalRecord, name: string): boolean => {
      const prototype = prototypeOf(record);
      const inherits = which === 'any' || hasAccessor(record, name);
      return (
        surelyHas(cx, record, name) ||
        (inherits && !!inheritedProperty(cx, prototype, name)) ||
        ownNames(cx, record).includes(name)
      );
    };
    const inHost = (host: object, name: string): boolean =>
      which === 'own' ? Object.hasOwn(host, name) : name in host;
    const answers = isLocalRecord(object)
      ? fixedReading(names.map((name) => name !== undefined && inRecord(object, name)))
      : cx.inputs.read((now) =>
          hosts.flatMap((host) => names.map((name) => name !== undefined && inHost(now(host), name))),
        );
    const row = object.kind === 'pick' ? object.index : constant(0);
    return readData(cx, answers, cx.flow.hold(plus(times(row, constant(names.length)), index)));
  });
}
