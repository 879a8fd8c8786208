// Numbers and dates as people read them.
import type { Estimated } from 'ulam';

export const MISSING = '–';
export const SECONDS_PER_DAY = 86_400;

const formats = new Map<string, Intl.NumberFormat>();

function write(value: number | undefined, options: Intl.NumberFormatOptions): string {
  if (value === undefined || Number.isNaN(value)) return MISSING;
  const key = JSON.stringify(options);
  const format = formats.get(key) ?? new Intl.NumberFormat('en-US', { signDisplay: 'negative', ...options });
  formats.set(key, format);
  return format.format(value).replace('-', '−');
}

export function fixed(value: number | undefined, digits: number): string {
  return write(value, { minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export function whole(value: number | undefined): string {
  return fixed(value, 0);
}

/** At least this many significant digits, and an exponent only for the very large or small. */
export function significant(value: number | undefined, digits = 5): string {
  const size = Math.abs(value ?? NaN);
  if (!(size > 0 && size < Infinity)) return whole(value);
  if (size < 1e-6 || size >= 1e15) return value!.toExponential(digits - 1).replaceAll('-', '−');
  return fixed(value, Math.max(0, digits - 1 - Math.floor(Math.log10(size))));
}

/** Cents, and more digits for small prices. */
export function money(value: number | undefined): string {
  const size = Math.abs(value ?? NaN);
  return size > 0 && (size < 1 || size >= 1e15) ? significant(value, 3) : fixed(value, 2);
}

/** Coins and fund units trade in fractions. */
export function quantity(value: number | undefined): string {
  return Number.isInteger(value) ? whole(value) : significant(value, 6);
}

export function percent(share: number | undefined, digits = 1): string {
  return write(share, { style: 'percent', minimumFractionDigits: digits, maximumFractionDigits: digits });
}

export function signedPercent(share: number, digits = 1): string {
  return (share > 0 ? '+' : '') + percent(share, digits);
}

/** A confidence level, such as 95% or 97.5%. */
export function level(share: number): string {
  return write(share, { style: 'percent', maximumFractionDigits: 3 });
}

export function compact(value: number | undefined): string {
  const size = Math.abs(value ?? NaN);
  if (size >= 1e15 || (size > 0 && size < 1e-6)) return significant(value, 6).replace(/\.?0*e/, 'e');
  if (size < 10_000) return write(value, { maximumSignificantDigits: 8 });
  return write(value, { notation: 'compact', maximumSignificantDigits: 6 });
}

/** Writes numbers to the place of the error's second digit. */
export function toErrorOf(stdError: number): (value: number | undefined) => string {
  const digits = 1 - Math.floor(Math.log10(stdError));
  return (value) =>
    digits <= 12 && stdError < 1e13 ? fixed(value, Math.max(0, digits)) : significant(value);
}

/** A narrow table may break the line before the ±, but not after it. */
export function withError({ value, stdError }: Estimated): string {
  const format = toErrorOf(stdError);
  return `${format(value)} ±\u00a0${format(stdError)}`;
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${fixed(1000 * seconds, seconds < 0.01 ? 1 : 0)} ms` : `${fixed(seconds, 2)} s`;
}

export function years(count: number): string {
  return `${compact(count)} ${count === 1 ? 'year' : 'years'}`;
}

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** Long names often differ only at the end, so the middle goes. */
export function shortened(text: string, length: number): string {
  const characters = [...text];
  if (characters.length <= length) return text;
  return characters.toSpliced(Math.floor(0.7 * length), characters.length - length + 1, '…').join('');
}

/** Charts count time in seconds since 1970. */
export function secondsOf(isoDate: string): number {
  return Date.parse(isoDate) / 1000;
}

export function isoDateOf(seconds: number): string {
  return new Date(1000 * seconds).toISOString().slice(0, 10);
}
