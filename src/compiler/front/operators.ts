// JavaScript's operators, with its conversions.
import type { BinaryOperator, UnaryOperator } from 'acorn';
import { TWO_TO_32 } from '../../math/constants.js';
import { remainder } from '../../math/exact.js';
import { pow } from '../../math/power.js';
import { FALSE, TRUE, and, constant, not, op, or, select } from '../ir/build.js';
import { type Expr, type Operator, costOf } from '../ir/program.js';
import type { Context } from './context.js';
import { isPickedFrom, payload, tag, truth } from './scalars.js';
import {
  type Known,
  TAGS,
  type Value,
  computed,
  gapsOf,
  hasType,
  isObject,
  isPrimitive,
  known,
  mayBeText,
} from './values.js';

/** A larger expression is computed at once, which keeps trees shallow. */
const MAX_TREE_COST = 16;

/** The operators on any known primitives, whatever the types say. */
const FOLDS: Partial<Record<BinaryOperator, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => pow(+a, +b),
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '===': (a, b) => a === b,
  // eslint-disable-next-line eqeqeq -- this is the operator being defined
  '==': (a, b) => a == b,
};

const DIRECT: Partial<Record<BinaryOperator, Operator>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '<': 'less',
  '<=': 'lessOrEqual',
  '&': 'bitAnd',
  '|': 'bitOr',
  '^': 'bitXor',
};

export function result(cx: Context, expr: Expr): Value {
  return computed(costOf(expr) > MAX_TREE_COST ? cx.flow.hold(expr) : expr);
}

/** A result computed from known values, which may change if any of them may. */
export function derived(value: unknown, from: readonly Known[]): Known {
  return known(value, typeof value !== 'string' && from.some(({ mayChange }) => mayChange));
}

/** JavaScript's conversion to a number. */
export function toNumber(cx: Context, value: Value): Value {
  if (hasType(value, 'number')) return value;
  if (!isPrimitive(value)) cx.refuse('uses an object or a function as a number');
  if (value.kind === 'known') return derived(Number(value.value), [value]);
  if (mayBeText(value)) cx.refuseUnknown('computes with text', 'only compare text, with ===');
  return computed(payload(value));
}

export function numberExpr(cx: Context, value: Value): Expr {
  return payload(toNumber(cx, value) as Known);
}

export function isNullish(value: Value): Value {
  if (value.kind === 'known') return known(value.value === undefined || value.value === null);
  if (value.kind !== 'mixed') return computed(value.kind === 'pick' ? not(truth(value)) : FALSE);
  return computed(
    or(op('equal', value.tag, constant(TAGS.undefined)), op('equal', value.tag, constant(TAGS.null))),
  );
}

function areSameObject(cx: Context, a: Value, b: Value): Expr {
  const isCopy = (value: Value): boolean => value.kind === 'pick' || ('isSealed' in value && value.isSealed);
  if (isCopy(a) || isCopy(b))
    cx.refuseUnknown('compares objects that are chosen as the sample runs', 'compare indices');
  return a === b ? TRUE : FALSE;
}

function strictlyEqual(cx: Context, a: Value, b: Value): Expr {
  if (gapsOf(b).length > 0 && isPrimitive(a)) return strictlyEqual(cx, b, a);
  if (a.kind === 'pick' && isPrimitive(b)) {
    const matches = (place: number): Expr =>
      and(isPickedFrom(a, [place]), strictlyEqual(cx, known(a.options[place]), b));
    return gapsOf(a).map(matches).reduce(or, FALSE);
  }
  if (!isPrimitive(a) || !isPrimitive(b))
    return isPrimitive(a) || isPrimitive(b) ? FALSE : areSameObject(cx, a, b);
  if (hasType(a, 'boolean') && hasType(b, 'boolean')) return select(truth(a), truth(b), not(truth(b)));
  const [tagA, tagB] = [a, b].map((value) => tag(value, cx.flow.texts));
  const isUndefined = op('equal', tagA.kind === 'constant' ? tagA : tagB, constant(TAGS.undefined));
  return and(op('equal', tagA, tagB), or(isUndefined, op('equal', payload(a), payload(b))));
}

function looselyEqual(cx: Context, a: Value, b: Value): Expr {
  const [isNullA, isNullB] = [a, b].map((value) => truth(isNullish(value)));
  if (isNullA === TRUE || isNullB === TRUE) return and(isNullA, isNullB);
  const isWord = (value: Value): boolean =>
    value.kind === 'known' && mayBeText(value) && Number.isNaN(Number(value.value));
  if (isPrimitive(a) && isPrimitive(b) && (isWord(a) || isWord(b))) return strictlyEqual(cx, a, b);
  return select(
    or(isNullA, isNullB),
    and(isNullA, isNullB),
    op('equal', numberExpr(cx, a), numberExpr(cx, b)),
  );
}

/** Shifts are products and quotients, since SIMD cannot shift each lane by its own count. */
function shift(cx: Context, operator: BinaryOperator, a: Value, b: Value): Expr {
  const bits = binary(cx, '&', b, known(31));
  const factor =
    bits.kind === 'known'
      ? numberExpr(cx, binary(cx, '**', known(2), bits))
      : op('powerOfTwo', numberExpr(cx, bits));
  if (operator === '<<') return op('imul', numberExpr(cx, a), factor);
  const signed = cx.flow.hold(op('bitOr', numberExpr(cx, a), constant(0)));
  const unsigned = op(
    'add',
    signed,
    select(op('less', signed, constant(0)), constant(TWO_TO_32), constant(0)),
  );
  return op('floor', op('divide', operator === '>>' ? signed : unsigned, factor));
}

export function binary(cx: Context, operator: BinaryOperator, a: Value, b: Value): Value {
  if (operator === '!==' || operator === '!=')
    return unary(cx, '!', binary(cx, operator === '!=' ? '==' : '===', a, b));
  const fold = FOLDS[operator] ?? cx.refuse(`uses the operator ${operator}`);
  if (operator === '**' && !cx.frame.source.isLibrary) cx.isExact = false;
  if (
    a.kind === 'known' &&
    b.kind === 'known' &&
    ((isPrimitive(a) && isPrimitive(b)) || operator === '===')
  ) {
    const value = fold(a.value as number, b.value as number);
    if (typeof value === 'string') cx.flow.spend(value.length);
    return isObject(a.value) || isObject(b.value) ? known(value) : derived(value, [a, b]);
  }
  if (operator === '===') return result(cx, strictlyEqual(cx, a, b));
  if (operator === '==') return result(cx, looselyEqual(cx, a, b));
  if (mayBeText(a) || mayBeText(b)) cx.refuseUnknown('computes with text', 'only compare text, with ===');
  if (operator === '>' || operator === '>=') return binary(cx, operator === '>' ? '<' : '<=', b, a);
  if (operator === '%' && cx.single) return result(cx, op('remainder', numberExpr(cx, a), numberExpr(cx, b)));
  if (operator === '%' || operator === '**')
    return cx.inline(operator === '%' ? remainder : pow, [toNumber(cx, a), toNumber(cx, b)]);
  const direct = DIRECT[operator];
  return result(cx, direct ? op(direct, numberExpr(cx, a), numberExpr(cx, b)) : shift(cx, operator, a, b));
}

function typeOf(cx: Context, value: Value): string {
  if (value.kind === 'mixed' || gapsOf(value).length > 0)
    cx.refuseUnknown('asks for a type that is settled only as the sample runs');
  if (value.kind === 'known') return typeof value.value;
  return value.kind === 'closure' ? 'function' : 'expr' in value ? value.kind : 'object';
}

export function unary(cx: Context, operator: UnaryOperator, value: Value): Value {
  switch (operator) {
    case '!':
      return value.kind === 'known' && isPrimitive(value)
        ? derived(!value.value, [value])
        : result(cx, not(truth(value)));
    case '+':
      return toNumber(cx, value);
    case '-':
      return value.kind === 'known'
        ? binary(cx, '*', value, known(-1))
        : result(cx, op('negate', numberExpr(cx, value)));
    case '~':
      return binary(cx, '^', value, known(-1));
    case 'void':
      return known(undefined);
    case 'typeof':
      return known(typeOf(cx, value));
    default:
      cx.refuse(`uses the operator ${operator}`);
  }
}
