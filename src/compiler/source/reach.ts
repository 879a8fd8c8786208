// Finds the user's functions and classes that a model may call: by name, or through data.
import { isRecord } from '../../support/check.js';
import { portableSource } from '../../support/portable.js';
import { chainOf } from './classes.js';
import { outerNames } from './names.js';
import { type HostFunction, parseSource } from './parse.js';
import { Refusal } from './refusal.js';
import { type Subject, outerValues } from './uses.js';

/** Data is searched only so far, so that a large table costs little. Its rows are mostly alike. */
const MAX_ENTRIES = 1000;
const MAX_OBJECTS = 10_000;

function* firstOf<T>(entries: Iterable<T>): Generator<T> {
  let count = 0;
  for (const entry of entries) {
    if (count++ === MAX_ENTRIES) return;
    yield entry;
  }
}

export function outerValuesOrNone(fn: HostFunction, subject: Subject): Map<string, unknown> {
  try {
    return outerValues(fn, subject);
  } catch (thrown) {
    if (thrown instanceof Refusal) return new Map();
    throw thrown;
  }
}

/** Each function is yielded before its outer values are asked for. No getter is called. */
export function* reachableCode(subject: Subject, params: object): Generator<HostFunction> {
  const seen = new Set<unknown>(chainOf(subject.receiver).slice(-1));
  const functions: HostFunction[] = [];
  const objects: object[] = [];
  const mentioned = new Set<string>();
  /** The members of instances and classes that no code has named yet. */
  const waiting = new Map<string, unknown[]>();

  function add(value: unknown): void {
    if (Object(value) !== value || seen.has(value) || ArrayBuffer.isView(value)) return;
    if (typeof value === 'function') functions.push(value as HostFunction);
    else if (objects.length < MAX_OBJECTS) objects.push(value as object);
    else return;
    seen.add(value);
  }

  function addMembers(object: object): void {
    const takesAll = isRecord(object) && !Object.hasOwn(object, 'constructor');
    for (const key of firstOf(Reflect.ownKeys(object))) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(object, key) ?? {};
      if (takesAll || typeof key === 'symbol' || key === 'prototype' || mentioned.has(key))
        [value, get, set].forEach(add);
      else if (Object(value ?? get ?? set) === (value ?? get ?? set))
        waiting
          .set(key, waiting.get(key) ?? [])
          .get(key)
          ?.push(value, get, set);
    }
    add(Object.getPrototypeOf(object));
  }

  function search(object: object): void {
    if (Array.isArray(object)) for (let i = 0; i < Math.min(object.length, MAX_ENTRIES); i++) add(object[i]);
    else if (object instanceof Map || object instanceof Set)
      for (const value of firstOf(object.values())) add(value);
    else if (object !== Object.prototype) addMembers(object);
  }

  [subject.fn, subject.receiver, params, subject.level].forEach(add);
  for (let searched = 0; functions.length > 0 || searched < objects.length;) {
    const fn = functions.shift();
    if (!fn) search(objects[searched++]);
    const source = fn && !portableSource(fn) && parseSource(fn);
    if (!source) continue;
    yield fn;
    for (const name of outerNames(source.node).members) {
      mentioned.add(name);
      waiting.get(name)?.forEach(add);
      waiting.delete(name);
    }
    outerValuesOrNone(fn, subject).forEach(add);
    addMembers(fn);
  }
}
