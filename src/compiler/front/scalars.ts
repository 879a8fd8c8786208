// Primitives as expressions.
import { FALSE, TRUE, constant, count, isTruthy, not, op, or } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import {
  type Computed,
  type Known,
  type Mixed,
  type Pick,
  TAGS,
  type Value,
  computed,
  gapsOf,
} from './values.js';

export type Primitive = Known | Computed | Mixed;

/** Gives each string of one program its tag. */
export class Texts {
  readonly #tags = new Map<string, number>();

  tagOf(value: unknown): number {
    if (typeof value !== 'string') return TAGS[value === null ? 'null' : (typeof value as keyof typeof TAGS)];
    if (!this.#tags.has(value)) this.#tags.set(value, TAGS.firstText + this.#tags.size);
    return this.#tags.get(value) as number;
  }
}

const argumentsMade = /* @__PURE__ */ new WeakMap<Known, Expr>();

/** What `Mixed.expr` would be for this primitive. */
export function payloadOf(value: unknown): number {
  return typeof value === 'string' ? +(value !== '') : Number(value);
}

export function payload(value: Primitive): Expr {
  if (value.kind !== 'known') return value.kind === 'boolean' ? count(value.expr) : value.expr;
  if (!value.mayChange) return constant(payloadOf(value.value));
  if (!argumentsMade.has(value))
    argumentsMade.set(value, { kind: 'argument', type: 'number', value: payloadOf(value.value) });
  return argumentsMade.get(value) as Expr;
}

export function tag(value: Primitive, texts: Texts): Expr {
  if (value.kind === 'mixed') return value.tag;
  return constant(value.kind === 'known' ? texts.tagOf(value.value) : TAGS[value.kind]);
}

export function isPickedFrom({ index }: Pick, places: number[]): Expr {
  return places.reduce((test, place) => or(test, op('equal', index, constant(place))), FALSE);
}

export function truth(value: Value): Expr {
  if (value.kind === 'pick') return not(isPickedFrom(value, gapsOf(value)));
  if (value.kind === 'boolean') return value.expr;
  if (value.kind === 'number' || value.kind === 'mixed') return isTruthy(value.expr);
  if (value.kind !== 'known') return TRUE;
  if (value.mayChange && (typeof value.value === 'number' || typeof value.value === 'boolean'))
    return isTruthy(payload(value));
  return value.value ? TRUE : FALSE;
}

export function mixed(expr: Expr, tag: Expr, mayBeText: boolean): Value {
  if (tag.kind === 'constant' && tag.value === TAGS.number) return computed(expr);
  return { kind: 'mixed', expr, tag, mayBeText };
}
