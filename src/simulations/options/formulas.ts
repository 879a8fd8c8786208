// Exact prices that are lognormal integrals.
import { exp } from '../../math/exp.js';
import { log } from '../../math/log.js';
import { normalCdf } from '../../math/normal-cdf.js';
import type { GbmParams } from '../gbm.js';
import { type LognormalTerms, discountOf, signOf } from './terms.js';

/** The standard normal beyond which a lognormal with this mean ends above `level`, negated. */
export function moneyness(forward: number, level: number, sd: number): number {
  const distance = level === 0 ? Infinity : log(forward / level);
  return (distance === 0 ? 0 : distance / sd) - sd / 2;
}

/** Black's (1976) undiscounted price. `sign` is 1 for a call and -1 for a put; `sd` is that of the log price. */
export function black(sign: number, forward: number, strike: number, sd: number): number {
  const d = moneyness(forward, strike, sd);
  return Math.max(0, sign * (forward * normalCdf(sign * (d + sd)) - strike * normalCdf(sign * d)));
}

export function forwardOf({
  spot,
  rate,
  dividendYield,
  maturity,
}: Omit<GbmParams, 'volatility' | 'nSteps'>): number {
  return spot * exp((rate - dividendYield) * maturity);
}

/** Black and Scholes's price, or that for another standard deviation of the log price. */
export function europeanPrice(
  terms: LognormalTerms,
  sd = terms.volatility * Math.sqrt(terms.maturity),
): number {
  return discountOf(terms) * black(signOf(terms), forwardOf(terms), terms.strike, sd);
}

/** The mean of sign × (S - strike), counted only where S lies between `low` and `high`. */
export function corridor(
  sign: number,
  forward: number,
  strike: number,
  sd: number,
  low: number,
  high: number,
): number {
  if (low >= high) return 0;
  const [upper, lower] = [low, high].map((level) => moneyness(forward, level, sd));
  // The smaller tail keeps its digits.
  const chance = (a: number, b: number): number =>
    b > 0 ? normalCdf(-b) - normalCdf(-a) : normalCdf(a) - normalCdf(b);
  return sign * (forward * chance(upper + sd, lower + sd) - strike * chance(upper, lower));
}
