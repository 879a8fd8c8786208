// The compiler's intermediate form: what one sample does, as structured code over numbers and booleans.
// It has no calls, records or strings, and knows nothing of lanes or of any target.
import type { Layout } from '../../support/layout.js';

export type Type = 'number' | 'boolean';

/**
 * Each has JavaScript's meaning. `powerOfTwo` is for integers from 0 to 31. Only single-precision programs have
 * `remainder`; in others, it is written out.
 */
export type Operator =
  | ('add' | 'subtract' | 'multiply' | 'divide' | 'remainder' | 'min' | 'max')
  | ('negate' | 'abs' | 'sqrt' | 'floor' | 'ceil' | 'trunc' | 'fround' | 'exp' | 'log' | 'powerOfTwo')
  | ('bitAnd' | 'bitOr' | 'bitXor' | 'imul')
  | ('less' | 'lessOrEqual' | 'equal')
  | ('and' | 'or' | 'not' | 'select');

export interface Variable {
  readonly kind: 'variable';
  readonly type: Type;
}

/** A number that may differ in the next run. No part of the code depends on its value. */
export interface Argument {
  readonly kind: 'argument';
  readonly type: 'number';
  readonly value: number;
}

/**
 * A bound that no parameter fixes, such as the length of an array that grows. A sample that needs more fails with a
 * `room` fault, and is computed again with more. The `value` is where it starts.
 */
export type Room = Argument;

/** `data` is read-only, and supplied with the arguments; `local` belongs to one sample. */
export interface Table {
  readonly kind: 'data' | 'local' | 'output';
  /** The table holds this many numbers, times the size of each of its `rooms`. */
  readonly length: number;
  readonly rooms?: readonly Room[];
  readonly values?: ArrayLike<number>;
}

/** Expressions have no effects and never fail: a load from outside its table gives some number. */
export type Expr =
  | Variable
  | { readonly kind: 'constant'; readonly type: Type; readonly value: number }
  | Argument
  | { readonly kind: 'load'; readonly type: 'number'; readonly table: Table; readonly index: Expr }
  | {
      readonly kind: 'operation';
      readonly type: Type;
      readonly operator: Operator;
      readonly operands: Expr[];
    };

export interface Draw {
  readonly kind: 'draw';
  readonly target: Variable;
  readonly stream: 'main' | 'side';
  /** The word itself, from 0 to 2^32 - 1, or its standard normal. */
  readonly form: 'word' | 'normal';
}

export interface Assign {
  readonly kind: 'assign';
  readonly target: Variable;
  readonly value: Expr;
}

export interface Store {
  readonly kind: 'store';
  readonly table: Table;
  readonly index: Expr;
  readonly value: Expr;
}

export interface If {
  readonly kind: 'if';
  readonly test: Expr;
  then: Statement[];
  otherwise: Statement[];
}

/** An `exit` inside it jumps to its end. */
export interface Block {
  readonly kind: 'block';
  body: Statement[];
}

/** Repeats until an `exit` leaves it. */
export interface Loop {
  readonly kind: 'loop';
  body: Statement[];
}

export interface Exit {
  readonly kind: 'exit';
  readonly block: Block;
}

/**
 * Why a sample can fail. For a `throw`, running the plain function gives the error. An `unsupported` sample does
 * something that only the plain function can.
 */
export interface Fault {
  readonly kind: 'throw' | 'index' | 'room' | 'unsupported';
  readonly message: string;
  /** The room that ran out. */
  readonly room?: Room;
  /** For the front end: where the fault is, and what would avoid it. */
  readonly origin?: unknown;
}

/** Fails the sample. `detail` is the index that was out of bounds. */
interface Fail {
  readonly kind: 'fail';
  readonly fault: Fault;
  readonly detail: Expr;
}

export type Statement = Assign | Draw | Store | If | Block | Loop | Exit | Fail;

export interface Program {
  /** It ends by storing each column in the output table. */
  readonly body: Statement[];
  readonly layout: Layout;
  /** False if the model calls a `Math` function that the engine may round differently. */
  readonly isExact: boolean;
}

/** How many numbers a table holds while its rooms are as they start. */
export function capacityOf({ length, rooms = [] }: Table): number {
  return rooms.reduce((product, { value }) => product * value, length);
}

export function childrenOf(statement: Statement): Statement[][] {
  if (statement.kind === 'if') return [statement.then, statement.otherwise];
  return statement.kind === 'block' || statement.kind === 'loop' ? [statement.body] : [];
}

export function expressionsOf(statement: Statement): Expr[] {
  if (statement.kind === 'assign') return [statement.value];
  if (statement.kind === 'store') return [statement.index, statement.value];
  if (statement.kind === 'if') return [statement.test];
  return statement.kind === 'fail' ? [statement.detail] : [];
}

export function operandsOf(expr: Expr): Expr[] {
  if (expr.kind === 'operation') return expr.operands;
  return expr.kind === 'load' ? [expr.index] : [];
}

export function forEachStatement(body: Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    for (const child of childrenOf(statement)) forEachStatement(child, visit);
  }
}

/** Visits each variable and table that the expression reads. */
export function forEachRead(expr: Expr, visit: (source: Variable | Table) => void): void {
  if (expr.kind === 'variable') visit(expr);
  if (expr.kind === 'load') visit(expr.table);
  for (const operand of operandsOf(expr)) forEachRead(operand, visit);
}

const SLOW_OPERATORS: Partial<Record<Operator, number>> = {
  exp: 20,
  log: 30,
  remainder: 20,
  divide: 4,
  sqrt: 6,
};

/** Roughly in additions. */
export function costOf(expr: Expr): number {
  const own = expr.kind === 'operation' ? (SLOW_OPERATORS[expr.operator] ?? 1) : expr.kind === 'load' ? 4 : 0;
  return operandsOf(expr).reduce((sum, operand) => sum + costOf(operand), own);
}

const DRAW_COST = 16;

/** The cost of running each statement once, leaving out the bodies of loops. */
export function workOf(body: Statement[]): number {
  return body.reduce((sum, statement) => {
    const own = statement.kind === 'draw' ? DRAW_COST : 0;
    const inner = statement.kind === 'loop' ? [] : childrenOf(statement).map(workOf);
    return [...expressionsOf(statement).map(costOf), ...inner].reduce((a, b) => a + b, sum + own);
  }, 1);
}
