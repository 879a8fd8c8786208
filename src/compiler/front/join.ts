// Merges the values that different paths bring to one point.
import { isList } from '../../support/check.js';
import { constant, isSame, load } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { type Primitive, type Texts, mixed, payload, tag, truth } from './scalars.js';
import {
  ABSENT,
  CONFLICT,
  type Cell,
  type Known,
  type List,
  type State,
  type Struct,
  type Value,
  computed,
  hasType,
  isObject,
  isPrimitive,
  known,
  mayBeText,
  readCell,
} from './values.js';

export interface Arrival {
  value: Value;
  state: State;
}

export interface Joiner {
  readonly texts: Texts;
  /** Takes each container that the join seals. */
  readonly sealed: (Struct | List)[];
  /** Makes one expression of those that the paths bring, in the order of their arrivals. */
  combine(exprs: Expr[]): Expr;
  newCell(initial: Value): Cell;
  /** The path that is taken, if parameters alone decide it. */
  readonly decided?: number;
}

/** Structs may refer to each other in a ring. */
const MAX_DEPTH = 6;

function isIdentical(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind !== 'known' || b.kind !== 'known' || a === ABSENT || b === ABSENT) return false;
  // Parameters that are equal in this run may differ in the next.
  return Object.is(a.value, b.value) && (isObject(a.value) || !(a.mayChange || b.mayChange));
}

function joinPrimitives(values: Primitive[], { texts, combine, decided }: Joiner): Value {
  const type = (['number', 'boolean'] as const).find((name) => values.every((value) => hasType(value, name)));
  if (type && decided !== undefined && values.every((value) => value.kind === 'known')) {
    return known(values[decided].value, true);
  }
  if (type) return computed(combine(values.map(type === 'number' ? payload : truth)));
  const parts = [values.map(payload), values.map((value) => tag(value, texts))];
  const [expr, tags] = parts.map((exprs) =>
    exprs.every((other) => isSame(other, exprs[0])) ? exprs[0] : combine(exprs),
  );
  return mixed(expr, tags, values.some(mayBeText));
}

function joinPicks(values: Value[], { combine }: Joiner): Value {
  const places = new Map<unknown, number>();
  const placeOf = (option: unknown): number => places.get(option) ?? places.set(option, places.size).size - 1;
  const indices = values.map((value) => {
    if (value.kind !== 'pick') return constant(placeOf((value as { value: unknown }).value));
    const moved = value.options.map(placeOf);
    return moved.every((place, i) => place === i)
      ? value.index
      : load({ kind: 'data', length: moved.length, values: moved }, value.index);
  });
  return { kind: 'pick', options: [...places.keys()], index: combine(indices) };
}

/** The fields that a struct or list has in this state, or undefined if they depend on the path taken. */
export function cellsOf(value: Struct | List, state: State): [string, Cell][] | undefined {
  if (value.kind === 'struct')
    return [...value.fields].filter(([, cell]) => readCell(cell, state) !== ABSENT);
  const size = readCell(value.size, state);
  return size.kind === 'known'
    ? value.items.slice(0, size.value as number).map((cell, i) => [String(i), cell])
    : undefined;
}

function joinContainers(arrivals: Arrival[], joiner: Joiner, depth: number): Value {
  const containers = arrivals.map(({ value }) => value as Struct | List);
  const entries = containers.map((value, i) => cellsOf(value, arrivals[i].state));
  const [first] = entries;
  const hasSameKeys = (other: typeof first): boolean =>
    other !== undefined && other.length === first?.length && other.every(([key], i) => key === first[i][0]);
  if (!first || depth > MAX_DEPTH || !entries.every(hasSameKeys)) return CONFLICT;
  for (const container of containers) {
    if (!container.isSealed) joiner.sealed.push(container);
    container.isSealed = true;
  }
  const cells = first.map((_, field) => {
    const brought = arrivals.map(({ state }, i) => ({
      state,
      value: readCell((entries[i] as typeof first)[field][1], state),
    }));
    return joiner.newCell(join(brought, joiner, depth + 1));
  });
  const size = joiner.newCell(known(cells.length));
  if (containers[0].kind === 'list') return { kind: 'list', items: cells, size, isSealed: true };
  return {
    kind: 'struct',
    fields: new Map(first.map(([key], i) => [key, cells[i]])),
    born: size.born,
    isSealed: true,
  };
}

export function join(arrivals: Arrival[], joiner: Joiner, depth = 0): Value {
  const values = arrivals.map(({ value }) => value);
  const [first] = values;
  if (values.every((value) => isIdentical(value, first))) return first;
  if (values.includes(ABSENT)) return CONFLICT;
  if (values.every(isPrimitive)) return joinPrimitives(values, joiner);
  const isData = (value: Value): boolean =>
    value.kind === 'known' && typeof value.value === 'object' && value.value !== null;
  const isGap = (value: Value): boolean => value.kind === 'known' && (value.value ?? null) === null;
  if (values.every((value) => value.kind === 'pick' || isData(value) || isGap(value))) {
    const options = values.flatMap((value) =>
      value.kind === 'pick' ? value.options : [(value as Known).value],
    );
    return options.some(isList) && !options.every(isObject) ? CONFLICT : joinPicks(values, joiner);
  }
  const areContainers =
    (first.kind === 'struct' || first.kind === 'list') && values.every(({ kind }) => kind === first.kind);
  return areContainers ? joinContainers(arrivals, joiner, depth) : CONFLICT;
}

/** Equal for two values if the same variables could hold either. */
export function shapeOf(value: Value, state: State, depth = 0): string {
  if (value.kind === 'mixed') return `mixed ${value.mayBeText}`;
  if (value.kind === 'pick') return `pick ${value.options.length}`;
  if ((value.kind !== 'struct' && value.kind !== 'list') || !value.isSealed || depth > MAX_DEPTH)
    return value.kind;
  return `[${cellsOf(value, state)?.map(([, cell]) => shapeOf(readCell(cell, state), state, depth + 1))}]`;
}
