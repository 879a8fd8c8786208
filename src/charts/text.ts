// Numbers as labels, and text that must fit without a DOM to measure it.
import { withoutForbidden } from './markup.js';

/** In ems, and on the generous side for a sans-serif font. */
function widthOf(character: string): number {
  if (character >= '\u2e80' || /[MWmw@%…]/.test(character)) return 1;
  return /[A-Z]/.test(character) ? 0.72 : /[ .,:;|iljtfr()]/.test(character) ? 0.35 : 0.6;
}

export function textWidth(text: string, fontSize: number): number {
  return fontSize * [...text].reduce((sum, character) => sum + widthOf(character), 0);
}

/** Ends with an ellipsis if it is wider than `room`. */
export function shorten(text: string, fontSize: number, room: number): string {
  const whole = withoutForbidden(text);
  if (textWidth(whole, fontSize) <= room) return whole;
  let kept = '';
  for (const character of whole) {
    if (textWidth(`${kept}${character}…`, fontSize) > room) break;
    kept += character;
  }
  return `${kept}…`;
}

const tidy = (text: string): string => text.replace('e+', 'e').replace(/^-/, '−');

export const withExponent = (value: number): string => (value === 0 ? '0' : tidy(value.toExponential()));

export const isPlainSize = (value: number): boolean => Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6;

export const withoutExponent = (value: number): string => tidy(String(value));

export function formatLabel(value: number, digits = 3): string {
  if (Number.isNaN(value)) return 'unknown';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : '−∞';
  const rounded = Number(value.toPrecision(digits));
  return isPlainSize(rounded) ? withoutExponent(rounded) : withExponent(rounded);
}

/** The value has as many digits as two digits of its error need. */
export function formatWithError(value: number, error: number): string {
  if (!Number.isFinite(value) || !Number.isFinite(error)) return formatLabel(value);
  const exponentOf = (x: number): number => Number(x.toExponential().split('e')[1]);
  const digits = error > 0 ? exponentOf(value) - exponentOf(error) + 2 : 6;
  return `${formatLabel(value, Math.min(15, Math.max(1, digits)))} ± ${formatLabel(error, 2)}`;
}
