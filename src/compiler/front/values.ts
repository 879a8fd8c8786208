// What the compiler knows about a JavaScript value while it reads a model.
import type { Expr, Table } from '../ir/program.js';
import type { FunctionNode, Source } from '../source/parse.js';
import type { Scope } from './scope.js';

/** A value that exists before the run: a literal, a parameter, or something computed from those. */
export interface Known {
  readonly kind: 'known';
  readonly value: unknown;
  /** True if its numbers come from parameters, and so must not be written into the code. */
  readonly mayChange: boolean;
  /** True for the library's own functions, which the compiler may simply call. */
  readonly isLibrary?: boolean;
}

export interface Computed {
  readonly kind: 'number' | 'boolean';
  readonly expr: Expr;
}

/** A primitive whose type is settled only as the sample runs, such as a `let` that may still be undefined. */
export interface Mixed {
  readonly kind: 'mixed';
  /** Its value as a number; for a string, 1 unless it is empty. */
  readonly expr: Expr;
  /** One of TAGS, or a number that stands for one string. */
  readonly tag: Expr;
  readonly mayBeText: boolean;
}

/** One of several known objects, such as `assets[i]`. Among records, an option may also be undefined or null. */
export interface Pick {
  readonly kind: 'pick';
  readonly options: readonly unknown[];
  readonly index: Expr;
}

/** An object literal. It exists only at compile time: each field is a variable. */
export interface Struct {
  readonly kind: 'struct';
  readonly fields: Map<string, Cell>;
  readonly born: number;
  /** Set once it is merged with another. A write could then not reach both. */
  isSealed: boolean;
}

/** An array literal or another short array, held like a struct. */
export interface List {
  readonly kind: 'list';
  readonly items: Cell[];
  readonly size: Cell;
  /** True if it was made with a length, as by `new Array(n)`. */
  readonly wasSized?: boolean;
  isSealed: boolean;
}

export type BufferType = { new (length: number): ArrayLike<unknown>; readonly name: string };

/** An array in memory. A plain array also stores each element's tag. */
export interface Buffer {
  readonly kind: 'buffer';
  readonly type: BufferType;
  readonly table: Table;
  readonly tags?: Table;
}

export interface Closure {
  readonly kind: 'closure';
  readonly node: FunctionNode;
  readonly source: Source;
  readonly scope: Scope;
}

/** What is left where paths bring values that no variable could hold. Only reading it is refused. */
interface Conflict {
  readonly kind: 'conflict';
}

export type Value =
  Known | Computed | Mixed | Pick | Struct | List | Buffer | Closure | Conflict | { readonly kind: 'rng' };

/** A variable or a field. What it holds at a point of the program is in a `State`. */
export interface Cell {
  initial: Value;
  /** When it was made, on the flow's clock. */
  readonly born: number;
  readonly isField: boolean;
}

/** The cells that no longer hold their initial value. */
export type State = Map<Cell, Value>;

export const TAGS = { number: 0, boolean: 1, undefined: 2, null: 3, firstText: 4 };

export const CONFLICT: Conflict = { kind: 'conflict' };
export const UNDEFINED: Known = { kind: 'known', value: undefined, mayChange: false };
/** In a field that has not been added yet. */
export const ABSENT: Known = { kind: 'known', value: undefined, mayChange: false };

export function known(value: unknown, mayChange = false): Known {
  return { kind: 'known', value, mayChange };
}

/** Something read from the parameters or the like. Strings and booleans are compiled in; numbers are not. */
export function fromHost(value: unknown, mayChange = true): Known {
  return known(value, mayChange && (typeof value === 'number' || isObject(value)));
}

export function computed(expr: Expr): Value {
  if (expr.kind !== 'constant') return { kind: expr.type, expr };
  return known(expr.type === 'number' ? expr.value : expr.value === 1);
}

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isPrimitive(value: Value): value is Known | Computed | Mixed {
  if (value.kind === 'known')
    return !isObject(value.value) && !['bigint', 'symbol'].includes(typeof value.value);
  return value.kind === 'number' || value.kind === 'boolean' || value.kind === 'mixed';
}

export function hasType(value: Value, type: 'number' | 'boolean'): boolean {
  return value.kind === type || (value.kind === 'known' && typeof value.value === type);
}

export function mayBeText(value: Value): boolean {
  return value.kind === 'mixed' ? value.mayBeText : value.kind === 'known' && typeof value.value === 'string';
}

/** The places of a pick's options that are undefined or null. */
export function gapsOf(value: Value): number[] {
  return value.kind === 'pick' ? value.options.flatMap((option, i) => (isObject(option) ? [] : [i])) : [];
}

export function readCell(cell: Cell, state: State): Value {
  return state.get(cell) ?? cell.initial;
}
