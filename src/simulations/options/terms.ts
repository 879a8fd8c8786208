// @portable
// What all options have.
import { exp } from '../../math/exp.js';

export interface OptionTerms {
  /** Today's price; default 100. */
  spot: number;
  /** Default 100. */
  strike: number;
  /** In years; default 1. */
  maturity: number;
  /** The risk-free rate, continuously compounded; default 0.05. */
  rate: number;
  /** Continuously compounded; default 0. */
  dividendYield: number;
  /** Default `'call'`. */
  optionType: 'call' | 'put';
}

export interface LognormalTerms extends OptionTerms {
  /** Per square root of a year; default 0.2. */
  volatility: number;
}

export interface MonitoredTerms extends LognormalTerms {
  /** `'discrete'` looks at today's price and that after each step. Default `'continuous'`. */
  monitoring: 'continuous' | 'discrete';
  /** Default 252. Continuous monitoring is exact with any number. */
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
