// The three ways in which WGSL holds a number, and how to pass between them.
import { TWO_TO_32 } from '../../math/constants.js';
import { Refusal } from '../source/refusal.js';
import { ROUGH } from './kernel.js';
import { RANK } from './ranks.js';

/** `vec2u` holds a whole or a mixed number, as in gpu/wgsl/whole.wgsl. */
export type Form = 'i32' | 'vec2u' | 'f32';

const SMALLEST_SINGLE = 1.1754943508222875e-38;

export function formOf(rank: number): Form {
  return rank === RANK.real ? 'f32' : rank >= RANK.whole ? 'vec2u' : 'i32';
}

export const wordsIn = (form: Form): number => (form === 'vec2u' ? 2 : 1);

/** To a narrower form, the number must fit. */
export function convert(text: string, from: Form, to: Form): string {
  if (from === to) return text;
  if (to === 'vec2u') return from === 'i32' ? `wholeOfInt(${text})` : `rough(${text})`;
  if (from === 'i32' || from === 'f32') return `${to}(${text})`;
  return to === 'f32' ? `realOfWhole(${text})` : `indexOfWhole(${text})`;
}

export function fromWords(form: Form, word: (i: number) => string): string {
  return form === 'vec2u' ? `vec2u(${word(0)}, ${word(1)})` : `bitcast<${form}>(${word(0)})`;
}

export function toWords(form: Form, name: string): string[] {
  return form === 'vec2u' ? [`${name}.x`, `${name}.y`] : [`bitcast<u32>(${name})`];
}

export const isTooSmall = (value: number): boolean => value !== 0 && Math.abs(value) < SMALLEST_SINGLE;
export const isTooLarge = (value: number): boolean =>
  Number.isFinite(value) && !Number.isFinite(Math.fround(value));

export function outOfRange(value: number): Refusal {
  return new Refusal(
    `it computes with ${value}, and f32 reaches only from 1e-38 to 3e38`,
    'change its units, or run it in f64',
  );
}

/** A bound or a floor such as 1e-300 keeps its meaning if it stays apart from 0. */
export function toSingle(value: number): number {
  return isTooSmall(value) ? Math.sign(value) * SMALLEST_SINGLE : Math.fround(value);
}

export function encode(values: ArrayLike<number>, form: Form): Uint32Array | Float32Array {
  if (form === 'f32') return Float32Array.from(values);
  if (form === 'i32') return Uint32Array.from(values);
  const words = new Uint32Array(2 * values.length);
  const reals = new Float32Array(words.buffer);
  for (let i = 0; i < values.length; i++) {
    const isExact = Number.isSafeInteger(values[i]);
    (isExact ? words : reals)[2 * i] = values[i];
    words[2 * i + 1] = isExact ? Math.floor(values[i] / TWO_TO_32) : ROUGH;
  }
  return words;
}

export function literal(value: number, form: Form): string {
  if (form === 'i32') return `i32(${value | 0})`;
  if (form === 'vec2u') {
    if (!Number.isSafeInteger(value)) return `rough(${literal(value, 'f32')})`;
    return `vec2u(${value >>> 0}u, ${Math.floor(value / TWO_TO_32) >>> 0}u)`;
  }
  const single = toSingle(value);
  if (single < 0) return `(-${literal(-single, form)})`;
  if (Number.isFinite(single)) return `${single.toExponential()}f`;
  return single > 0 ? 'infinity()' : 'notNumber()';
}
