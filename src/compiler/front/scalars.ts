// Values as expressions.
import { FALSE, TRUE, and, constant, count, isTruthy, lookUp, not, op, or, plus } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import { argumentOf } from './inputs.js';
import { TAGS, type Tags, isTextTag, unionOf } from './tags.js';
import {
  type Primitive,
  type Tagged,
  type Value,
  computed,
  hasType,
  isObject,
  isPrimitive,
  peek,
} from './values.js';

/** JavaScript's conversion to a number. */
export function payload(value: Primitive): Expr {
  if (value.kind === 'known') return argumentOf(value) ?? constant(Number(value.value));
  return value.kind === 'boolean' ? count(value.expr) : value.expr;
}

export function mayBeText(value: Value): boolean {
  return 'tags' in value ? isTextTag(value.tags[0]) : hasType(value, 'string');
}

export function mayBePacked(value: Value | Tagged): boolean {
  return 'tags' in value && value.tags.includes(TAGS.packed);
}

/** Not for a struct, a list or a conflict. */
export function encode(value: Value, tags: Tags): Tagged {
  const only = (tag: number, expr = constant(NaN)): Tagged => ({ expr, tag: constant(tag), tags: [tag] });
  switch (value.kind) {
    case 'mixed':
    case 'union':
      return value;
    case 'number':
    case 'boolean':
      return only(TAGS[value.kind], payload(value));
    case 'known':
      return only(tags.of(peek(value)), isPrimitive(value) ? payload(value) : undefined);
    case 'reference':
      return only(value.pool.tag, value.address);
    case 'pick': {
      const all = value.options.map((option) => tags.of(option));
      return { expr: constant(NaN), tag: lookUp(all, value.index), tags: unionOf([all, []]) };
    }
    default:
      return only(tags.ofDefined(value));
  }
}

export function decode({ expr, tag, tags: possible }: Tagged, tags: Tags): Value {
  if (tag.kind === 'constant') possible = [tag.value];
  if (possible.length === 1) {
    const [only] = possible;
    if (only === TAGS.number) return computed(expr);
    if (only === TAGS.boolean) return computed(isTruthy(expr));
    const pool = tags.poolOf(only);
    const value = pool ? ({ kind: 'reference', pool, address: expr } as const) : tags.constantOf(only);
    if (value) return value;
    tag = constant(only);
  }
  return { kind: (possible.at(-1) as number) < 0 ? 'union' : 'mixed', expr, tag, tags: possible };
}

/** A number for each tag, chosen by the value's. */
export function byTag({ tag, tags }: Tagged, numberFor: (tag: number, position: number) => number): Expr {
  const [highest, lowest] = [tags[0], tags.at(-1) as number];
  const values = Array<number>(highest - lowest + 1).fill(numberFor(highest, 0));
  tags.forEach((each, position) => (values[each - lowest] = numberFor(each, position)));
  return lookUp(values, plus(tag, constant(-lowest)));
}

/** Whether the value's tag passes the test. */
export function hasTag(value: Tagged, test: (tag: number) => boolean): Expr {
  const { tag, tags } = value;
  const [passing, others] = [tags.filter(test), tags.filter((each) => !test(each))];
  if (passing.length === 0 || others.length === 0) return others.length === 0 ? TRUE : FALSE;
  if (passing.length === 1) return op('equal', tag, constant(passing[0]));
  if (others.length === 1) return not(op('equal', tag, constant(others[0])));
  const [highest, lowest] = [passing[0], passing.at(-1) as number];
  if (others.some((each) => each < highest && each > lowest))
    return isTruthy(byTag(value, (each) => +test(each)));
  return and(
    highest === tags[0] ? TRUE : op('lessOrEqual', tag, constant(highest)),
    lowest === tags.at(-1) ? TRUE : op('lessOrEqual', constant(lowest), tag),
  );
}

export function truth(value: Value): Expr {
  if (value.kind === 'boolean') return value.expr;
  if (value.kind === 'number') return isTruthy(value.expr);
  if (value.kind === 'known') {
    const argument = argumentOf(value);
    return argument ? isTruthy(argument) : isObject(peek(value)) || value.value ? TRUE : FALSE;
  }
  if (value.kind !== 'mixed' && value.kind !== 'union') return TRUE;
  const mayBeNumeric = [TAGS.number, TAGS.boolean, TAGS.packed].some((tag) => value.tags.includes(tag));
  const isAlwaysTrue = hasTag(value, (tag) => tag < 0 || tag > TAGS.emptyText);
  return mayBeNumeric ? or(isAlwaysTrue, isTruthy(value.expr)) : isAlwaysTrue;
}
