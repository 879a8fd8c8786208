// The built-in functions of numbers, and the draws.
import { clz32, round, sign } from '../../../math/exact.js';
import { exp } from '../../../math/exp.js';
import { log } from '../../../math/log.js';
import { OWN_MATHS } from '../../../math/own-maths.js';
import { Rng } from '../../../random/rng.js';
import { and, constant, isNotANumber, op, variable } from '../../ir/build.js';
import type { Draw, Expr, Operator } from '../../ir/program.js';
import type { Context, Native } from '../context.js';
import { derived } from '../inputs.js';
import { numberExpr, result, toNumber, unary } from '../operators.js';
import { encode, hasTag } from '../scalars.js';
import { TAGS } from '../tags.js';
import { type Known, UNDEFINED, type Value, computed, isVirtual, known } from '../values.js';

type Numeric = (...args: number[]) => number;

const areKnown = (values: Value[]): values is Known[] => values.every(({ kind }) => kind === 'known');

function numbers(cx: Context, args: Value[], count: number): Value[] {
  return Array.from({ length: count }, (_, i) => toNumber(cx, args[i] ?? UNDEFINED));
}

function instruction(operator: Operator, fold: Numeric): Native {
  return (cx, args) => {
    const operands = numbers(cx, args, fold.length);
    if (areKnown(operands)) return derived(fold, operands);
    return result(cx, op(operator, ...operands.map((operand) => numberExpr(cx, operand))));
  };
}

function extreme(operator: 'min' | 'max', identity: number): Native {
  const pair = instruction(operator, Math[operator]);
  return (cx, args) =>
    args.length === 0
      ? known(identity)
      : numbers(cx, args, args.length).reduce((a, b) => pair(cx, [a, b], UNDEFINED));
}

function viaLibrary(fn: Numeric): Native {
  return (cx, args) => cx.call(known(fn), UNDEFINED, numbers(cx, args, fn.length || args.length));
}

/** For a function that each engine may round in its own way. */
function inexact(native: Native): Native {
  return (cx, args, self) => {
    cx.isExact = false;
    return native(cx, args, self);
  };
}

/** `Number.isFinite` and the like, which are false for anything but a number. */
function numberTest(fold: (value: unknown) => boolean, test: (x: Expr) => Expr): Native {
  return (cx, [given = UNDEFINED]) => {
    if (given.kind === 'known') return derived(fold, [given]);
    if (isVirtual(given)) return known(false);
    const value = encode(cx.flow.share(given), cx.tags);
    return result(
      cx,
      and(
        hasTag(value, (tag) => tag === TAGS.number),
        test(value.expr),
      ),
    );
  };
}

function draw(stream: Draw['stream'], form: Draw['form']): Native {
  return (cx, [surplus = UNDEFINED], self) => {
    if (self.kind !== 'rng') cx.refuseOtherGenerator();
    if (surplus !== UNDEFINED)
      cx.refuse('passes an argument to a sampler that takes none', 'use `rng.integer(low, high)`');
    const target = variable('number');
    cx.draws++;
    cx.flow.emit({ kind: 'draw', target, stream, form });
    return computed(target);
  };
}

export function mathsNatives(): [unknown, Native][] {
  const isWhole = (x: Expr): Expr => op('equal', op('floor', x), x);
  const isBelow = (limit: number, x: Expr): Expr => op('less', op('abs', x), constant(limit));
  const finiteTest = numberTest(Number.isFinite, (x) => isBelow(Infinity, x));
  const nanTest = numberTest(Number.isNaN, isNotANumber);
  const inMath = (name: string): unknown => Reflect.get(Math, name);
  return [
    ...(['abs', 'sqrt', 'floor', 'ceil', 'trunc', 'fround', 'imul'] as const).map(
      (name): [unknown, Native] => [Math[name], instruction(name, Math[name])],
    ),
    ...Object.entries({ round, sign, clz32 }).map(([name, fn]): [unknown, Native] => [
      inMath(name),
      viaLibrary(fn),
    ]),
    ...Object.entries(OWN_MATHS).map(([name, fn]): [unknown, Native] => [
      inMath(name),
      inexact(viaLibrary(fn)),
    ]),
    [Math.min, extreme('min', Infinity)],
    [Math.max, extreme('max', -Infinity)],
    [exp, instruction('exp', exp)],
    [log, instruction('log', log)],
    [
      inMath('random'),
      (cx) => cx.refuse('ignores the seed, which breaks repeatability', 'use `rng.random()`'),
    ],
    [Number, (cx, [value = known(0)]) => toNumber(cx, value)],
    [Boolean, (cx, [value = UNDEFINED]) => unary(cx, '!', unary(cx, '!', value))],
    [Number.isFinite, finiteTest],
    [Number.isNaN, nanTest],
    [Number.isInteger, numberTest(Number.isInteger, (x) => and(isWhole(x), isBelow(Infinity, x)))],
    [
      Number.isSafeInteger,
      numberTest(Number.isSafeInteger, (x) => and(isWhole(x), isBelow(Number.MAX_SAFE_INTEGER + 1, x))),
    ],
    [isFinite, (cx, args, self) => finiteTest(cx, numbers(cx, args, 1), self)],
    [isNaN, (cx, args, self) => nanTest(cx, numbers(cx, args, 1), self)],
    [Rng.prototype.uint32, draw('main', 'word')],
    [Rng.prototype.standardNormal, draw('main', 'normal')],
    [Rng.prototype.sideUint32, draw('side', 'word')],
    [Rng.prototype.sideNormal, draw('side', 'normal')],
  ];
}
