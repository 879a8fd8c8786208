// The built-in functions of arrays and records.
import type { HostFunction } from '../source/parse.js';
import * as methods from './array-methods.js';
import {
  checkWritable,
  elementsOf,
  isArray,
  lengthOf,
  newArray,
  newList,
  push,
  readElement,
  writeElement,
} from './arrays.js';
import { TYPED_ARRAYS, fillBuffer } from './buffers.js';
import type { Context } from './context.js';
import { keysOf, readMember } from './members.js';
import { type BufferType, UNDEFINED, type Value, hasType, known } from './values.js';

export type Native = (cx: Context, args: Value[], self: Value) => Value;

/** What kind of array `map` and `slice` make of this one. */
function typeOf(cx: Context, array: Value): BufferType {
  if (array.kind === 'buffer') return array.type;
  const options = array.kind === 'pick' ? array.options : array.kind === 'known' ? [array.value] : [[]];
  const types = new Set(
    options.map((option) => (Array.isArray(option) ? Array : (option as object).constructor)),
  );
  const [type] = types;
  return types.size === 1 && [Array, ...TYPED_ARRAYS].includes(type as BufferType)
    ? (type as BufferType)
    : cx.refuse('copies an unsupported kind of array');
}

function method(maxArgs: number, native: Native): Native {
  return (cx, args, self) => {
    if (!isArray(self) || args.length > maxArgs) cx.refuse('calls an array method in an unsupported way');
    return native(cx, args, self);
  };
}

const mayHaveHoles = /* @__PURE__ */ new WeakSet<Value>();

/** A plain array skips the holes that `new Array(n)` leaves, and compiled code cannot tell them from undefined. */
function refuseHoles(cx: Context, array: Value): void {
  if (mayHaveHoles.has(array)) cx.refuse('visits an array that may have holes', 'call fill on it first');
}

function visiting(native: Native, maxArgs = 1): Native {
  return method(maxArgs, (cx, args, self) => {
    refuseHoles(cx, self);
    return native(cx, args, self);
  });
}

/** JavaScript checks a callback even if it never calls it. */
function callback(cx: Context, value: Value = UNDEFINED): Value {
  const isFunction =
    value.kind === 'closure' || (value.kind === 'known' && typeof value.value === 'function');
  return isFunction ? value : cx.refuseUnknown('needs a known function');
}

const searching = (fn: HostFunction): Native => visiting((cx, args, self) => cx.inline(fn, [self, ...args]));

const viaLoop = (fn: HostFunction): Native =>
  visiting((cx, [visit], self) => cx.inline(fn, [self, callback(cx, visit)]));

function fill(cx: Context, [value = UNDEFINED]: Value[], array: Value): Value {
  checkWritable(cx, array);
  if (array.kind === 'buffer') fillBuffer(cx, array, value);
  else elementsOf(cx, array).forEach((_, i) => writeElement(cx, array, known(i), value));
  mayHaveHoles.delete(array);
  return array;
}

function slice(cx: Context, args: Value[], array: Value): Value {
  const [length, ...ends] = [lengthOf(cx, array), ...args].map((value) =>
    value.kind === 'known'
      ? (value.value as number)
      : cx.refuseUnknown('makes a slice whose length the parameters do not fix'),
  );
  const places = Uint32Array.from({ length }, (_, i) => i).slice(...ends);
  return cx.inline(methods.copyInto, [
    newArray(cx, typeOf(cx, array), known(places.length)),
    array,
    known(places[0] ?? 0),
  ]);
}

function from(type: BufferType): Native {
  return (cx, [source = UNDEFINED, transform]) => {
    const hasItems = isArray(source);
    if (!hasItems && (source.kind !== 'struct' || keysOf(cx, source).join() !== 'length'))
      cx.refuse('needs an array or { length }');
    const out = newArray(cx, type, readMember(cx, source, known('length')));
    return cx.inline(methods.collectInto, [
      out,
      hasItems ? source : UNDEFINED,
      transform ? callback(cx, transform) : UNDEFINED,
    ]);
  };
}

/** `new Array(…)` and `new Float64Array(…)`. */
export function construct(cx: Context, type: unknown, args: Value[]): Value {
  if (type === Array && !(args.length === 1 && (hasType(args[0], 'number') || args[0].kind === 'mixed')))
    return newList(cx, args);
  if (![Array, ...TYPED_ARRAYS].includes(type as BufferType) || args.length > 1)
    cx.refuse('makes something other than an array');
  const [size = known(0)] = args;
  if (isArray(size)) return from(type as BufferType)(cx, args, UNDEFINED);
  const array = newArray(cx, type as BufferType, size);
  if (type === Array) mayHaveHoles.add(array);
  return array;
}

function listing(entry: (cx: Context, key: Value, value: () => Value) => Value): Native {
  return (cx, [object = UNDEFINED]) =>
    newList(
      cx,
      keysOf(cx, object).map((key) =>
        entry(cx, known(key), () => cx.usable(readMember(cx, object, known(key)))),
      ),
    );
}

export function arrayNatives(): [unknown, Native][] {
  const { prototype } = Array;
  return [
    [Array, (cx, args) => construct(cx, Array, args)],
    [Array.from, from(Array)],
    [
      Float64Array.from,
      (cx, args, self) =>
        self.kind === 'known' && TYPED_ARRAYS.includes(self.value as BufferType)
          ? from(self.value as BufferType)(cx, args, self)
          : cx.throws(),
    ],
    [Array.isArray, (cx, [value = UNDEFINED]) => known(isArray(value) && typeOf(cx, value) === Array)],
    [Object.keys, listing((_, key) => key)],
    [Object.values, listing((_, __, value) => value())],
    [Object.entries, listing((cx, key, value) => newList(cx, [key, value()]))],
    [prototype.fill, method(1, fill)],
    [prototype.slice, visiting(slice, 2)],
    [prototype.at, method(1, (cx, args, self) => cx.inline(methods.at, [self, ...args]))],
    [prototype.forEach, viaLoop(methods.forEach)],
    [prototype.findIndex, viaLoop(methods.findIndex)],
    [prototype.find, viaLoop(methods.find)],
    [prototype.some, viaLoop(methods.some)],
    [prototype.every, viaLoop(methods.every)],
    [prototype.indexOf, searching(methods.indexOf)],
    [prototype.includes, searching(methods.includes)],
    [
      prototype.map,
      visiting((cx, [transform], self) =>
        cx.inline(methods.mapInto, [
          newArray(cx, typeOf(cx, self), lengthOf(cx, self)),
          self,
          callback(cx, transform),
        ]),
      ),
    ],
    [
      prototype.reduce,
      visiting(
        (cx, [combine, first], self) =>
          cx.inline(methods.reduceFrom, [
            self,
            known(first ? 0 : 1),
            first ?? readElement(cx, self, known(0)),
            callback(cx, combine),
          ]),
        2,
      ),
    ],
    [
      prototype.push,
      method(Infinity, (cx, args, self) => {
        for (const value of args) push(cx, self, value);
        return lengthOf(cx, self);
      }),
    ],
  ];
}
