// A parcel is a graph of JavaScript values, functions included, as data that survives a structured clone.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { normalCdf } from '../../math/normal-cdf.js';
import { normalQuantile } from '../../math/normal-quantile.js';
import { SeedSequence } from '../../random/seed-sequence.js';
import { createRng } from '../../random/stream.js';
import { itemAt } from '../../support/item.js';

/** A primitive, or the position of an item in its parcel. */
export type Entry = string | number | boolean | bigint | null | undefined | { readonly item: number };

export interface Place {
  /** Text, or a symbol. */
  key: Entry;
  isEnumerable: boolean;
}

/** One with no value and no accessors was left behind, since no code names it. */
export type Member = Place & { value?: Entry; get?: Entry; set?: Entry };

export interface FunctionItem {
  kind: 'function';
  name: string;
  /** An expression. A method's is an object that holds it as `method`. */
  text: string;
  form: 'function' | 'method' | 'class';
  scope: [string, Entry][];
  /** The `this` of an arrow. */
  self?: Entry;
  /** The parent of a class, or what `super` means in a method. */
  base?: Entry;
  members: Member[];
}

export type Item =
  /** Something that a structured clone copies whole, such as a typed array or a table of records. */
  | { kind: 'copy'; value: object }
  | { kind: 'shared'; name: string }
  /** An export of Node or of ulam. */
  | { kind: 'import'; url: string; name: string }
  | { kind: 'symbol'; description: string | undefined; isRegistered: boolean }
  | { kind: 'array' | 'set' | 'map'; prototype: Entry; entries: Entry[]; members: Member[] }
  /** `owner` is the function or class whose `prototype` this is. */
  | { kind: 'object'; prototype: Entry; members: Member[]; owner?: Entry }
  /** An outer object of which only some members are known. */
  | { kind: 'namespace'; members: Member[] }
  /** `parts` are the function, its `this` and its first arguments. */
  | { kind: 'bound'; parts: Entry[] }
  | FunctionItem;

/** The first item is the root. */
export type Parcel = readonly Item[];

export const CHANGES_STATE =
  'The model changes its parameters, its fields or something that it uses, so workers would disagree. ' +
  'Change a local copy instead.';

/** esbuild and tsx wrap inner functions in `__name(fn, 'name')`. */
export function keepName<T>(fn: T): T {
  return fn;
}

/** Globals that mean the same on every thread. */
export const STANDARD_GLOBALS =
  /* @__PURE__ */ `Math Number Boolean String BigInt Symbol Array Object Map Set WeakMap
WeakSet Date RegExp JSON Promise Proxy Reflect Intl ArrayBuffer DataView Float64Array Float32Array Int32Array
Uint32Array Int16Array Uint16Array Int8Array Uint8Array Uint8ClampedArray BigInt64Array BigUint64Array Error TypeError
RangeError SyntaxError Infinity NaN undefined isNaN isFinite parseInt parseFloat console performance structuredClone
setTimeout clearTimeout queueMicrotask TextEncoder TextDecoder ReferenceError AggregateError WeakRef Iterator
Float16Array URL atob btoa encodeURIComponent decodeURIComponent Buffer`.split(/\s/);

/** The name of a class's parent in its text. */
export const BASE = '$$base';

let shared: Map<string, unknown> | undefined;
let sharedNames: Map<unknown, string> | undefined;

/** What both sides have already, and so is sent by name. */
export function sharedValues(): Map<string, unknown> {
  if (shared) return shared;
  shared = new Map(
    Object.entries({ exp, log, normalCdf, normalQuantile, createRng, SeedSequence, keepName, itemAt }),
  );
  for (const name of STANDARD_GLOBALS) shared.set(name, Reflect.get(globalThis, name));
  const holders = 'Math Number Object Array String JSON Symbol Map Set Error console Buffer'.split(' ');
  for (const name of [...holders, 'Object.prototype', 'Array.prototype']) {
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(shared.get(name) ?? {})))
      shared.set(`${name}.${key}`, value);
  }
  return shared;
}

/** Only for objects and symbols. */
export function sharedNameOf(value: unknown): string | undefined {
  // The shortest name comes first, as in `Object` before `Object.prototype.constructor`.
  sharedNames ??= new Map([...sharedValues()].reverse().map(([name, each]) => [each, name]));
  return sharedNames.get(value);
}
