// @portable text-only
// Short text as one whole number, whose digits in some base are the letters' places in an alphabet, from 1.
// A number above 2^53 - 1 stands for text that cannot be held. That matters only if the text is read.
import { placeIn } from './array-searches.js';
import { asText, giveUp } from './intrinsics.js';

export function checkPacked(code: number): number {
  if (!(code <= Number.MAX_SAFE_INTEGER))
    giveUp(
      'reads text that is too long for compiled code, or has a fraction in it',
      'use a number for it, such as `x * size + y` for a key',
    );
  return code;
}

/** The ten digits have the places from `zero` on, and the minus sign the next. */
export function packInteger(number: number, base: number, zero: number): number {
  if (!Number.isSafeInteger(number)) return Infinity;
  let [code, scale, rest] = [0, 1, Math.abs(number)];
  do {
    const tens = Math.floor(rest / 10);
    code += (zero + rest - 10 * tens) * scale;
    scale *= base;
    rest = tens;
  } while (rest > 0);
  return number < 0 ? code + (zero + 10) * scale : code;
}

export function joinPacked(first: number, second: number, base: number): number {
  if (!(first + second < Infinity)) return Infinity;
  let scale = 1;
  while (scale <= second) scale *= base;
  return first > 0 ? first * scale + second : second;
}

export function lengthOfPacked(base: number, code: number): number {
  let length = 0;
  for (let scale = 1; scale <= code; scale *= base) length++;
  return length;
}

export function cut(base: number, code: number, from: number, to?: number): number {
  const length = lengthOfPacked(base, code);
  const [start, end] = [placeIn(length, from, 0), placeIn(length, to, length)];
  let scale = 1;
  for (let i = end; i < length; i++) code = Math.floor(code / base);
  for (let i = start; i < end; i++) scale *= base;
  return code - scale * Math.floor(code / scale);
}

export function indexOfPacked(base: number, code: number, part: number): number {
  let [scale, found] = [1, -1];
  while (scale <= part) scale *= base;
  // From the end, since the last letters are the lowest digits.
  for (let at = lengthOfPacked(base, code) - lengthOfPacked(base, part); at >= 0; at--) {
    if (code - scale * Math.floor(code / scale) === part) found = at;
    code = Math.floor(code / base);
  }
  return found;
}

export function includesPacked(base: number, code: number, part: number): boolean {
  return indexOfPacked(base, code, part) >= 0;
}

export function startsWithPacked(base: number, code: number, part: number): boolean {
  return indexOfPacked(base, code, part) === 0;
}

export function endsWithPacked(base: number, code: number, part: number): boolean {
  return part === 0 || cut(base, code, -lengthOfPacked(base, part)) === part;
}

export function slicePacked(base: number, code: number, from: number, to?: number): unknown {
  return asText(cut(base, code, from, to));
}

export function splitPacked(base: number, code: number, separator: number): unknown[] {
  const [parts, gap] = [[] as unknown[], lengthOfPacked(base, separator)];
  while (gap > 0 || code > 0) {
    const at = gap > 0 ? indexOfPacked(base, code, separator) : 1;
    parts.push(asText(at < 0 ? code : cut(base, code, 0, at)));
    if (at < 0) break;
    code = cut(base, code, at + gap);
  }
  return parts;
}

/** The reverse of `packInteger`. */
export function unpackInteger(code: number, base: number, zero: number): number {
  let [number, scale] = [0, 1];
  do {
    const rest = Math.floor(code / base);
    const digit = code - base * rest - zero;
    if (digit === 10 && rest === 0 && scale > 1) return -number;
    if (digit < 0 || digit > 9)
      giveUp('reads a number from text that is not a whole number', 'compute with numbers');
    number += digit * scale;
    scale *= 10;
    code = rest;
  } while (code > 0);
  return number;
}

/** A record would take the text of a number for that number, so a key needs a letter that no number has. */
export function checkIsWord(code: number, base: number, isOfNumbers: boolean[]): void {
  let rest = code;
  while (rest > 0 && isOfNumbers[rest - base * Math.floor(rest / base)]) rest = Math.floor(rest / base);
  if (rest === 0) giveUp('makes a key that may be the text of a number', 'use a `Map`');
}
