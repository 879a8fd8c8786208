// Where exercising a put can be right at all. Prices are in units of the strike, and depth is log(strike / price).
import { log } from '../../math/log.js';
import { expm1 } from '../../math/near-zero.js';
import { black } from './formulas.js';

export interface PutMarket {
  rate: number;
  dividendYield: number;
  volatility: number;
}

/** What exercise pays, less the value of a European put with `years` to run. By parity, nothing cancels. */
export function gainOver(
  years: number,
  { rate, dividendYield, volatility }: PutMarket,
): (price: number) => number {
  const [interest, dividends] = [-expm1(-rate * years), -expm1(-dividendYield * years)];
  const sd = volatility * Math.sqrt(years);
  return (price) => interest - price * dividends - black(1, price * (1 - dividends), 1 - interest, sd);
}

const SEARCH_STEPS = 30;

/** The last point from `inside` towards `outside` at which `gain` is positive. */
function edgeOf(gain: (price: number) => number, inside: number, outside: number): number {
  for (let i = 0; i < SEARCH_STEPS; i++) {
    const middle = (inside + outside) / 2;
    if (gain(middle) > 0) inside = middle;
    else outside = middle;
  }
  return inside;
}

/**
 * The depths at which exercise beats both waiting for one date and waiting until maturity. The gain is concave
 * in the price, so they form one interval. It has a far end only if the rate is negative.
 */
export function exerciseRegion(
  dt: number,
  years: number,
  market: PutMarket,
): [near: number, far: number] | undefined {
  if (market.rate <= 0 && market.dividendYield >= market.rate) return undefined;
  const [soon, late] = [gainOver(dt, market), gainOver(years, market)];
  const gain = (price: number): number => Math.min(soon(price), late(price));
  if (gain(0) > 0) return [-log(edgeOf(gain, 0, 1)), Infinity];
  for (let [low, high, i] = [0, 1, 0]; i < SEARCH_STEPS; i++) {
    const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (gain(left) > 0)
      return [-log(edgeOf(gain, left, 1)), market.rate < 0 ? -log(edgeOf(gain, left, 0)) : Infinity];
    if (gain(left) < gain(right)) low = left;
    else high = right;
  }
  return undefined;
}
