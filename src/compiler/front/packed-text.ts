// Text that is put together as the sample runs, such as `${x},${y}`. It is held as one number.
import { constant, select } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import type { HostFunction } from '../source/parse.js';
import type { Context } from './context.js';
import { checkIsWord, checkPacked, joinPacked, packInteger, unpackInteger } from './portable/packed-text.js';
import { byTag, encode, hasTag, payload } from './scalars.js';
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

/** Between a whole number and the code of its text. */
function convert(cx: Context, way: HostFunction, from: Expr): Value {
  learnLetters(cx, NUMBER_LETTERS);
  return cx.inline(way, [computed(from), baseOf(cx), known(lettersOf(cx).indexOf('0') + 1)]);
}

export function numberOfPacked(cx: Context, code: Expr): Value {
  return convert(cx, unpackInteger, code);
}

export function packedText(cx: Context, code: Value): Value {
  const expr = cx.flow.hold(payload(code as Primitive));
  return { kind: 'mixed', expr, tag: constant(TAGS.packed), tags: [TAGS.packed] };
}

/** The value as packed text, or NaN where it is not text. */
export function pack(cx: Context, value: Tagged): Expr {
  const isPacked = hasTag(value, (tag) => tag === TAGS.packed);
  const other = select(
    isPacked,
    value.expr,
    byTag(value, (tag) => packKnown(cx, textOf(cx, tag))),
  );
  const code = cx.flow.branch(
    hasTag(value, (tag) => tag === TAGS.numeral),
    () => convert(cx, packInteger, value.expr),
    () => computed(other),
  );
  return cx.flow.hold(payload(code as Primitive));
}

/** All must be text. */
function codesOf(cx: Context, values: Value[]): Value[] {
  const texts = values.map((value) => encode(cx.flow.share(value), cx.tags));
  if (cx.setting.single)
    cx.refuse('makes text as the sample runs, which f32 cannot hold', 'use a number for it');
  for (const tag of texts.flatMap(({ tags }) => tags))
    learnLetters(cx, (textOf(cx, tag) as string | undefined) ?? '');
  return texts.map((text) => cx.inline(checkPacked, [computed(pack(cx, text))]));
}

/** Both must be text. */
export function concatenate(cx: Context, first: Value, second: Value): Value {
  return packedText(cx, cx.inline(joinPacked, [...codesOf(cx, [first, second]), baseOf(cx)]));
}

/** Writes out a function that takes the base, the codes of these texts, and the `rest`. */
export function readPacked(cx: Context, read: HostFunction, texts: Value[], rest: Value[] = []): Value {
  const codes = codesOf(cx, texts);
  return cx.inline(read, [baseOf(cx), ...codes, ...rest]);
}

export function requireWord(cx: Context, code: Expr): void {
  const isOfNumbers = [false, ...lettersOf(cx).map((letter) => /[-+.\deInfityNa]/.test(letter))];
  cx.inline(checkIsWord, [computed(code), baseOf(cx), known(isOfNumbers)]);
}
