// Text that is put together as the sample runs, such as `${x},${y}`. It is held as one number.
import { constant, select } from '../ir/build.js';
import type { Expr } from '../ir/program.js';
import type { HostFunction } from '../source/parse.js';
import type { Context } from './context.js';
import { checkIsWord, checkPacked, joinPacked, packInteger, unpackInteger } from './portable/packed-text.js';
import { byTag, encode, hasTag, payload } from './scalars.js';
import { TAGS } from './tags.js';
import { type Mixed, type Primitive, type Tagged, UNDEFINED, type Value, computed, known } from './values.js';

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

/** Converts a whole number to the code of its text, or back. */
function convert(cx: Context, way: HostFunction, from: Expr): Value {
  learnLetters(cx, NUMBER_LETTERS);
  return cx.inline(way, [computed(from), baseOf(cx), known(lettersOf(cx).indexOf('0') + 1)]);
}

export function numberOfPacked(cx: Context, code: Expr): Value {
  return convert(cx, unpackInteger, readable(cx, code));
}

export function packedText(cx: Context, code: Value): Mixed {
  const expr = cx.flow.hold(payload(code as Primitive));
  return { kind: 'mixed', expr, tag: constant(TAGS.packed), tags: [TAGS.packed] };
}

/** The least length of the text that each code stands for, where that is known. */
const leastLengths = /* @__PURE__ */ new WeakMap<Expr, number>();

const isTooLong = (cx: Context, code: Expr): boolean =>
  (cx.plan.alphabet.size + 1) ** ((leastLengths.get(code) ?? 0) - 1) > Number.MAX_SAFE_INTEGER;

/** Leaves the run to the plain function if the code stands for text that cannot be held. */
export function readable(cx: Context, code: Expr): Expr {
  // Writing out a loop may make the text known.
  if (isTooLong(cx, code))
    cx.refuseUnknown('reads text that is too long for compiled code', 'use a number for it');
  cx.inline(checkPacked, [computed(code)]);
  return code;
}

/** The value as packed text, or NaN where it is not text. */
export function pack(cx: Context, value: Tagged): Expr {
  const code = packUnchecked(cx, value);
  cx.flow.branch(
    hasTag(value, (tag) => tag === TAGS.packed || tag === TAGS.numeral),
    () => (readable(cx, code), UNDEFINED),
    () => UNDEFINED,
  );
  return code;
}

function packUnchecked(cx: Context, value: Tagged): Expr {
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
function withLetters(cx: Context, values: Value[]): Tagged[] {
  const texts = values.map((value) => encode(cx.flow.share(value), cx.tags));
  if (cx.setting.single)
    cx.refuseUnknown('makes text as the sample runs, which f32 cannot hold', 'use a number for it');
  for (const tag of texts.flatMap(({ tags }) => tags))
    learnLetters(cx, (textOf(cx, tag) as string | undefined) ?? '');
  return texts;
}

/** Both must be text. */
export function concatenate(cx: Context, first: Value, second: Value): Value {
  const texts = withLetters(cx, [first, second]);
  const codes = texts.map((text) => computed(packUnchecked(cx, text)));
  const joined = packedText(cx, cx.inline(joinPacked, [...codes, baseOf(cx)]));
  const [a, b] = texts.map(({ expr, tags }) =>
    tags.length > 1
      ? 0
      : (leastLengths.get(expr) ??
        (textOf(cx, tags[0]) as string | undefined)?.length ??
        +(tags[0] === TAGS.numeral)),
  );
  leastLengths.set(joined.expr, a + b);
  return joined;
}

/** Writes out a function that takes the base, the codes of these texts, and the `rest`. */
export function readPacked(cx: Context, read: HostFunction, texts: Value[], rest: Value[] = []): Value {
  const codes = withLetters(cx, texts).map((text) => computed(readable(cx, pack(cx, text))));
  return cx.inline(read, [baseOf(cx), ...codes, ...rest]);
}

export function requireWord(cx: Context, code: Expr): void {
  const isOfNumbers = [false, ...lettersOf(cx).map((letter) => /[-+.\deInfityNa]/.test(letter))];
  cx.inline(checkIsWord, [computed(readable(cx, code)), baseOf(cx), known(isOfNumbers)]);
}
