// The formulas of Black, Scholes and Merton, for European options.
import { mergeParams } from '../../core/model/params.js';
import { LOG_SQRT_2PI } from '../../math/constants.js';
import { exp } from '../../math/exp.js';
import { normalCdf } from '../../math/normal-cdf.js';
import { checkChoice, checkNumber } from '../../support/check.js';
import { europeanPrice, forwardOf, moneyness } from './formulas.js';
import type { Greeks } from './greeks.js';
import { checkLognormalTerms } from './option.js';
import { LOGNORMAL_DEFAULTS, type LognormalTerms, discountOf, signOf } from './terms.js';

/** The parameters of `BlackScholesSimulation`, with the same defaults. */
export type EuropeanParams = Partial<LognormalTerms> & {
  /** Only `'european'`, the default, is allowed. */
  exerciseType?: string;
  /** Ignored. It is allowed so that a simulation's parameters can be passed as they are. */
  nSteps?: number;
  /** Ignored, like `nSteps`. */
  calibrationPaths?: number;
};

function resolve(params: EuropeanParams): LognormalTerms {
  const ignored = { nSteps: 1, calibrationPaths: 1 };
  const terms = mergeParams({ ...LOGNORMAL_DEFAULTS, exerciseType: 'european', ...ignored }, params);
  checkLognormalTerms(terms);
  checkChoice('exerciseType', terms.exerciseType, ['european']);
  return terms;
}

/**
 * The exact price of a European option. An unknown parameter is a `TypeError`, and one out of range a `RangeError`.
 *
 * @example
 * ```js
 * import { blackScholesPrice } from 'ulam';
 *
 * console.log(blackScholesPrice({ strike: 110, maturity: 0.5, volatility: 0.3 }));
 * ```
 */
export function blackScholesPrice(params: EuropeanParams = {}): number {
  return europeanPrice(resolve(params));
}

/**
 * The exact price and Greeks of a European option. Without any spread, gamma is infinite at the money. It throws as
 * `blackScholesPrice` does.
 *
 * @example
 * ```js
 * import { blackScholesGreeks } from 'ulam';
 *
 * console.log(blackScholesGreeks({ optionType: 'put', strike: 95 }));
 * ```
 */
export function blackScholesGreeks(params: EuropeanParams = {}): Greeks {
  const terms = resolve(params);
  const { spot, strike, maturity, rate, dividendYield, volatility } = terms;
  const [sign, sd] = [signOf(terms), volatility * Math.sqrt(maturity)];
  const d = moneyness(forwardOf(terms), strike, sd);
  const carry = exp(-dividendYield * maturity);
  const delta = sign * carry * normalCdf(sign * (d + sd));
  const borrowed = sign * strike * discountOf(terms) * normalCdf(sign * d);
  const density = carry * exp(-0.5 * (d + sd) * (d + sd) - LOG_SQRT_2PI);
  const decay = density * volatility && (spot * density * volatility) / (2 * Math.sqrt(maturity));
  return {
    price: europeanPrice(terms, sd),
    delta,
    gamma: density && density / (spot * sd),
    vega: (spot * density * Math.sqrt(maturity)) / 100,
    theta: (dividendYield * spot * delta - rate * borrowed - decay) / 365,
    rho: (maturity * borrowed) / 100,
  };
}

/**
 * The volatility, per square root of a year, at which a European option has this price. A `volatility` among the
 * parameters is ignored. If no volatility gives the price, a `RangeError` says which prices are possible.
 *
 * @example
 * ```js
 * import { impliedVolatility } from 'ulam';
 *
 * console.log(impliedVolatility(6.04, { strike: 110 }));
 * ```
 */
export function impliedVolatility(price: number, params: EuropeanParams = {}): number {
  const terms = resolve(params);
  checkNumber('price', price);
  checkNumber('maturity', terms.maturity, { above: 0 });
  // At this spread, the price is at its upper limit to the last digit.
  let [low, high] = [0, 100];
  const [least, most] = [europeanPrice(terms, low), europeanPrice(terms, high)];
  if (price < least * (1 - 1e-12) || price >= most)
    throw new RangeError(
      `price must be at least ${least} and below ${most}, or no volatility gives it; got ${price}.`,
    );
  if (price <= least) return 0;
  for (let middle = high / 2; low < middle && middle < high; middle = (low + high) / 2) {
    if (europeanPrice(terms, middle) < price) low = middle;
    else high = middle;
  }
  return high / Math.sqrt(terms.maturity);
}
