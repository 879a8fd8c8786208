// Text that is put together as the sample runs, such as `${x},${y}`. It can be compared, and used as a key.
import { constant, select } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import type { Context } from './context.js';
import { checkIsWord, checkPacked, joinPacked, packInteger } from './portable/packed-text.js';
import { byTag, hasTag, payload } from './scalars.js';
import { TAGS } from './tags.js';
import { type Primitive, type Tagged, type Value, computed, known } from './values.js';

const NUMBER_LETTERS = '0123456789-';

const lettersOf = (cx: Context): string[] => [...cx.plan.alphabet];
const baseOf = (cx: Context): Value => known(cx.plan.alphabet.size + 1);

/** NaN for anything that no packed text can equal. */
export function packKnown(cx: Context, text: unknown): number {
  if (typeof text !== 'string') return NaN;
  const letters = lettersOf(cx);
  const code = text
    .split('')
    .reduce((before, letter) => before * (letters.length + 1) + (letters.indexOf(letter) + 1 || NaN), 0);
  return Number.isSafeInteger(code) ? code : NaN;
}

function textOf(cx: Context, tag: number): unknown {
  const value = cx.tags.constantOf(tag);
  return value?.kind === 'known' ? value.value : undefined;
}

function learnLetters(cx: Context, text: string): void {
  const { plan } = cx;
  // The digits must follow one another.
  for (const letter of (/[\d-]/.test(text) ? NUMBER_LETTERS + text : text).split(''))
    plan.learn(plan.alphabet, letter);
}

/** The value as packed text, or NaN where it is not text. */
export function pack(cx: Context, value: Tagged): Expr {
  const isPacked = hasTag(value, (tag) => tag === TAGS.packed);
  const other = select(
    isPacked,
    value.expr,
    byTag(value, (tag) => packKnown(cx, textOf(cx, tag))),
  );
  const ofNumeral = (): Value => {
    learnLetters(cx, NUMBER_LETTERS);
    return cx.inline(packInteger, [computed(value.expr), baseOf(cx), known(lettersOf(cx).indexOf('0') + 1)]);
  };
  const code = cx.flow.branch(
    hasTag(value, (tag) => tag === TAGS.numeral),
    ofNumeral,
    () => computed(other),
  );
  return cx.flow.hold(payload(code as Primitive));
}

/** Both must be text. */
export function concatenate(cx: Context, first: Tagged, second: Tagged): Value {
  if (cx.setting.single)
    cx.refuse('makes text as the sample runs, which f32 cannot hold', 'use a number for it');
  for (const tag of [...first.tags, ...second.tags])
    learnLetters(cx, (textOf(cx, tag) as string | undefined) ?? '');
  const parts = [first, second].map((part) => cx.inline(checkPacked, [computed(pack(cx, part))]));
  const expr = cx.flow.hold(payload(cx.inline(joinPacked, [...parts, baseOf(cx)]) as Primitive));
  return { kind: 'mixed', expr, tag: constant(TAGS.packed), tags: [TAGS.packed] };
}

export function requireWord(cx: Context, code: Expr): void {
  const isOfNumbers = [false, ...lettersOf(cx).map((letter) => /[-+.\deInfityNa]/.test(letter))];
  cx.inline(checkIsWord, [computed(code), baseOf(cx), known(isOfNumbers)]);
}
