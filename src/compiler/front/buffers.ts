// Arrays in memory.
import { constant, isTruthy, load, op, variable } from '../ir/build.js';
import type { Block, Expr, Statement, Table } from '../ir/program.js';
import type { Context } from './context.js';
import { binary, numberExpr } from './operators.js';
import { mixed, payload, payloadOf, tag } from './scalars.js';
import {
  type Buffer,
  type BufferType,
  TAGS,
  type Value,
  computed,
  isObject,
  isPrimitive,
  known,
  mayBeText,
} from './values.js';

export const MAX_BUFFER_LENGTH = 1e6;

/** What each typed array does to a number that is stored in it: the bits it keeps, and whether they are signed. */
const INTEGER_TYPES = new Map<BufferType, [bits: number, shift: '>>' | '>>>']>([
  [Int32Array, [32, '>>']],
  [Uint32Array, [32, '>>>']],
  [Int16Array, [16, '>>']],
  [Uint16Array, [16, '>>>']],
  [Int8Array, [8, '>>']],
  [Uint8Array, [8, '>>>']],
]);

export const TYPED_ARRAYS: readonly BufferType[] = [Float64Array, Float32Array, ...INTEGER_TYPES.keys()];

/** A loop over 0 to `count` - 1 that needs no bounds check. */
export function repeat(cx: Context, count: number, body: (index: Expr) => Statement[]): void {
  const index = variable('number');
  const block: Block = { kind: 'block', body: [] };
  const exit: Statement = {
    kind: 'if',
    test: op('lessOrEqual', constant(count), index),
    then: [{ kind: 'exit', block }],
    otherwise: [],
  };
  const step: Statement = { kind: 'assign', target: index, value: op('add', index, constant(1)) };
  block.body = [{ kind: 'loop', body: [exit, ...body(index), step] }];
  cx.flow.emit({ kind: 'assign', target: index, value: constant(0) });
  cx.flow.emit(block);
}

export function newBuffer(cx: Context, type: BufferType, length: number): Buffer {
  const table: Table = { kind: 'local', length };
  const buffer: Buffer = { kind: 'buffer', type, table, tags: type === Array ? { ...table } : undefined };
  fillBuffer(cx, buffer, known(type === Array ? undefined : 0));
  return buffer;
}

function storedForm(cx: Context, { type, table, tags }: Buffer, value: Value): [Table, Expr][] {
  if (!isPrimitive(value) || mayBeText(value))
    cx.refuseUnknown('puts something other than a number in a long array');
  if (tags)
    return [
      [table, payload(value)],
      [tags, tag(value, cx.flow.texts)],
    ];
  const [bits, shift] = INTEGER_TYPES.get(type) ?? [];
  if (bits && shift) value = binary(cx, shift, binary(cx, '<<', value, known(32 - bits)), known(32 - bits));
  return [[table, type === Float32Array ? op('fround', numberExpr(cx, value)) : numberExpr(cx, value)]];
}

export function fillBuffer(cx: Context, buffer: Buffer, value: Value): void {
  const parts = storedForm(cx, buffer, cx.flow.share(value));
  repeat(cx, buffer.table.length, (index) =>
    parts.map(([table, value]) => ({ kind: 'store', table, index, value })),
  );
}

/** The index must be in bounds. */
export function writeBuffer(cx: Context, buffer: Buffer, index: Expr, value: Value): void {
  for (const [table, part] of storedForm(cx, buffer, value))
    cx.flow.emit({ kind: 'store', table, index, value: part });
}

export function readBuffer(cx: Context, { table, tags }: Buffer, index: Expr): Value {
  // Held at once, since a later store could change it.
  const value = cx.flow.hold(load(table, index));
  return tags ? mixed(value, cx.flow.hold(load(tags, index)), false) : computed(value);
}

/** One of these known values, which are the same in every sample. The index must be in bounds. */
export function readData(cx: Context, options: ArrayLike<unknown>, index: Expr): Value {
  cx.flow.spend(options.length >> 8);
  const loadFrom = (values: ArrayLike<number>): Expr =>
    cx.flow.hold(load({ kind: 'data', length: values.length, values }, index));
  const items = options instanceof Array ? options : Array.from(options);
  if (items.findIndex((item) => typeof item !== 'number') < 0)
    return computed(loadFrom(options as ArrayLike<number>));
  const all = Array.from(items);
  if (all.every((item) => item === all[0])) return known(all[0], isObject(all[0]));
  if (all.every((item) => typeof item === 'object' && item !== null))
    return { kind: 'pick', options: all, index };
  if (!all.every((item) => isPrimitive(known(item))))
    cx.refuseUnknown('chooses among values of different kinds');
  const tags = all.map((item) => cx.flow.texts.tagOf(item));
  const payloads = loadFrom(all.map(payloadOf));
  if (tags.every((each) => each === TAGS.boolean)) return computed(isTruthy(payloads));
  return mixed(
    payloads,
    loadFrom(tags),
    tags.some((each) => each >= TAGS.firstText),
  );
}
