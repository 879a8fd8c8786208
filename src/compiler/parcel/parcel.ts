// A parcel is a graph of JavaScript values, functions included, as data that survives a structured clone.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { normalCdf } from '../../math/normal-cdf.js';
import { normalQuantile } from '../../math/normal-quantile.js';

/** A primitive, or the position of an item in its parcel. */
export type Entry = string | number | boolean | bigint | null | undefined | { readonly item: number };

export interface Place {
  key: string;
  isEnumerable: boolean;
}

export type Member = Place & ({ value: Entry } | { get: Entry; set: Entry });

export type Item =
  /** Something that a structured clone copies whole, such as a typed array. */
  | { kind: 'copy'; value: object }
  | { kind: 'shared'; name: string }
  | { kind: 'array' | 'set' | 'map'; entries: Entry[]; members: Member[] }
  /** `withheld` are an instance's members, in order. Those that are not also in `members` were left behind. */
  | { kind: 'object'; prototype: Entry; members: Member[]; withheld: Place[] }
  /** An outer object of which `uses` lists only some members. */
  | { kind: 'namespace'; members: Member[] }
  /** `text` is an expression; `self` is the `this` of an arrow. */
  | { kind: 'function'; text: string; scope: [string, Entry][]; self: Entry; members: Member[] };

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
setTimeout clearTimeout queueMicrotask TextEncoder TextDecoder`.split(/\s/);

/** What both sides have already, and so is sent by name. */
export function sharedValues(): Map<string, unknown> {
  const maths = Object.getOwnPropertyNames(Math).map((name) => [`Math.${name}`, Reflect.get(Math, name)]);
  return new Map([
    ...Object.entries({ exp, log, normalCdf, normalQuantile, keepName, prototype: Object.prototype }),
    ...STANDARD_GLOBALS.map((name) => [name, Reflect.get(globalThis, name)]),
    ...maths,
  ] as [string, unknown][]);
}
