// Properties of objects.
import { Rng } from '../../random/rng.js';
import { isRecord } from '../../support/check.js';
import { Namespace } from '../source/uses.js';
import { checkWritable, isArray, lengthOf, readElement, writeElement } from './arrays.js';
import { readData } from './buffers.js';
import type { Context } from './context.js';
import { cellsOf } from './join.js';
import { binary } from './operators.js';
import { truth } from './scalars.js';
import {
  ABSENT,
  type Struct,
  UNDEFINED,
  type Value,
  fromHost,
  gapsOf,
  isObject,
  known,
  mayBeText,
} from './values.js';

export function newStruct(cx: Context): Struct {
  return { kind: 'struct', fields: new Map(), born: cx.flow.clock++, isSealed: false };
}

function findProperty(object: object | null, key: string): PropertyDescriptor | undefined {
  return object
    ? (Object.getOwnPropertyDescriptor(object, key) ?? findProperty(Object.getPrototypeOf(object), key))
    : undefined;
}

/** Reads from an object that exists before the run. A getter is compiled like a method of `self`. */
export function readHost(cx: Context, object: object, key: string, self: Value): Value {
  const property = findProperty(object, key);
  if (!property && object instanceof Namespace)
    cx.refuse('is defined outside the model', 'list it in `uses`');
  if (property?.get) return cx.call(known(property.get), self, []);
  return fromHost(property?.value, self.kind !== 'known' || self.mayChange);
}

function optionsOf(object: Value): readonly unknown[] {
  return object.kind === 'pick' ? object.options : object.kind === 'known' ? [object.value] : [];
}

/** In JavaScript's order, which puts integer keys first. */
export function keysOf(cx: Context, object: Value): string[] {
  if (object.kind === 'struct') return Object.keys(Object.fromEntries(cellsOf(object, cx.flow.state) ?? []));
  const options = optionsOf(object);
  if (gapsOf(object).length > 0) cx.refuseUnknown('lists the fields of a record that may be missing');
  if (options.some((option) => option === undefined || option === null)) cx.throws();
  const keys = options.map((option) => Object.keys(option as object));
  if (
    !isArray(object) &&
    keys.length > 0 &&
    keys.every((each) => JSON.stringify(each) === JSON.stringify(keys[0]))
  )
    return keys[0];
  cx.refuseUnknown('needs a record whose keys are known');
}

function readNamed(cx: Context, object: Value, key: string): Value {
  if (isArray(object)) {
    if (key === 'length') return lengthOf(cx, object);
    return key in Array.prototype
      ? known(Reflect.get(Array.prototype, key))
      : cx.refuse(`uses the array property "${key}"`);
  }
  switch (object.kind) {
    case 'struct': {
      const cell = object.fields.get(key);
      const value = cell ? cx.flow.read(cell) : ABSENT;
      return value === ABSENT ? known(Reflect.get(Object.prototype, key)) : value;
    }
    case 'rng':
      return known(Reflect.get(Rng.prototype, key));
    case 'pick': {
      const properties = object.options.map((option) => findProperty(option as object, key));
      const getter = properties[0]?.get;
      if (properties.some((property) => property?.get !== getter)) cx.refuseUnknown('chooses among getters');
      return getter
        ? cx.call(known(getter), object, [])
        : readData(
            cx,
            properties.map((property) => property?.value),
            object.index,
          );
    }
    case 'known':
      if (object.value === undefined || object.value === null) cx.throws();
      if (isObject(object.value)) return readHost(cx, object.value, key, object);
      if (key === 'length') return known(Reflect.get(Object(object.value), key));
  }
  cx.refuse('reads a property of something that is not a record or an array');
}

/** Tries each of the object's keys against one that is computed as the sample runs. */
function withComputedKey(cx: Context, object: Value, key: Value, use: (name: string) => Value): Value {
  const names = keysOf(cx, object);
  const hasOnlyThose = (option: unknown): boolean =>
    isRecord(option) && Object.getOwnPropertyNames(option).length === names.length;
  if (!optionsOf(object).every(hasOnlyThose))
    cx.refuseUnknown('chooses a member of something that is not a plain record', 'name the member');
  const matches = (name: string): Value => {
    const alike = [name, Number(name), true, false, null, undefined].filter(
      (option) => String(option) === name,
    );
    if (name === 'NaN') cx.refuse('may look up NaN');
    const tests = alike
      .filter((option) => option !== name || mayBeText(key))
      .map((option) => binary(cx, '===', key, known(option)));
    return tests.reduce(
      (a, b) =>
        cx.branch(
          a,
          () => a,
          () => b,
        ),
      known(false),
    );
  };
  const from = (i: number): Value =>
    i === names.length
      ? UNDEFINED
      : cx.branch(
          matches(names[i]),
          () => use(names[i]),
          () => from(i + 1),
        );
  return from(0);
}

function nameOf(cx: Context, key: Value): string | undefined {
  if (key.kind === 'known' ? isObject(key.value) || typeof key.value === 'symbol' : !('expr' in key))
    cx.refuse('has a key that is not a number or text');
  return key.kind === 'known' ? String(key.value) : undefined;
}

const isName = (key: Value): boolean => key.kind === 'known' && typeof key.value === 'string';

/** With a `fallback`, an index outside an array gives that, as `a[i] ?? 0` expects, instead of failing. */
export function readMember(cx: Context, object: Value, key: Value, fallback?: Value): Value {
  if (object.kind === 'pick' && gapsOf(object).length > 0) {
    cx.require(truth(object), () => cx.throws());
    const standIn = object.options.find(isObject);
    object = { ...object, options: object.options.map((option) => option ?? standIn) };
  }
  const name = nameOf(cx, key);
  if (isArray(object) && !isName(key)) return readElement(cx, object, key, fallback);
  if (name !== undefined) return readNamed(cx, object, name);
  return withComputedKey(cx, object, key, (found) => readNamed(cx, object, found));
}

export function writeMember(cx: Context, object: Value, key: Value, value: Value): void {
  const name = nameOf(cx, key);
  checkWritable(cx, object);
  if (isArray(object) && !isName(key)) return writeElement(cx, object, key, value);
  if (object.kind !== 'struct' || name === '__proto__')
    cx.refuse('sets a property of something that is not a record');
  if (name === undefined) cx.refuseUnknown('sets a field that is chosen as the sample runs', 'use an array');
  const cell = object.fields.get(name) ?? { initial: ABSENT, born: object.born, isField: true };
  object.fields.set(name, cell);
  cx.flow.write(cell, value === ABSENT ? UNDEFINED : value);
}
