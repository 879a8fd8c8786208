// Makes, reads and writes the objects in memory.
import { constant, load, op, plus, select, times, variable } from '../ir/build.js';
import type { Block, Expr, Statement } from '../ir/program.js';
import type { Context, FaultOrigin } from './context.js';
import { ANYWHERE, ELEMENT, type Pool } from './pools.js';
import { decode, encode, payload } from './scalars.js';
import { TAGS } from './tags.js';
import {
  type Cell,
  type Primitive,
  type Reference,
  type State,
  type Tagged,
  type Value,
  computed,
  isVirtual,
  known,
  partsOf,
  readCell,
} from './values.js';

/** An array of a fixed length up to this may hold another kind of value at each index, as a pair does. */
const MAX_TUPLE = 8;

/** A loop over 0 to `count` - 1 that needs no bounds check. The body must not change any cell. */
export function repeat(cx: Context, count: Expr, body: (index: Expr) => void): void {
  const index = variable('number');
  const block: Block = { kind: 'block', body: [] };
  const exit: Statement = {
    kind: 'if',
    test: op('lessOrEqual', count, index),
    then: [{ kind: 'exit', block }],
    otherwise: [],
  };
  const step: Statement = { kind: 'assign', target: index, value: op('add', index, constant(1)) };
  const { statements } = cx.flow.path(() => (body(index), known(0)));
  block.body = [{ kind: 'loop', body: [exit, ...statements, step] }];
  cx.flow.emit({ kind: 'assign', target: index, value: constant(0) });
  cx.flow.emit(block);
}

/** Fails the sample, so that it is computed again with more room, unless `needed` fits. */
function requireRoom(cx: Context, pool: Pool, what: 'objects' | 'elements', needed: Expr): void {
  const room = pool[what];
  if (needed.kind === 'constant') return void (room.value = Math.max(room.value, needed.value));
  const refusal = cx.refusal(
    `makes more ${what} than compiled code has memory for`,
    'keep less of what the sample has done',
  );
  const origin: FaultOrigin = { refusal };
  cx.require(op('lessOrEqual', needed, room), () =>
    cx.flow.fail({ kind: 'room', message: refusal.cause, room, origin }, needed),
  );
}

function counterOf(cx: Context, pool: Pool): Cell {
  if (!cx.counters.has(pool)) cx.counters.set(pool, { initial: known(0), born: -1, role: 'counter' });
  return cx.counters.get(pool) as Cell;
}

/** Its fields hold whatever was there before. */
export function allocate(cx: Context, pool: Pool): Reference {
  const counter = counterOf(cx, pool);
  const address = payload(cx.flow.read(counter) as Primitive);
  const next = cx.flow.hold(plus(address, constant(1)));
  if (next.kind === 'constant') pool.count = Math.max(pool.count, next.value);
  else pool.isCounted = true;
  requireRoom(cx, pool, 'objects', next);
  cx.flow.write(counter, computed(next));
  return { kind: 'reference', pool, address };
}

/** True if the pool had no objects in this state. */
export function wasEmpty(cx: Context, pool: Pool, state: State): boolean {
  const count = readCell(counterOf(cx, pool), state);
  return count.kind === 'known' && count.value === 0;
}

export function poolsOf(cx: Context, value: Value): Pool[] {
  if (value.kind === 'reference') return [value.pool];
  return value.kind === 'union' ? value.tags.flatMap((tag) => cx.tags.poolOf(tag) ?? []) : [];
}

/** Writes one turn of a loop. The next turn reuses the addresses of the pools whose new objects it cannot reach. */
export function reclaiming(cx: Context, turn: () => void): void {
  const { flow } = cx;
  const [head, mark, storesBefore] = [new Map(flow.state), flow.clock, cx.stores.length];
  turn();
  const hasChanged = (cell: Cell): boolean => flow.read(cell) !== readCell(cell, head);
  const used = [...cx.counters].filter(([, counter]) => hasChanged(counter));
  if (used.length === 0) return;
  const carried = new Set<Value>();
  for (const [cell, value] of flow.state)
    if (cell.born < mark && hasChanged(cell)) partsOf(value, flow.state, carried);
  const reached = new Set([...carried].flatMap((value) => poolsOf(cx, value)));
  const stores = cx.stores.slice(storesBefore);
  for (let size = -1; size !== (size = reached.size);) {
    for (const [into, pools] of stores)
      if (reached.has(into) || !wasEmpty(cx, into, head)) for (const pool of pools) reached.add(pool);
  }
  for (const [pool, counter] of used) if (!reached.has(pool)) flow.write(counter, readCell(counter, head));
}

function storable(cx: Context, given: Value): Tagged {
  if (isVirtual(given)) cx.needAllInMemory(given);
  const value = encode(cx.flow.share(cx.usable(given)), cx.tags);
  for (const tag of value.tags) {
    const constant = cx.tags.constantOf(tag);
    if (constant && 'isInLoop' in constant && constant.isInLoop)
      cx.refuseUnknown(
        'keeps a function that a loop makes',
        'make it a method of a class, or keep its data in a record',
      );
  }
  return value;
}

/** Tags that nothing reads are pruned later. */
function store(cx: Context, pool: Pool, name: string, place: number, index: Expr, given: Value): void {
  const { expr, tag, tags } = storable(cx, given);
  cx.plan.widen(pool, name, place, tags);
  cx.stores.push([pool, tags.flatMap((each) => cx.tags.poolOf(each) ?? []), name]);
  cx.flow.emit({ kind: 'store', table: pool.table(`value ${name}`, !!pool.type), index, value: expr });
  cx.flow.emit({ kind: 'store', table: pool.table(`tag ${name}`, !!pool.type), index, value: tag });
}

function fetch(cx: Context, pool: Pool, name: string, place: number, index: Expr): Value {
  const tags = pool.tagsOf(name, place);
  if (tags.length === 0) cx.unreachable();
  // Both are loaded into variables now, since a later store could change the tables.
  const [expr, tag] = ['value', 'tag'].map((part) =>
    cx.flow.hold(load(pool.table(`${part} ${name}`, !!pool.type), index)),
  );
  return decode({ expr, tag, tags }, cx.tags);
}

const placeOfRecord = (address: Expr): number => (address.kind === 'constant' ? address.value : ANYWHERE);

export function readField(cx: Context, { pool, address }: Reference, name: string): Value {
  return fetch(cx, pool, name, placeOfRecord(address), address);
}

export function writeField(cx: Context, { pool, address }: Reference, name: string, value: Value): void {
  store(cx, pool, name, placeOfRecord(address), address, value);
}

function readHeader(cx: Context, { pool, address }: Reference, name: 'length' | 'start'): Expr {
  return cx.flow.hold(load(pool.table(name), address));
}

function writeHeader(cx: Context, { pool, address }: Reference, name: 'length' | 'start', value: Expr): void {
  cx.stores.push([pool, []]);
  cx.flow.emit({ kind: 'store', table: pool.table(name), index: address, value });
}

/** `shift` moves an array's start, not its elements. */
function startOf(cx: Context, array: Reference): Expr {
  return array.pool.traits.has('shifts') ? readHeader(cx, array, 'start') : constant(0);
}

/** Its elements are not set. A `length` that is not known must be an integer of at least 0. */
export function allocateArray(cx: Context, pool: Pool, length: Expr): Reference {
  const isFirst = pool.length === undefined && !pool.traits.has('variableLength');
  if (isFirst && length.kind === 'constant' && length.value > 0) pool.length = length.value;
  else if (isFirst) pool.traits.add('variableLength');
  else if (length.kind !== 'constant' || length.value !== pool.length)
    cx.plan.learn(pool.traits, 'variableLength');
  if (pool.type !== Array) cx.plan.widen(pool, ELEMENT, ANYWHERE, [TAGS.number]);
  const array = allocate(cx, pool);
  if (pool.traits.has('shifts')) writeHeader(cx, array, 'start', constant(0));
  if (pool.traits.has('variableLength')) {
    requireRoom(cx, pool, 'elements', length);
    writeHeader(cx, array, 'length', length);
  }
  return array;
}

export function lengthInMemory(cx: Context, array: Reference): Value {
  const { traits, length } = array.pool;
  return traits.has('variableLength') ? computed(readHeader(cx, array, 'length')) : known(length);
}

/** New elements are not set. */
export function resizeInMemory(cx: Context, array: Reference, length: Expr, mayShrink: boolean): void {
  const { pool } = array;
  cx.plan.learn(pool.traits, 'variableLength');
  if (mayShrink) cx.plan.learn(pool.traits, 'shrinks');
  else requireRoom(cx, pool, 'elements', cx.flow.hold(plus(startOf(cx, array), length)));
  writeHeader(cx, array, 'length', length);
}

/** The array must not be empty. */
export function shiftInMemory(cx: Context, array: Reference): void {
  for (const trait of ['variableLength', 'shrinks', 'shifts'] as const)
    cx.plan.learn(array.pool.traits, trait);
  const length = cx.flow.hold(op('subtract', readHeader(cx, array, 'length'), constant(1)));
  // An empty queue goes back to the start of its room.
  const start = select(op('equal', length, constant(0)), constant(0), plus(startOf(cx, array), constant(1)));
  writeHeader(cx, array, 'start', start);
  writeHeader(cx, array, 'length', length);
}

function indexInTable(cx: Context, array: Reference, index: Expr): Expr {
  const { pool, address } = array;
  const stride = pool.traits.has('variableLength') ? pool.elements : constant(pool.length ?? 0);
  return cx.flow.hold(plus(times(address, stride), plus(startOf(cx, array), index)));
}

function placeInArray({ traits, length = Infinity }: Pool, index: Expr): number {
  return index.kind === 'constant' && !traits.has('variableLength') && length <= MAX_TUPLE
    ? index.value
    : ANYWHERE;
}

/** The index must be in bounds. */
export function readInMemory(cx: Context, array: Reference, index: Expr): Value {
  return fetch(cx, array.pool, ELEMENT, placeInArray(array.pool, index), indexInTable(cx, array, index));
}

/** The index must be in bounds. */
export function writeInMemory(cx: Context, array: Reference, index: Expr, value: Value): void {
  store(cx, array.pool, ELEMENT, placeInArray(array.pool, index), indexInTable(cx, array, index), value);
}
