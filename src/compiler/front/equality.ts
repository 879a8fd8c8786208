// JavaScript's two kinds of equality.
import { FALSE, TRUE, and, constant, isNotANumber, not, op, or, select } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import type { Context } from './context.js';
import { pack } from './packed-text.js';
import { encode, hasTag, mayBePacked, truth } from './scalars.js';
import { TAGS, isNullishTag, isNumeral, isTextTag } from './tags.js';
import { type Tagged, type Value, computed, hasType, isVirtual, known, peek } from './values.js';

export function isNullish(value: Value): Value {
  if (value.kind === 'known') return known((peek(value) ?? null) === null);
  return computed('tags' in value ? hasTag(value, isNullishTag) : FALSE);
}

/** A sealed struct or list was merged with another and has lost its identity, so comparing it needs memory. */
function areSameVirtual(cx: Context, a: Value, b: Value): Expr {
  if (isVirtual(a) && isVirtual(b) && a.kind === b.kind && (a.isSealed || b.isSealed)) cx.needMemory(a, b);
  return a === b ? TRUE : FALSE;
}

/** Whether the value is the text of a number, be it known or computed. */
export function isNumeralText(cx: Context, value: Tagged): Expr {
  return hasTag(value, (tag) => {
    const text = cx.tags.constantOf(tag);
    return tag === TAGS.numeral || (text?.kind === 'known' && isNumeral(peek(text)));
  });
}

function areSameTagged(cx: Context, a: Tagged, b: Tagged): Expr {
  if ([a, b].some(mayBePacked) && [a, b].every(({ tags }) => isTextTag(tags[0]))) {
    const isEitherPacked = or(
      ...([a, b].map((side) => hasTag(side, (tag) => tag === TAGS.packed)) as [Expr, Expr]),
    );
    const asPacked = (): Value => computed(op('equal', pack(cx, a), pack(cx, b)));
    return truth(cx.flow.branch(isEitherPacked, asPacked, () => computed(areSameUnpacked(cx, a, b))));
  }
  return areSameUnpacked(cx, a, b);
}

function areSameUnpacked(cx: Context, a: Tagged, b: Tagged): Expr {
  const possible = new Set(b.tags);
  const common = a.tags.filter((tag) => possible.has(tag));
  const samePayload = op('equal', a.expr, b.expr);
  const sameTag = common.length === 0 ? FALSE : op('equal', a.tag, b.tag);
  const needsPayload = hasTag({ ...a, tags: common }, (tag) => cx.tags.hasPayload(tag));
  const same = and(sameTag, common.length === 0 ? FALSE : or(not(needsPayload), samePayload));
  if (!a.tags.includes(TAGS.numeral) && !b.tags.includes(TAGS.numeral)) return same;
  const sameDigits = or(samePayload, and(isNotANumber(a.expr), isNotANumber(b.expr)));
  return select(and(isNumeralText(cx, a), isNumeralText(cx, b)), sameDigits, same);
}

export function strictlyEqual(cx: Context, a: Value, b: Value): Expr {
  if (isVirtual(a) || isVirtual(b)) return areSameVirtual(cx, a, b);
  if (hasType(a, 'boolean') && hasType(b, 'boolean')) return select(truth(a), truth(b), not(truth(b)));
  return areSameTagged(cx, encode(a, cx.tags), encode(b, cx.tags));
}

export function looselyEqual(cx: Context, a: Value, b: Value): Expr {
  const [isNullA, isNullB] = [a, b].map((value) => truth(isNullish(value)));
  const areNullish = and(isNullA, isNullB);
  if (isNullA === TRUE || isNullB === TRUE) return areNullish;
  const [first, second] = [a, b].map((value) =>
    isVirtual(value) ? { expr: constant(NaN), tag: constant(-1), tags: [-1] } : encode(value, cx.tags),
  );
  const tags = [...first.tags, ...second.tags];
  if (tags.some((tag) => tag < 0)) {
    if (tags.some((tag) => tag >= 0 && !isNullishTag(tag)))
      cx.refuseUnknown('may compare an object with a number or text', 'use ===');
    return or(areNullish, strictlyEqual(cx, a, b));
  }
  if (tags.includes(TAGS.packed) && (tags.includes(TAGS.number) || tags.includes(TAGS.boolean)))
    cx.refuseUnknown('may compare text with a number', 'use ===');
  const areTexts = and(hasTag(first, isTextTag), hasTag(second, isTextTag));
  const areEqual = select(areTexts, strictlyEqual(cx, a, b), op('equal', first.expr, second.expr));
  return select(or(isNullA, isNullB), areNullish, areEqual);
}
