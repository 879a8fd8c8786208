// What the compiler knows about a JavaScript value while it reads a model.
import type { Expr } from '../ir/program.js';
import type { ClassNode, FunctionNode, Source } from '../source/parse.js';
import type { AllocationSite, Pool } from './pools.js';
import type { Scope } from './scope.js';

/** A value that exists before the run: a literal, a parameter, or something computed from those. */
export interface Known {
  readonly kind: 'known';
  /** Reading this ties the translation to the number or boolean that it now is. `peek` does not. */
  readonly value: unknown;
  /** True if its numbers come from parameters or outer values, and so must not be written into the code. */
  readonly mayChange: boolean;
  /** True for the library's own functions, which the compiler may simply call. */
  readonly isLibrary?: boolean;
}

export interface Computed {
  readonly kind: 'number' | 'boolean';
  readonly expr: Expr;
}

/** A value as two numbers, which variables or tables can hold. tags.ts says what each tag means. */
export interface Tagged {
  /** A primitive converted to a number, the code of packed text, or the address of a reference. */
  readonly expr: Expr;
  readonly tag: Expr;
  /** The tags that it may have, from the highest down. */
  readonly tags: readonly number[];
}

/** A primitive whose type or text is settled only as the sample runs. */
export interface Mixed extends Tagged {
  readonly kind: 'mixed';
}

/** The same, where it may be an object or a function. */
export interface Union extends Tagged {
  readonly kind: 'union';
}

/** One of several known objects, such as `assets[i]`. They are all arrays, or all records with one prototype. */
export interface Pick {
  readonly kind: 'pick';
  readonly options: readonly object[];
  readonly index: Expr;
}

/** A record or an array that exists only at compile time. Each of its fields is a variable. */
interface Virtual {
  /** Where it was made. If variables cannot hold it, the objects of these sites move to memory. */
  readonly sites: readonly AllocationSite[];
  /** Set once it is merged with another. A write could then not reach both. */
  isSealed: boolean;
}

export interface Struct extends Virtual {
  readonly kind: 'struct';
  readonly prototype: Prototype;
  readonly fields: Map<string, Cell>;
  /** The names of the fields that it has, in the order of their addition, as JSON. */
  readonly names: Cell;
}

export interface List extends Virtual {
  readonly kind: 'list';
  readonly items: Cell[];
  readonly size: Cell;
  /** True if it was made with a length, as by `new Array(n)`. */
  readonly mayHaveHoles?: boolean;
}

/** A record or an array in memory. */
export interface Reference {
  readonly kind: 'reference';
  readonly pool: Pool;
  /** Which of the pool's objects it is. */
  readonly address: Expr;
}

export interface Closure {
  readonly kind: 'closure';
  readonly node: FunctionNode;
  readonly source: Source;
  readonly scope: Scope;
  /** When it was made, on the flow's clock. */
  readonly born: number;
  /** True if each turn of a loop makes another. */
  readonly isInLoop?: boolean;
}

/** A class that the sample itself declares, or the text of one from outside. */
export interface Class extends Omit<Closure, 'kind' | 'node'> {
  readonly kind: 'class';
  readonly node: ClassNode;
  readonly parent: Value | undefined;
  readonly prototype: Prototype;
  /** Private methods, which each instance gets as fields. */
  readonly privates: Map<string, Value>;
  /** Absent for a class from outside, which holds its own. */
  readonly statics?: Value;
}

export interface Property {
  value?: Value;
  get?: Value;
  set?: Value;
}

/** The methods of a class that the sample declares, or the getters and setters of an object literal. */
export class LocalPrototype {
  readonly members = new Map<string, Property>();
  /** The same in each attempt. */
  readonly key: object;
  readonly parent: Prototype;
  readonly isInLoop: boolean;
  /** True if its members count as the object's own keys. */
  readonly isLiteral: boolean;

  constructor(key: object, parent: Prototype, isInLoop: boolean, isLiteral: boolean) {
    this.key = key;
    this.parent = parent;
    this.isInLoop = isInLoop;
    this.isLiteral = isLiteral;
  }

  add(name: string, kind: string, fn: Value): void {
    const isAccessor = kind === 'get' || kind === 'set';
    this.members.set(
      name,
      isAccessor ? { ...this.members.get(name), value: undefined, [kind]: fn } : { value: fn },
    );
  }
}

export type Prototype = LocalPrototype | object | null;

/** What is left where paths bring values that no variable could hold. Only reading it is refused. */
export interface Conflict {
  readonly kind: 'conflict';
  /** The conflict goes away if the objects of these sites move to memory. */
  readonly sites: readonly AllocationSite[];
}

export type Value =
  | (Known | Computed | Mixed | Union | Pick)
  | (Struct | List | Reference | Closure | Class | Conflict | { readonly kind: 'rng' });

export type Primitive = Known | Computed | Mixed;

/** A variable or a field. What it holds at a point of the program is in a `State`. */
export interface Cell {
  initial: Value;
  /** When it was made, on the flow's clock. */
  readonly born: number;
  /** A `counter` is the next free address of a pool. */
  readonly role: 'variable' | 'field' | 'counter';
}

/** The cells that no longer hold their initial value. */
export type State = Map<Cell, Value>;

export const RNG: Value = { kind: 'rng' };
export const CONFLICT: Conflict = { kind: 'conflict', sites: [] };
export const UNDEFINED: Known = { kind: 'known', value: undefined, mayChange: false };
/** In a field that has not been added yet. */
export const ABSENT: Known = { kind: 'known', value: undefined, mayChange: false };

export function known(value: unknown, mayChange = false): Known {
  return { kind: 'known', value, mayChange };
}

/** The present value, for a use that depends only on its type, or that is repeated when it changes. */
export function peek(value: Known): unknown {
  return 'latest' in value ? value.latest : value.value;
}

export function computed(expr: Expr): Known | Computed {
  if (expr.kind !== 'constant') return { kind: expr.type, expr };
  return known(expr.type === 'number' ? expr.value : expr.value === 1);
}

export function isObject(value: unknown): value is object {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isPrimitive(value: Value): value is Primitive {
  if (value.kind === 'known')
    return !isObject(peek(value)) && !['bigint', 'symbol'].includes(typeof peek(value));
  return value.kind === 'number' || value.kind === 'boolean' || value.kind === 'mixed';
}

export function isVirtual(value: Value): value is Struct | List {
  return value.kind === 'struct' || value.kind === 'list';
}

export function hasType(value: Value, type: 'number' | 'boolean' | 'string' | 'function'): boolean {
  return value.kind === type || (value.kind === 'known' && typeof peek(value) === type);
}

/** The object that a value is known to be, if it is one. */
export function hostObjectOf(value: Value): object | undefined {
  return value.kind === 'known' && isObject(peek(value)) ? (value.value as object) : undefined;
}

export function readCell(cell: Cell, state: State): Value {
  return state.get(cell) ?? cell.initial;
}

const HIDDEN = '\0';

/** The name of a `#private` field, or of one that belongs to the compiler's own `Map`, `Set` or iterator. */
export function hidden(name: string): string {
  return HIDDEN + name;
}

export function isHidden(name: string): boolean {
  return name[0] === HIDDEN;
}

/** A struct's fields in the order of their addition, or undefined if that depends on the path taken. */
export function namesOf(struct: Struct, state: State): string[] | undefined {
  const names = readCell(struct.names, state);
  return names.kind === 'known' ? (JSON.parse(names.value as string) as string[]) : undefined;
}

/** The fields that a struct or list has in this state, or undefined if they depend on the path taken. */
export function cellsOf(value: Struct | List, state: State): [string, Cell][] | undefined {
  if (value.kind === 'struct')
    return namesOf(value, state)?.map((name) => [name, value.fields.get(name) as Cell]);
  const size = readCell(value.size, state);
  return size.kind === 'known' && !size.mayChange
    ? value.items.slice(0, size.value as number).map((cell, i) => [String(i), cell])
    : undefined;
}

/** The value and all that its structs and lists hold. */
export function partsOf(value: Value, state: State, parts = new Set<Value>()): Set<Value> {
  if (parts.has(value)) return parts;
  parts.add(value);
  const cells = value.kind === 'struct' ? value.fields.values() : value.kind === 'list' ? value.items : [];
  for (const cell of cells) partsOf(readCell(cell, state), state, parts);
  return parts;
}

export function sitesOf(values: Iterable<Value>): AllocationSite[] {
  return [...new Set([...values].flatMap((value) => ('sites' in value ? value.sites : [])))];
}
