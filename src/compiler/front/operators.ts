// JavaScript's operators, with its conversions.
import type { BinaryOperator, UnaryOperator } from 'acorn';
import { TWO_TO_32 } from '../../math/constants.js';
import { remainder } from '../../math/exact.js';
import { pow } from '../../math/power.js';
import { constant, not, op, select } from '../ir/build.js';
import { type Expr, type Operator, costOf } from '../ir/program.js';
import type { Context } from './context.js';
import { narrow, split } from './dispatch.js';
import { looselyEqual, strictlyEqual } from './equality.js';
import { derived, fixedReading } from './inputs.js';
import { readData, tabulate } from './lookup.js';
import { concatenate, numberOfPacked } from './packed-text.js';
import { byTag, encode, hasTag, mayBePacked, mayBeText, payload, truth } from './scalars.js';
import { TAGS, isTextTag } from './tags.js';
import {
  type Known,
  type Mixed,
  type Primitive,
  type Value,
  computed,
  hasType,
  isPrimitive,
  known,
  peek,
} from './values.js';

const USE_NUMBERS = 'compute with numbers';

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

/** Objects become numbers and text in ways of their own, which compiled code leaves to the plain function. */
export function toPrimitive(cx: Context, value: Value): Primitive {
  if (isPrimitive(value)) return value;
  const problem = 'uses an object or a function as a number or text';
  if (value.kind !== 'union' || value.tags[0] < 0) cx.refuse(problem, 'name the field that holds the number');
  return narrow(
    cx,
    cx.flow.share(value),
    (tag) => tag >= 0,
    () => cx.giveUp(problem),
  ) as Primitive;
}

/** JavaScript's conversion to a number. */
export function toNumber(cx: Context, given: Value): Value {
  if (hasType(given, 'number')) return given;
  const value = toPrimitive(cx, given);
  if (value.kind === 'known') return derived(Number, [value]);
  if (!mayBePacked(value)) return computed(payload(value));
  const text = cx.flow.share(value) as Mixed;
  return cx.flow.branch(
    hasTag(text, (tag) => tag === TAGS.packed),
    () => numberOfPacked(cx, text.expr),
    () => computed(text.expr),
  );
}

export function numberExpr(cx: Context, value: Value): Expr {
  return payload(toNumber(cx, value) as Known);
}

/** JavaScript's conversion to text. */
export function toText(cx: Context, given: Value): Value {
  const value = cx.flow.share(toPrimitive(cx, given));
  const tagged = encode(value, cx.tags);
  if (tagged.tags.every(isTextTag)) return value;
  const listed = tabulate(cx, [value], String);
  if (listed) return listed;
  // One kind at a time.
  const last = tagged.tags.at(-1) as number;
  const ofLast = (): Value => {
    if (last !== TAGS.number)
      return toText(
        cx,
        narrow(cx, value, (tag) => tag === last),
      );
    // Adding 0 turns -0 into 0.
    return {
      kind: 'mixed',
      expr: op('add', tagged.expr, constant(0)),
      tag: constant(TAGS.numeral),
      tags: [TAGS.numeral],
    };
  };
  const ofRest = (): Value =>
    toText(
      cx,
      narrow(cx, value, (tag) => tag !== last),
    );
  return cx.flow.branch(
    hasTag(tagged, (tag) => tag === last),
    ofLast,
    ofRest,
  );
}

export function isText(cx: Context, value: Value): boolean {
  return isPrimitive(value) && encode(value, cx.tags).tags.every(isTextTag);
}

/** `+` joins text, and `<` compares two texts by their letters. Elsewhere text is converted to a number. */
function onText(cx: Context, operator: BinaryOperator, a: Value, b: Value): Value {
  const empty = [a, b].find((side) => side.kind === 'known' && peek(side) === '');
  if (operator === '+' && empty) return toText(cx, empty === a ? b : a);
  const listed = tabulate(cx, [a, b], FOLDS[operator] as () => unknown);
  if (listed) return listed;
  const isEitherText = [a, b].some((side) => isText(cx, side));
  if (operator === '+' && isEitherText) return concatenate(cx, toText(cx, a), toText(cx, b));
  const problem = `${operator === '+' ? 'adds' : 'compares'} text that cannot be listed before the run`;
  if (isEitherText) cx.refuseUnknown(problem, USE_NUMBERS);
  const [left, right] = [a, b].map((side) =>
    narrow(
      cx,
      cx.flow.share(side),
      (tag) => !isTextTag(tag),
      () => cx.giveUp(problem, USE_NUMBERS),
    ),
  );
  return binary(cx, operator, left, right);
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
    const value = derived(fold, [a, b]);
    if (hasType(value, 'string')) cx.flow.spend((value.value as string).length);
    return value;
  }
  if (operator === '===') return result(cx, strictlyEqual(cx, a, b));
  if (operator === '==') return result(cx, looselyEqual(cx, a, b));
  [a, b] = [toPrimitive(cx, a), toPrimitive(cx, b)];
  const isOnText =
    operator === '+'
      ? mayBeText(a) || mayBeText(b)
      : /^[<>]=?$/.test(operator) && mayBeText(a) && mayBeText(b);
  if (isOnText) return onText(cx, operator, a, b);
  if (operator === '>' || operator === '>=') return binary(cx, operator === '>' ? '<' : '<=', b, a);
  if (operator === '%' && cx.setting.single)
    return result(cx, op('remainder', numberExpr(cx, a), numberExpr(cx, b)));
  if (operator === '%' || operator === '**')
    return cx.inline(operator === '%' ? remainder : pow, [toNumber(cx, a), toNumber(cx, b)]);
  const direct = DIRECT[operator];
  return result(cx, direct ? op(direct, numberExpr(cx, a), numberExpr(cx, b)) : shift(cx, operator, a, b));
}

const TYPE_NAMES = ['number', 'boolean', 'undefined', 'object'];

function typeOf(cx: Context, given: Value): Value {
  return split(cx, given, (value) => {
    if (value.kind === 'known') return known(typeof peek(value));
    if (value.kind === 'closure' || value.kind === 'class') return known('function');
    if (value.kind !== 'mixed') return known('expr' in value ? value.kind : 'object');
    const names = value.tags.map((tag) => TYPE_NAMES[tag] ?? 'string');
    return readData(cx, fixedReading(names), cx.flow.hold(byTag(value, (_, position) => position)));
  });
}

export function unary(cx: Context, operator: UnaryOperator, value: Value): Value {
  switch (operator) {
    case '!':
      return value.kind === 'known' ? derived((each) => !each, [value]) : result(cx, not(truth(value)));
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
      return typeOf(cx, value);
    default:
      cx.refuse(`uses the operator ${operator}`);
  }
}
