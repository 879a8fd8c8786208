// @portable text-only
// Functions that turn a number into text and back.
import { giveUp } from './intrinsics.js';

/** `parseInt` of the text of a number. Below 1e-6 its text has an exponent, and only the first digit is read. */
export function parseWhole(x: number): number {
  let size = Math.abs(x);
  if (size === 0 || (size >= 1e-6 && size < 1e21)) return Math.trunc(x);
  if (!(size < Infinity)) return NaN;
  while (size < 1) size *= 10;
  if (size > 10 || Math.abs(size - Math.round(size)) < 1e-9)
    giveUp('parses a number whose text has an exponent', 'use `Math.trunc`');
  return Math.sign(x) * Math.floor(size);
}

/** The error of the product a × b, by Dekker's (1971) splitting. */
export function productError(a: number, b: number): number {
  const [wideA, wideB] = [a * 134217729, b * 134217729];
  const [highA, highB] = [wideA - (wideA - a), wideB - (wideB - b)];
  const [lowA, lowB] = [a - highA, b - highB];
  return highA * highB - a * b + highA * lowB + lowA * highB + lowA * lowB;
}

/** `Number(x.toFixed(digits))`, where `scale` is 10^digits. It rounds the exact value, with halves away from 0. */
export function roundFixed(x: number, scale: number): number {
  const size = Math.abs(x);
  if (!(size < 1e21)) return x;
  const product = size * scale;
  if (product >= 2251799813685248) giveUp('asks for more digits than a number has', 'use `Math.round`');
  const whole = Math.floor(product);
  const rounded = (product - whole - 0.5 >= -productError(size, scale) ? whole + 1 : whole) / scale;
  return x < 0 ? -rounded : rounded;
}

/** Clamps an index to ±`reach`, and adds `reach` so that the result counts from 0. */
export function clampPlace(place: number, reach: number): number {
  return reach + Math.max(-reach, Math.min(Math.trunc(place) || 0, reach));
}
