// Merges the values that different paths bring to one point.
import { isSame } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { derived } from './inputs.js';
import { decode, encode, payload, truth } from './scalars.js';
import { type Tags, unionOf } from './tags.js';
import {
  ABSENT,
  type Cell,
  type Conflict,
  type Known,
  type List,
  type Primitive,
  type State,
  type Struct,
  type Value,
  cellsOf,
  computed,
  hasType,
  isObject,
  isVirtual,
  known,
  peek,
  readCell,
  sitesOf,
} from './values.js';

export interface Arrival {
  value: Value;
  state: State;
}

export interface Joiner {
  readonly tags: Tags;
  /** Takes each container that the join seals. */
  readonly sealed: (Struct | List)[];
  /** Makes one expression of those that the paths bring, in the order of their arrivals. */
  combine(exprs: Expr[]): Expr;
  newCell(initial: Value): Cell;
  /** The test that chooses the first of two paths, if parameters alone decide it. */
  readonly decider?: Known;
  /** At the head of a loop: when the loop began. Functions made since then cannot be carried round it. */
  readonly since?: number;
}

/** Structs may refer to each other in a ring. */
const MAX_DEPTH = 6;

const conflictOf = (values: Value[]): Conflict => ({ kind: 'conflict', sites: sitesOf(values) });

function isIdentical(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.kind !== 'known' || b.kind !== 'known' || a === ABSENT || b === ABSENT) return false;
  // Parameters that are equal in this run may differ in the next.
  return Object.is(peek(a), peek(b)) && (isObject(peek(a)) || !(a.mayChange || b.mayChange));
}

function joinTagged(values: Value[], { tags, combine, since = Infinity }: Joiner): Value {
  const parts = values.map((value) => encode(value, tags));
  const possible = unionOf(parts.map((part) => part.tags));
  const isTooNew = (tag: number): boolean => {
    const value = tags.constantOf(tag);
    return value !== undefined && 'born' in value && value.born >= since;
  };
  if (possible.some(isTooNew)) return conflictOf([]);
  const [expr, tag] = [parts.map((part) => part.expr), parts.map((part) => part.tag)].map((exprs) =>
    exprs.every((other) => isSame(other, exprs[0])) ? exprs[0] : combine(exprs),
  );
  return decode({ expr, tag, tags: possible }, tags);
}

function joinContainers(arrivals: Arrival[], joiner: Joiner, depth: number): Value {
  const containers = arrivals.map(({ value }) => value as Struct | List);
  const entries = containers.map((value, i) => cellsOf(value, arrivals[i].state));
  const [[first], [model]] = [entries, containers];
  const prototypeOf = (value: Struct | List): unknown => (value.kind === 'struct' ? value.prototype : 'list');
  const isAlike = (other: typeof first, i: number): boolean =>
    prototypeOf(containers[i]) === prototypeOf(model) &&
    other !== undefined &&
    other.length === first?.length &&
    other.every(([key], at) => key === first[at][0]);
  if (!first || depth > MAX_DEPTH || !entries.every(isAlike)) return conflictOf(containers);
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
  const common = { sites: sitesOf(containers), isSealed: true };
  if (model.kind === 'list') {
    const mayHaveHoles = containers.some((list) => (list as List).mayHaveHoles);
    return { kind: 'list', items: cells, size: joiner.newCell(known(cells.length)), mayHaveHoles, ...common };
  }
  return {
    kind: 'struct',
    prototype: model.prototype,
    fields: new Map(first.map(([key], i) => [key, cells[i]])),
    names: joiner.newCell(readCell(model.names, arrivals[0].state)),
    ...common,
  };
}

export function join(arrivals: Arrival[], joiner: Joiner, depth = 0): Value {
  const values = arrivals.map(({ value }) => value);
  const [first] = values;
  if (values.every((value) => isIdentical(value, first))) return first;
  if (values.every(isVirtual)) return joinContainers(arrivals, joiner, depth);
  if (values.some((value) => value === ABSENT || 'sites' in value)) return conflictOf(values);
  const type = (['number', 'boolean'] as const).find((name) => values.every((value) => hasType(value, name)));
  if (!type) return joinTagged(values, joiner);
  if (joiner.decider && values.every((value) => value.kind === 'known'))
    return derived((test, a, b) => (test ? a : b), [joiner.decider, ...values]);
  return computed(joiner.combine((values as Primitive[]).map(type === 'number' ? payload : truth)));
}

/** Equal for two values if the same variables could hold either. */
export function shapeOf(value: Value, state: State, depth = 0): string {
  if ('tags' in value) return `tags ${value.tags}`;
  if (value.kind === 'reference') return `pool ${value.pool.tag}`;
  if (value.kind === 'conflict') return `conflict ${Math.min(1, value.sites.length)}`;
  if (!isVirtual(value) || !value.isSealed || depth > MAX_DEPTH) return value.kind;
  return `[${cellsOf(value, state)?.map(([, cell]) => shapeOf(readCell(cell, state), state, depth + 1))}]`;
}
