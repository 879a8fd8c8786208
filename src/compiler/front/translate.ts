// Turns a model's function into a program, by evaluating all of it that the parameters fix.
import { type Layout, MAX_COLUMNS, ONE_NUMBER, UNNAMED, columnCount } from '../../support/layout.js';
import { constant, load, op } from '../ir/build.js';
import type { Expr, Program, Statement, Table } from '../ir/program.js';
import { prune } from '../ir/prune.js';
import { Refusal } from '../source/refusal.js';
import type { Subject } from '../source/uses.js';
import { elementsOf, isArray, lengthOf } from './arrays.js';
import { repeat } from './buffers.js';
import { Translation } from './calls.js';
import type { Context, SinglePrecision } from './context.js';
import { keysOf, readMember } from './members.js';
import { payload, tag } from './scalars.js';
import { TAGS, UNDEFINED, type Value, fromHost, isPrimitive, known } from './values.js';

const RETURNS_NUMBERS =
  'return numbers, arrays of numbers, or a record of those, with the same keys in the same order';

/** The plain function's runner refuses an output that is not a number or a boolean. */
const isNumeric = (tags: Expr): Expr =>
  tags.kind === 'constant'
    ? op('equal', constant(+(tags.value <= TAGS.boolean)), constant(1))
    : op('lessOrEqual', tags, constant(TAGS.boolean));

function storeField(cx: Context, table: Table, column: number, field: Value): void {
  if (field.kind === 'buffer') {
    return repeat(cx, field.table.length, (index) => {
      const store: Statement = {
        kind: 'store',
        table,
        index: op('add', index, constant(column)),
        value: load(field.table, index),
      };
      if (!field.tags) return [store];
      const fail: Statement = {
        kind: 'fail',
        fault: { kind: 'throw', message: 'an output is not a number' },
        detail: index,
      };
      return [{ kind: 'if', test: isNumeric(load(field.tags, index)), then: [], otherwise: [fail] }, store];
    });
  }
  (isArray(field) ? elementsOf(cx, field) : [field]).forEach((value, i) => {
    if (!isPrimitive(value)) cx.refuseUnknown('does not return numbers of one shape', RETURNS_NUMBERS);
    cx.require(isNumeric(tag(value, cx.flow.texts)), () => cx.throws());
    cx.flow.emit({ kind: 'store', table, index: constant(column + i), value: payload(value) });
  });
}

function storeOutputs(cx: Context, value: Value): Layout {
  if (value.kind === 'conflict') cx.refuseUnknown('does not return numbers of one shape', RETURNS_NUMBERS);
  if (value.kind === 'known' && typeof value.value === 'function')
    cx.refuse('returns a function', RETURNS_NUMBERS);
  const fields =
    isPrimitive(value) || isArray(value)
      ? [[UNNAMED, value] as const]
      : keysOf(cx, value).map((name) => [name, readMember(cx, value, known(name))] as const);
  const layout = fields.map(([name, field]) => {
    if (!isArray(field)) return { name };
    const length = lengthOf(cx, field);
    return length.kind === 'known'
      ? { name, length: length.value as number }
      : cx.refuseUnknown('returns an array whose length varies');
  });
  const table: Table = { kind: 'output', length: columnCount(layout) };
  if (table.length === 0 || table.length > MAX_COLUMNS)
    cx.refuse('returns no numbers, or too many', RETURNS_NUMBERS);
  let column = 0;
  fields.forEach(([, field], i) => {
    storeField(cx, table, column, field);
    column += layout[i].length ?? 1;
  });
  return layout;
}

function attempt(subject: Subject, params: object, specialises: boolean, single?: SinglePrecision): Program {
  const cx = new Translation(subject, specialises, single);
  // If every path fails, no layout is ever needed.
  let layout: Layout = ONE_NUMBER;
  const { statements } = cx.flow.path(() => {
    const self = subject.receiver ? fromHost(subject.receiver) : UNDEFINED;
    layout = storeOutputs(
      cx,
      cx.call(known(subject.fn), self, [{ kind: 'rng' }, fromHost(params), fromHost(subject.level)]),
    );
    return UNDEFINED;
  });
  return { body: prune(statements), layout, isExact: cx.isExact };
}

/** Throws a `Refusal` if the function is outside the subset. */
export function translate(subject: Subject, params: object, single?: SinglePrecision): Program {
  try {
    // Both arms of a condition on parameters are compiled, so that a new number needs no new kernel.
    return attempt(subject, params, false, single);
  } catch (thrown) {
    if (!(thrown instanceof Refusal)) throw thrown;
    return attempt(subject, params, true, single);
  }
}
