// Makes expressions. A simplification here must hold for every double, NaN and -0 included.
import type { Expr, Operator, Table, Type, Variable } from './program.js';

export const TRUE: Expr = { kind: 'constant', type: 'boolean', value: 1 };
export const FALSE: Expr = { kind: 'constant', type: 'boolean', value: 0 };

const BOOLEAN_OPERATORS: readonly Operator[] = ['less', 'lessOrEqual', 'equal', 'and', 'or', 'not'];

export function constant(value: number): Expr {
  return { kind: 'constant', type: 'number', value };
}

export function variable(type: Type): Variable {
  return { kind: 'variable', type };
}

export function load(table: Table, index: Expr): Expr {
  return { kind: 'load', type: 'number', table, index };
}

export function isConstant(expr: Expr, value: number): boolean {
  return expr.kind === 'constant' && Object.is(expr.value, value);
}

export function isSame(a: Expr, b: Expr): boolean {
  return a === b || (a.kind === 'constant' && isConstant(b, a.value));
}

function hasExactInverse(value: number): boolean {
  let size = Math.abs(value);
  while (size > 1 && size < 1e100) size /= 2;
  return size === 1;
}

export function op(operator: Operator, ...operands: Expr[]): Expr {
  const [a, b] = operands;
  if (operator === 'multiply' && isConstant(a, 1)) return b;
  if (operator === 'multiply' && isConstant(b, 1)) return a;
  if (operator === 'divide' && b.kind === 'constant' && hasExactInverse(b.value)) {
    return op('multiply', a, constant(1 / b.value));
  }
  if (operator === 'equal' && a.kind === 'constant' && b.kind === 'constant')
    return a.value === b.value ? TRUE : FALSE;
  return {
    kind: 'operation',
    type: BOOLEAN_OPERATORS.includes(operator) ? 'boolean' : 'number',
    operator,
    operands,
  };
}

export function not(a: Expr): Expr {
  if (a.kind === 'constant') return a.value ? FALSE : TRUE;
  return a.kind === 'operation' && a.operator === 'not' ? a.operands[0] : op('not', a);
}

export function and(a: Expr, b: Expr): Expr {
  if (a.kind === 'constant') return a.value ? b : a;
  return b.kind === 'constant' ? and(b, a) : op('and', a, b);
}

export function or(a: Expr, b: Expr): Expr {
  if (a.kind === 'constant') return a.value ? a : b;
  return b.kind === 'constant' ? or(b, a) : op('or', a, b);
}

export function select(test: Expr, a: Expr, b: Expr): Expr {
  if (test.kind === 'constant') return test.value ? a : b;
  if (isSame(a, b)) return a;
  if (a.type === 'boolean') {
    if (a === test || a === TRUE) return or(test, b);
    if (b === test || b === FALSE) return and(test, a);
    if (a === FALSE) return and(not(test), b);
    if (b === TRUE) return or(not(test), a);
  }
  return { kind: 'operation', type: a.type, operator: 'select', operands: [test, a, b] };
}

/** 1 or 0. */
export function count(test: Expr): Expr {
  return select(test, constant(1), constant(0));
}

/** JavaScript's truthiness: neither zero nor NaN. */
export function isTruthy(number: Expr): Expr {
  if (number.kind === 'constant') return number.value ? TRUE : FALSE;
  const [test, a, b] = number.kind === 'operation' && number.operator === 'select' ? number.operands : [];
  if (test && a.kind === 'constant' && b.kind === 'constant') return select(test, isTruthy(a), isTruthy(b));
  return op('less', constant(0), op('abs', number));
}

export function isIndex(index: Expr, length: Expr): Expr {
  return and(op('equal', op('abs', op('floor', index)), index), op('less', index, length));
}

export function isNotANumber(number: Expr): Expr {
  return not(op('equal', number, number));
}

/** For whole numbers, such as places in a table, where the sign of zero does not matter. */
export function plus(a: Expr, b: Expr): Expr {
  if (a.kind === 'constant' && b.kind === 'constant') return constant(a.value + b.value);
  return isConstant(a, 0) ? b : isConstant(b, 0) ? a : op('add', a, b);
}

/** For whole numbers, like `plus`. */
export function times(a: Expr, b: Expr): Expr {
  if (a.kind === 'constant' && b.kind === 'constant') return constant(a.value * b.value);
  return isConstant(a, 0) ? a : op('multiply', a, b);
}

/** The element at `index` of numbers that are the same in every run. */
export function lookUp(values: readonly number[], index: Expr): Expr {
  if (index.kind === 'constant') return constant(values[index.value]);
  if (values.every((value) => Object.is(value, values[0]))) return constant(values[0]);
  const step = values[1] - values[0];
  if (
    Math.abs(step) === 1 &&
    values.every((value, i) => Number.isInteger(value) && value === values[0] + i * step)
  )
    return step > 0 ? plus(index, constant(values[0])) : op('subtract', constant(values[0]), index);
  return load({ kind: 'data', length: values.length, values }, index);
}
