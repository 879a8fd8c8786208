// Chooses an axis's ends and ticks, for any magnitudes that a double holds.
import { exp } from '../math/exp.js';
import { log } from '../math/log.js';
import { isPlainSize, withExponent, withoutExponent } from './text.js';

export interface Axis {
  /** `index` is linear, with ticks on whole numbers only. */
  kind: 'linear' | 'log' | 'index';
  label?: string;
  /** Default: wide enough for the data, with a margin. */
  domain?: readonly [low: number, high: number];
  /** Writes a tick's label. Default: plainly, or with exponents throughout. */
  write?: (value: number) => string;
  /** Default: round numbers. */
  ticks?: Scale['ticks'];
}

export interface Scale {
  /** 0 at the low end and 1 at the high end. On a log axis, 0 and below give -Infinity. */
  share(value: number): number;
  ticks: { value: number; label: string }[];
}

const MARGIN = 0.06;
const MAX_STEPS = 6;
const MAX_INDEX_STEPS = 10;

/** From text, so that it is the double nearest to the decimal and prints as one. */
const decimal = (digits: number, exponent: number): number => Number(`${digits}e${exponent}`);
const decades = (value: number): number => (value <= 0 ? -Infinity : log(value) / Math.LN10);
const finite = (value: number): number => Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, value));

/** Multiples of the least step of 1, 2 or 5 times a power of ten that is at least `leastStep`. */
function roundNumbers(low: number, high: number, leastStep: number): number[] {
  const [mantissa, exponent] = Math.max(leastStep, 1e-322).toExponential().split('e').map(Number);
  const factor = [1, 2, 5].find((each) => each >= mantissa) ?? 10;
  const first = Math.floor(low / decimal(factor, exponent));
  const candidates = Array.from({ length: MAX_INDEX_STEPS + 3 }, (_, i) =>
    decimal((first + i) * factor, exponent),
  );
  return [...new Set(candidates)].filter((value) => value >= low && value <= high);
}

const evenTicks = (low: number, high: number): number[] =>
  roundNumbers(low, high, high / MAX_STEPS - low / MAX_STEPS);

function logTicks(low: number, high: number): number[] {
  const [from, to] = [decades(low), decades(high)];
  if (to - from < 1) return evenTicks(low, high);
  const exponents = roundNumbers(Math.floor(from), Math.ceil(to), Math.max(1, (to - from) / (MAX_STEPS + 1)));
  const factors = to - from < 2.5 ? [1, 2, 5] : [1];
  return exponents
    .flatMap((exponent) => factors.map((factor) => decimal(factor, exponent)))
    .filter((value) => value >= low && value <= high);
}

function domainOf(kind: Axis['kind'], values: readonly number[]): [number, number] {
  const usable = values.filter((value) => Number.isFinite(value) && (kind !== 'log' || value > 0));
  if (usable.length === 0) return kind === 'log' ? [1, 10] : [0, 1];
  const low = usable.reduce((a, b) => Math.min(a, b));
  const high = usable.reduce((a, b) => Math.max(a, b));
  if (kind === 'index') return [low - 0.5, high + 0.5];
  if (kind === 'log') {
    const span = decades(high) - decades(low);
    // At least a decade, so that what is nearly constant looks so.
    const factor = exp(Math.LN10 * Math.max(MARGIN * span, (1.1 - span) / 2));
    return [Math.max(Number.MIN_VALUE, low / factor), finite(high * factor)];
  }
  const margin = MARGIN * high - MARGIN * low || Math.abs(high) / 2 || 1;
  return [low === 0 ? 0 : finite(low - margin), finite(high + margin)];
}

export function makeScale(
  { kind, domain, write: own, ticks: given }: Axis,
  values: readonly number[],
): Scale {
  const [low, high] = domain ?? domainOf(kind, values);
  // Halved, so that no difference overflows.
  const position = kind === 'log' ? decades : (value: number): number => value / 2;
  const ticks =
    kind === 'index'
      ? roundNumbers(low, high, Math.max(1, (high - low) / MAX_INDEX_STEPS))
      : (kind === 'log' ? logTicks : evenTicks)(low, high);
  const write = ticks.every((value) => value === 0 || isPlainSize(value)) ? withoutExponent : withExponent;
  return {
    share: (value) => (position(value) - position(low)) / (position(high) - position(low)),
    ticks: given ?? ticks.map((value) => ({ value, label: (own ?? write)(value) })),
  };
}
