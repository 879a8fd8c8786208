// Arrays, however they are held. Nothing here checks an index.
import { constant, op } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { INTEGER_TYPES, OTHER_ARRAY, isArrayType } from './array-types.js';
import type { Context } from './context.js';
import { choose, kindsOf, present, split } from './dispatch.js';
import {
  allocateArray,
  lengthInMemory,
  readInMemory,
  repeat,
  resizeInMemory,
  shiftInMemory,
  writeInMemory,
} from './heap.js';
import { type Reading, fixedReading } from './inputs.js';
import { readData } from './lookup.js';
import { binary, numberExpr, toNumber } from './operators.js';
import type { ArrayType } from './pools.js';
import {
  type Cell,
  type Known,
  type List,
  type Pick,
  type Reference,
  UNDEFINED,
  type Value,
  computed,
  hasType,
  known,
  peek,
} from './values.js';

const MAX_FIXED_LENGTH = 1e6;
/** A plain array up to this long starts as a list, whose elements are variables. */
export const SHORT_LIST = 8;
/** The same limit for an array that copies or maps another. It is higher, since loops over it may be unrolled. */
export const MEDIUM_LIST = 32;

/** Choosing among a list's elements as the sample runs takes a comparison for each. */
const maxChosen = (cx: Context): number => (cx.setting.unrolls ? 64 : SHORT_LIST);
const maxList = (cx: Context): number => (cx.setting.unrolls ? 2048 : 256);

export function isArray(cx: Context, value: Value): boolean {
  return kindsOf(cx, value).every(isArrayType);
}

/** What kind of array `map` and `slice` make of this one. */
export function typeOfArray(cx: Context, array: Value): ArrayType {
  const [type, other] = kindsOf(cx, array);
  return other || type === OTHER_ARRAY
    ? cx.refuse('copies an unsupported kind of array')
    : (type as ArrayType);
}

function eachArray(cx: Context, array: Value, use: (array: Value) => Value | void): Value {
  return split(cx, present(cx, array), (one) => use(one) ?? UNDEFINED);
}

function makeList(cx: Context, items: Value[], mayHaveHoles = false): List {
  const cell = (value: Value): Cell => cx.flow.newCell(cx.flow.share(value), 'field');
  const sites = [cx.path.at(Array)];
  return {
    kind: 'list',
    items: items.map(cell),
    size: cell(known(items.length)),
    sites,
    mayHaveHoles,
    isSealed: false,
  };
}

/** Its elements are not set. */
export function newInMemory(cx: Context, type: ArrayType, length: Expr): Reference {
  return allocateArray(cx, cx.plan.poolAt(cx.path.at(type), type), length);
}

export function newList(cx: Context, items: Value[]): Value {
  if (!cx.path.at(Array).isInMemory) return makeList(cx, items);
  const array = newInMemory(cx, Array, constant(items.length));
  items.forEach((value, i) => put(cx, array, known(i), value));
  return array;
}

/**
 * `size` must be an integer of at least 0. Without a `filling`, the caller must set every element before any is
 * read. `holes` are undefined, and some methods skip them.
 */
export function newArray(cx: Context, type: ArrayType, size: Value, filling?: Value | 'holes'): Value {
  const length = size.kind === 'known' ? (size.value as number) : Infinity;
  if (length > MAX_FIXED_LENGTH && size.kind === 'known')
    cx.refuse(`makes an array of over ${MAX_FIXED_LENGTH} elements`, 'add up as you go');
  const { specialises, unrolls } = cx.setting;
  const isCopy = !filling && !unrolls && !(size as Known).mayChange;
  const longest = specialises && unrolls ? maxChosen(cx) : specialises || isCopy ? MEDIUM_LIST : SHORT_LIST;
  const value = cx.flow.share(filling === 'holes' ? UNDEFINED : (filling ?? UNDEFINED));
  if (type === Array && length <= longest && !cx.path.at(Array).isInMemory)
    return makeList(cx, Array<Value>(length).fill(value), filling === 'holes');
  const count = size.kind === 'known' ? constant(length) : cx.flow.hold(numberExpr(cx, size));
  const array = newInMemory(cx, type, count);
  if (filling === 'holes') cx.plan.learn(array.pool.traits, 'holes');
  if (filling) repeat(cx, count, (index) => put(cx, array, computed(index), value));
  return array;
}

function listLength(cx: Context, list: List): number {
  const size = cx.flow.read(list.size);
  return size.kind === 'known' && !size.mayChange ? (size.value as number) : cx.needMemory(list);
}

function hostItems(cx: Context, array: Known): Reading {
  const items = array.value as unknown[];
  return array.mayChange ? cx.inputs.items(items) : cx.inputs.once(items, 'fixed', () => fixedReading(items));
}

const rowLengths = (cx: Context, { options }: Pick): number[] =>
  options.map((row) => cx.inputs.items(row as unknown[]).first.length);

export function lengthOf(cx: Context, given: Value): Value {
  return eachArray(cx, given, (array) => {
    if (array.kind === 'reference') return lengthInMemory(cx, array);
    if (array.kind === 'list') return known(listLength(cx, array));
    if (array.kind === 'known') return known(hostItems(cx, array).first.length);
    const lengths = rowLengths(cx, array as Pick);
    const isEven = lengths.every((length) => length === lengths[0]);
    return isEven ? known(lengths[0]) : readData(cx, fixedReading(lengths), (array as Pick).index);
  });
}

/** Undefined if the parameters do not fix it. */
export function knownLength(cx: Context, array: Value): number | undefined {
  const length = lengthOf(cx, array);
  return length.kind === 'known' ? (length.value as number) : undefined;
}

function cellAt(cx: Context, list: List, index: Known): Cell {
  const place = Math.abs(index.value as number);
  return place < listLength(cx, list) ? list.items[place] : cx.unreachable();
}

function listItem(cx: Context, list: List, index: Value): Value {
  if (index.kind === 'known') return cx.flow.read(cellAt(cx, list, index));
  const values = list.items.slice(0, listLength(cx, list)).map((cell) => cx.flow.read(cell));
  // A cached table is updated with a later run's numbers, but not with its booleans.
  const fitsTable = (value: Value): value is Known =>
    value.kind === 'known' && !(value.mayChange && hasType(value, 'boolean'));
  if (values.every(fitsTable))
    return readData(
      cx,
      cx.inputs.follow(() => values.map(peek)),
      cx.flow.hold(numberExpr(cx, index)),
    );
  if (values.length > maxChosen(cx)) cx.needMemory(list);
  return choose(cx, index, values.length, (place) => values[place]);
}

function rowItem(cx: Context, rows: Pick, index: Value): Value {
  const { inputs } = cx;
  let next = 0;
  const starts = rowLengths(cx, rows).map((length) => (next += length) - length);
  cx.flow.spend(starts.length >> 4);
  const readings = rows.options.map((row) => inputs.items(row as unknown[]));
  if (index.kind === 'known' && readings.every(({ first }) => first.length > (index.value as number))) {
    // One column alone, since the others may hold other kinds of value.
    const column = (): unknown[] => readings.map(({ latest }) => latest[index.value as number]);
    return readData(
      cx,
      inputs.once(rows.options, `column ${index.value}`, () => inputs.follow(column)),
      rows.index,
    );
  }
  const flat = inputs.once(rows.options, 'rows', () =>
    inputs.follow(() => readings.flatMap(({ latest }) => Array.from(latest))),
  );
  const place = binary(cx, '+', readData(cx, fixedReading(starts), rows.index), index);
  return readData(cx, flat, cx.flow.hold(numberExpr(cx, place)));
}

export function item(cx: Context, given: Value, at: Value): Value {
  const index = cx.flow.share(at);
  const value = eachArray(cx, given, (array) => {
    cx.arraysRead.push(array.kind === 'reference' ? array.pool : array);
    if (array.kind === 'reference') return readInMemory(cx, array, numberExpr(cx, index));
    if (array.kind === 'list') return listItem(cx, array, index);
    if (array.kind === 'pick') return rowItem(cx, array, index);
    const items = hostItems(cx, array as Known);
    if (index.kind !== 'known') return readData(cx, items, numberExpr(cx, index));
    const place = Math.abs(index.value as number);
    return (array as Known).mayChange || index.mayChange
      ? cx.inputs.element(items, place)
      : known(items.first[place]);
  });
  return cx.usable(value);
}

/** All the elements of an array whose length is known. */
export function elementsOf(cx: Context, array: Value): Value[] {
  const length = knownLength(cx, array) ?? cx.refuseUnknown('needs an array whose length the parameters fix');
  cx.flow.spend(length);
  return Array.from({ length }, (_, i) => item(cx, array, known(i)));
}

export function checkWritable(cx: Context, holder: Value): void {
  if (holder.kind === 'known' || holder.kind === 'pick') {
    cx.refuse(
      'changes something outside the sample, which breaks repeatability',
      'change a local copy instead',
    );
  }
  if ('isSealed' in holder && holder.isSealed) cx.needMemory(holder);
}

function changeArray(cx: Context, given: Value, change: (array: List | Reference) => void): void {
  eachArray(cx, given, (array) => {
    // The outer array may be just a variable's initial value, never written to. So only a sample that gets here fails.
    if (given.kind === 'union' && array.kind !== 'reference')
      cx.giveUp(
        'changes something outside the sample, which breaks repeatability',
        'change a local copy instead',
      );
    checkWritable(cx, array);
    change(array as List | Reference);
  });
}

function storedForm(cx: Context, type: ArrayType | undefined, value: Value): Value {
  if (type === Array) return value;
  const [bits, shift] = INTEGER_TYPES.get(type as ArrayType) ?? [];
  if (bits && shift)
    return binary(cx, shift, binary(cx, '<<', toNumber(cx, value), known(32 - bits)), known(32 - bits));
  return type === Float32Array ? computed(op('fround', numberExpr(cx, value))) : toNumber(cx, value);
}

export function put(cx: Context, given: Value, at: Value, stored: Value): void {
  const { flow } = cx;
  const [index, value] = [flow.share(at), flow.share(stored)];
  changeArray(cx, given, (array) => {
    if (array.kind === 'reference')
      return writeInMemory(cx, array, numberExpr(cx, index), storedForm(cx, array.pool.type, value));
    if (index.kind === 'known') return flow.write(cellAt(cx, array, index), value);
    const cells = array.items.slice(0, listLength(cx, array));
    if (cells.length > maxChosen(cx)) cx.needMemory(array);
    cells.forEach((cell, i) => {
      const isChosen = op('equal', numberExpr(cx, index), constant(i));
      flow.branch(
        isChosen,
        () => (flow.write(cell, value), UNDEFINED),
        () => UNDEFINED,
      );
      // A loop that fills a list with records may then be written out instead.
      if (flow.read(cell).kind === 'conflict') cx.needMemory(array, flow.read(cell));
    });
  });
}

/** New elements are not set. */
export function resize(cx: Context, given: Value, size: Value, way: 'grow' | 'shrink'): void {
  const length = cx.flow.share(size);
  changeArray(cx, given, (array) => {
    if (array.kind === 'reference')
      return resizeInMemory(cx, array, numberExpr(cx, length), way === 'shrink');
    if (length.kind !== 'known' || (length.value as number) > maxList(cx)) cx.needMemory(array);
    while (array.items.length < (length.value as number))
      array.items.push({ initial: UNDEFINED, born: array.size.born, role: 'field' });
    cx.flow.write(array.size, known(length.value));
  });
}

export function push(cx: Context, array: Value, value: Value): void {
  const length = cx.flow.share(lengthOf(cx, array));
  resize(cx, array, binary(cx, '+', length, known(1)), 'grow');
  put(cx, array, length, value);
}

/** The array must not be empty. */
export function dropFirst(cx: Context, given: Value): void {
  changeArray(cx, given, (array) => {
    if (array.kind === 'reference') return shiftInMemory(cx, array);
    const rest = elementsOf(cx, array).slice(1);
    rest.forEach((value, i) => cx.flow.write(array.items[i], value));
    cx.flow.write(array.size, known(rest.length));
  });
}

/** False if no element can be missing. */
export function mayHaveHoles(cx: Context, array: Value): boolean {
  if (array.kind === 'union')
    return array.tags.some(
      (tag) =>
        cx.tags.poolOf(tag)?.traits.has('holes') ?? mayHaveHoles(cx, cx.tags.constantOf(tag) ?? UNDEFINED),
    );
  if (array.kind === 'reference') return array.pool.traits.has('holes');
  if (array.kind === 'list') return array.mayHaveHoles === true;
  const hosts = array.kind === 'pick' ? array.options : array.kind === 'known' ? [array.value] : [];
  return hosts.some(
    (host) => Array.isArray(host) && (cx.inputs.items(host).first as unknown[]).includes(undefined),
  );
}
