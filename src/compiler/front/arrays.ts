// Elements of arrays, however they are held.
import { isList } from '../../support/check.js';
import { constant, isIndex, op } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { MAX_BUFFER_LENGTH, newBuffer, readBuffer, readData, writeBuffer } from './buffers.js';
import type { Context } from './context.js';
import { binary, numberExpr } from './operators.js';
import {
  type BufferType,
  type List,
  UNDEFINED,
  type Value,
  fromHost,
  hasType,
  isObject,
  known,
  mayBeText,
} from './values.js';

/** A plain array up to this long is a list, whose elements are variables. */
const SHORT_LIST = 8;
/** Choosing among a list's elements as the sample runs takes one comparison for each. */
const MAX_CHOSEN_LIST = 64;
const MAX_LIST = 2048;

export function isArray(value: Value): boolean {
  if (value.kind === 'pick') return value.options.every(isList);
  return value.kind === 'list' || value.kind === 'buffer' || (value.kind === 'known' && isList(value.value));
}

export function newList(cx: Context, items: Value[]): List {
  const cells = items.map((item) => cx.flow.newCell(cx.flow.share(item), true));
  return { kind: 'list', items: cells, size: cx.flow.newCell(known(items.length), true), isSealed: false };
}

export function newArray(cx: Context, type: BufferType, size: Value): Value {
  if (size.kind !== 'known') {
    cx.refuseUnknown(
      'makes an array whose length the parameters do not fix',
      'give it the greatest length that it can need',
    );
  }
  const length = size.value as number;
  if (!Number.isInteger(length) || length < 0 || length > MAX_BUFFER_LENGTH) {
    cx.refuseUnknown(`makes an array whose length is not an integer from 0 to ${MAX_BUFFER_LENGTH}`);
  }
  const isShort = length <= (cx.specialises ? MAX_CHOSEN_LIST : SHORT_LIST);
  if (type !== Array || !isShort) return newBuffer(cx, type, length);
  return { ...newList(cx, Array<Value>(length).fill(UNDEFINED)), wasSized: true };
}

export function lengthOf(cx: Context, array: Value): Value {
  if (array.kind === 'buffer') return known(array.table.length);
  if (array.kind === 'known') return known((array.value as unknown[]).length);
  if (array.kind !== 'pick') {
    const size = cx.flow.read((array as List).size);
    return size.kind === 'known' && !size.mayChange
      ? size
      : cx.refuseUnknown(
          'uses an array whose length changes as the sample runs',
          'make it with its final length',
        );
  }
  const lengths = array.options.map((option) => (option as unknown[]).length);
  return lengths.every((length) => length === lengths[0])
    ? known(lengths[0])
    : readData(cx, lengths, array.index);
}

function knownLength(cx: Context, array: Value): number {
  const length = lengthOf(cx, array);
  return length.kind === 'known'
    ? (length.value as number)
    : cx.refuseUnknown('spreads an array whose length varies');
}

export function elementsOf(cx: Context, array: Value): Value[] {
  if (!isArray(array)) cx.refuse('spreads or unpacks something that is not an array');
  const length = knownLength(cx, array);
  if (length > MAX_LIST) cx.refuse(`spreads or unpacks more than ${MAX_LIST} values`, 'use a loop');
  cx.flow.spend(length);
  return Array.from({ length }, (_, i) => readElement(cx, array, known(i)));
}

/** Runs `inside` if the index is in bounds. Otherwise the sample fails, unless there is a `fallback`. */
function checked(
  cx: Context,
  array: Value,
  index: Value,
  inside: (at: Expr) => Value,
  fallback?: Value,
): Value {
  if (mayBeText(index) || hasType(index, 'boolean')) cx.refuseUnknown('has an index that is not a number');
  const length = lengthOf(cx, array);
  const at = cx.flow.hold(numberExpr(cx, index));
  const size = length.kind === 'known' ? `, which has ${length.value as number} elements` : '';
  const fault = { kind: 'index', message: `is outside the array in ${cx.quoted}${size}` } as const;
  const outside = (): Value => fallback ?? cx.flow.fail(fault, at);
  if (length.kind === 'known' && (index.kind === 'known' || length.value === 0)) {
    const place = index.kind === 'known' ? (index.value as number) : NaN;
    return Number.isInteger(place) && place >= 0 && place < (length.value as number) ? inside(at) : outside();
  }
  // As an index, null and booleans are names, not 0 and 1.
  const isNumber = index.kind === 'mixed' ? [op('equal', index.tag, constant(0))] : [];
  const test = isNumber.reduce((a, b) => op('and', a, b), isIndex(at, numberExpr(cx, length)));
  return cx.flow.branch(test, () => inside(at), outside);
}

function chosenCells(cx: Context, list: List): List['items'] {
  const length = knownLength(cx, list);
  if (length <= MAX_CHOSEN_LIST) return list.items.slice(0, length);
  cx.refuseUnknown('indexes a long list as the sample runs', 'use a Float64Array');
}

function readList(cx: Context, list: List, index: Value, at: Expr): Value {
  if (index.kind === 'known') return cx.flow.read(list.items[Math.abs(index.value as number)]);
  const values = list.items.slice(0, knownLength(cx, list)).map((cell) => cx.flow.read(cell));
  if (values.every((value) => value.kind === 'known' && !isObject(value.value))) {
    const options = values.map((value) => (value as { value: unknown }).value);
    if (options.every((option) => typeof option === 'number')) return readData(cx, options, at);
  }
  const choose = (i: number): Value =>
    i === 0
      ? values[0]
      : cx.flow.branch(
          op('equal', at, constant(i)),
          () => values[i],
          () => choose(i - 1),
        );
  return choose(chosenCells(cx, list).length - 1);
}

export function readElement(cx: Context, array: Value, index: Value, fallback?: Value): Value {
  const read = (at: Expr): Value => {
    if (array.kind === 'buffer') return readBuffer(cx, array, at);
    if (array.kind === 'list') return readList(cx, array, index, at);
    if (array.kind === 'known') {
      const items = array.value as unknown[];
      if (index.kind !== 'known') return readData(cx, items, at);
      return fromHost(items[index.value as number], array.mayChange || index.mayChange);
    }
    const { options, index: row } = array as Extract<Value, { kind: 'pick' }>;
    const rows = options as unknown[][];
    let next = 0;
    const starts = rows.map(({ length }) => (next += length) - length);
    cx.flow.spend(next >> 6);
    const flat = binary(cx, '+', readData(cx, starts, row), index);
    return readData(
      cx,
      rows.flatMap((items) => Array.from(items)),
      cx.flow.hold(numberExpr(cx, flat)),
    );
  };
  return checked(cx, array, index, read, fallback);
}

export function checkWritable(cx: Context, holder: Value): void {
  if (holder.kind === 'known' || holder.kind === 'pick') {
    cx.refuse(
      'changes something outside the sample, which breaks repeatability',
      'change a local copy instead',
    );
  }
  if ('isSealed' in holder && holder.isSealed) {
    cx.refuseUnknown(
      'changes a record or array that is chosen as the sample runs',
      'keep such data in a Float64Array',
    );
  }
}

export function push(cx: Context, list: Value, value: Value): void {
  checkWritable(cx, list);
  if (list.kind !== 'list') cx.refuseUnknown('adds to an array of a fixed length', 'start from []');
  const length = knownLength(cx, list);
  if (length >= MAX_LIST) cx.refuse(`makes a list of over ${MAX_LIST} values`, 'use a Float64Array');
  list.items[length] ??= { initial: UNDEFINED, born: list.size.born, isField: true };
  cx.flow.write(list.items[length], value);
  cx.flow.write(list.size, known(length + 1));
}

export function writeElement(cx: Context, array: Value, index: Value, value: Value): void {
  checkWritable(cx, array);
  if (array.kind === 'list' && !array.wasSized) {
    // An array literal may be meant to grow by assignment, which only a known index can show.
    if (index.kind === 'known' && index.value === knownLength(cx, array)) return push(cx, array, value);
    if (index.kind !== 'known' && knownLength(cx, array) <= 1)
      cx.refuseUnknown('adds to an array as the sample runs', 'make it with its final length');
  }
  const shared = cx.flow.share(value);
  checked(cx, array, index, (at) => {
    if (array.kind === 'buffer') writeBuffer(cx, array, at, shared);
    else if (index.kind === 'known')
      cx.flow.write((array as List).items[Math.abs(index.value as number)], shared);
    else {
      chosenCells(cx, array as List).forEach((cell, i) =>
        cx.flow.branch(
          op('equal', at, constant(i)),
          () => (cx.flow.write(cell, shared), UNDEFINED),
          () => UNDEFINED,
        ),
      );
      // A loop that fills a list with records is then written out instead.
      for (const cell of chosenCells(cx, array as List)) cx.usable(cx.flow.read(cell));
    }
    return UNDEFINED;
  });
}
