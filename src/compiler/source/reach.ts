// Finds the user's code and data that a model may reach: by name, or through other data.
import { isRecord } from '../../support/check.js';
import { portableSource } from '../../support/portable.js';
import { sharedNameOf } from '../parcel/parcel.js';
import { builtInOf, isHost } from './built-ins.js';
import { orNone } from './lists.js';
import { ANY_MEMBER, outerNames } from './names.js';
import { type Subject, outerValues } from './outer-values.js';
import { type HostFunction, parseSource } from './parse.js';
import { isOfPackage, mainLibraryFileOf } from './scripts.js';

/** Data is searched only so far, so that a large table costs little. Its rows are mostly alike. */
export const MAX_ENTRIES = 1000;
const MAX_OBJECTS = 5000;
/** A strict search visits at most this many closures with the same text. */
const MAX_CLOSURES = 32;

export interface Reached {
  value: object;
  /** The path to the value, as in `STATE.queue`. */
  path: string;
  /** The value again, if it is a function or class of the user's. */
  code?: HostFunction;
  /** True for what belongs to ulam or the host. It is not searched. */
  isForeign?: boolean;
  /** True for a package's function, at which a strict search stops too. */
  isPackage?: boolean;
}

/** The first values of an array, a Map or a Set. It calls no method that a subclass may have replaced. */
export function firstValuesOf(object: object): unknown[] | undefined {
  const type = Array.isArray(object) ? Array : object instanceof Map ? Map : object instanceof Set && Set;
  if (!type || Object.hasOwn(object, 'constructor')) return undefined;
  return firstOf<unknown>(type.prototype.values.call(object));
}

export function firstOf<T>(entries: Iterable<T>): T[] {
  const first = [];
  for (const entry of entries) if (first.push(entry) === MAX_ENTRIES) break;
  return first;
}

function isForeign(value: object): boolean {
  if (sharedNameOf(value) || builtInOf(value) || isHost(value)) return true;
  // The prototype of every simulation.
  if (typeof value !== 'function') return Object.hasOwn(value, 'planRun');
  const fn = value as HostFunction;
  return !!portableSource(fn) || !parseSource(fn) || !!mainLibraryFileOf(fn);
}

/**
 * Each function is yielded before its outer values are asked for. No getter is called. Of an instance or a class, only
 * the members that some code names are followed. With `isStrict`, the same holds for the functions in a record.
 */
export function* explore(subject: Subject, params: object, isStrict = false): Generator<Reached> {
  const seen = new Set<unknown>();
  const closureCounts = new Map<object, number>();
  const functions: Reached[] = [];
  const objects: Reached[] = [];
  const mentioned = new Set<string>(['toString', 'valueOf', 'next']);
  /** What to add once a member's name is mentioned. */
  const waiting = new Map<string, (() => void)[]>();

  function mention(name: string): void {
    mentioned.add(name);
    const additions = waiting.get(name);
    waiting.delete(name);
    for (const addition of additions ?? []) addition();
  }

  function add(value: unknown, path: string): void {
    // Text may name a member, as in `strategies[name]`.
    if (typeof value === 'string' && value !== ANY_MEMBER) mention(value);
    if (Object(value) !== value || seen.has(value)) return;
    if (typeof value !== 'function' && objects.length === MAX_OBJECTS) return;
    seen.add(value);
    const source = isStrict && typeof value === 'function' && parseSource(value as HostFunction);
    if (source) closureCounts.set(source, (closureCounts.get(source) ?? 0) + 1);
    if (source && (closureCounts.get(source) as number) > MAX_CLOSURES) return;
    (typeof value === 'function' ? functions : objects).push({ value: value as object, path });
  }

  function addMembers(object: object, path: string): void {
    const isPlain = isRecord(object) && !Object.hasOwn(object, 'constructor');
    for (const key of firstOf(Reflect.ownKeys(object))) {
      const { value, get, set } = Object.getOwnPropertyDescriptor(object, key) ?? {};
      const addition = (): void => [value, get, set].forEach((each) => add(each, `${path}.${String(key)}`));
      if (typeof key === 'symbol') {
        if (typeof (value ?? get) === 'function') addition();
      } else if (key === 'prototype') add(value, path);
      else if (mentioned.has(key)) addition();
      else if (isPlain && !(isStrict && typeof value === 'function' && !mentioned.has(ANY_MEMBER)))
        addition();
      else
        for (const name of isPlain ? [key, ANY_MEMBER] : [key])
          (waiting.get(name) ?? waiting.set(name, []).get(name))?.push(addition);
    }
  }

  function search(object: object, path: string): void {
    if (ArrayBuffer.isView(object)) return;
    try {
      const values = firstValuesOf(object);
      if (values) for (const value of values) add(value, path);
      else addMembers(object, path);
      add(Object.getPrototypeOf(object), path);
    } catch {
      // A proxy may refuse to be searched.
    }
  }

  add(subject.fn, 'sample');
  add(subject.receiver, 'this');
  add(params, 'params');
  add(subject.level, 'level');
  for (let searched = 0; functions.length > 0 || searched < objects.length;) {
    const { value, path } = functions.shift() ?? objects[searched++];
    if (isForeign(value)) {
      yield { value, path, isForeign: true };
      continue;
    }
    const code = typeof value === 'function' ? (value as HostFunction) : undefined;
    if (isStrict && code && isOfPackage(code, subject.fn)) {
      yield { value, path, isForeign: true, isPackage: true };
      continue;
    }
    yield { value, path, code };
    const source = code && parseSource(code);
    if (source) {
      outerNames(source.node).members.forEach(mention);
      orNone(() => outerValues(code, subject)).forEach(add);
    }
    search(value, path);
  }
}
