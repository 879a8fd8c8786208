// @portable text-only
// Short text as one whole number, whose digits in some base are the letters' places in an alphabet, from 1.
import { giveUp } from './intrinsics.js';

export function checkPacked(code: number): number {
  if (!(code <= Number.MAX_SAFE_INTEGER))
    giveUp(
      'makes text that is too long for compiled code',
      'use a number for it, such as `x * size + y` for a key',
    );
  return code;
}

/** The ten digits have the places from `zero` on, and the minus sign the next. */
export function packInteger(number: number, base: number, zero: number): number {
  if (!Number.isSafeInteger(number))
    giveUp('makes text of a number that is not whole', 'compute with the number itself');
  let [code, scale, rest] = [0, 1, Math.abs(number)];
  do {
    const tens = Math.floor(rest / 10);
    code += (zero + rest - 10 * tens) * scale;
    scale *= base;
    rest = tens;
  } while (rest > 0);
  return checkPacked(number < 0 ? code + (zero + 10) * scale : code);
}

export function joinPacked(first: number, second: number, base: number): number {
  let scale = 1;
  while (scale <= second) scale *= base;
  return checkPacked(first * scale + second);
}

/** A record would take the text of a number for that number, so a key needs a letter that no number has. */
export function checkIsWord(code: number, base: number, isOfNumbers: boolean[]): void {
  let rest = code;
  while (rest > 0 && isOfNumbers[rest - base * Math.floor(rest / base)]) rest = Math.floor(rest / base);
  if (rest === 0) giveUp('makes a key that may be the text of a number', 'use a `Map`');
}
