// @portable
// What all options have.
import { exp } from '../../math/exp.js';

/** The parameters of every option. A run refuses one that is out of its range with a `RangeError`. */
export interface OptionTerms {
  /** Today's price, above 0; default 100. The option's price is in the same currency. */
  spot: number;
  /** The price at which the option buys or sells. At least 0; default 100. */
  strike: number;
  /** The time left, in years. At least 0; default 1. */
  maturity: number;
  /** The risk-free rate per year, continuously compounded. It may be negative; default 0.05. */
  rate: number;
  /** Per year, continuously compounded. It may be negative; default 0. */
  dividendYield: number;
  /** The right to buy, or to sell. Default `'call'`. */
  optionType: 'call' | 'put';
}

/** The parameters of an option on a price with constant volatility. */
export interface LognormalTerms extends OptionTerms {
  /** Per square root of a year: 0.2 is 20%. At least 0; default 0.2. */
  volatility: number;
}

/** The parameters of an option that watches the price on its way: a barrier or a lookback. */
export interface MonitoredTerms extends LognormalTerms {
  /** `'discrete'` looks at today's price and that after each step. Default `'continuous'`. */
  monitoring: 'continuous' | 'discrete';
  /** Equal steps to maturity, from 1 to 1e9; default 252. Continuous monitoring is exact with any number. */
  nSteps: number;
}

export const OPTION_DEFAULTS: OptionTerms = {
  spot: 100,
  strike: 100,
  maturity: 1,
  rate: 0.05,
  dividendYield: 0,
  optionType: 'call',
};

export const LOGNORMAL_DEFAULTS: LognormalTerms = { ...OPTION_DEFAULTS, volatility: 0.2 };
export const MONITORED_DEFAULTS: MonitoredTerms = {
  ...LOGNORMAL_DEFAULTS,
  monitoring: 'continuous',
  nSteps: 252,
};

export function signOf({ optionType }: OptionTerms): number {
  return optionType === 'call' ? 1 : -1;
}

export function discountOf({ rate, maturity }: OptionTerms): number {
  return exp(-rate * maturity);
}

/** What the option pays at maturity on this price, discounted. */
export function payoffOn(price: number, terms: OptionTerms): number {
  return discountOf(terms) * Math.max(signOf(terms) * (price - terms.strike), 0);
}

/** The mean and standard deviation of one step's log return. */
export function logStep(terms: LognormalTerms, steps: number): { drift: number; sd: number } {
  const { rate, dividendYield, volatility, maturity } = terms;
  const dt = maturity / steps;
  return {
    drift: (rate - dividendYield - 0.5 * volatility * volatility) * dt,
    sd: volatility * Math.sqrt(dt),
  };
}
